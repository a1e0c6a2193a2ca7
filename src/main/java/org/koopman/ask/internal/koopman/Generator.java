package org.koopman.ask.internal.koopman;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.Grid;

/** The Koopman generator collocated on a grid in a box: K = sum over the axes i of diag(f_i at the nodes) D_i. */
public final class Generator {
    /** The grid, in the unit cube. */
    public final Grid grid;
    /** The box that the cube stands for. */
    public final Cuboid box;
    /** The time at which the field was sampled. */
    public final double time;
    /** The field in the cube's coordinates: one row for each axis, one column for each node. */
    private final double[][] velocity;

    /** Samples the field at all nodes. A node outside its domain is an error, since the user chose the box. */
    public Generator(Field field, double time, Grid grid, Cuboid box) {
        this.grid = grid;
        this.box = box;
        this.time = time;
        double[][] rates = Vectors.matrix(grid.size(), grid.dimension());
        if (!field.trials(Purpose.SAMPLE, time, nodes(), rates)) {
            throw field.fault();
        }
        velocity = Vectors.transpose(rates);
        for (int axis = 0; axis < velocity.length; axis++) {
            for (int node = 0; node < rates.length; node++) {
                velocity[axis][node] /= box.radius[axis];
            }
        }
    }

    /** The states at the nodes, as new arrays. */
    public double[][] nodes() {
        double[][] states = Vectors.matrix(grid.size(), grid.dimension());
        for (int axis = 0; axis < grid.dimension(); axis++) {
            double[] unit = grid.coordinates(axis);
            for (int node = 0; node < unit.length; node++) {
                states[node][axis] = box.center[axis] + box.radius[axis] * unit[node];
            }
        }
        return states;
    }

    /** Whether a derivative is the one that was sampled at the box's center, but for round-off. */
    public boolean matchesCenter(double[] rate) {
        for (int axis = 0; axis < rate.length; axis++) {
            double difference = rate[axis] / box.radius[axis] - velocity[axis][grid.center()];
            if (Math.abs(difference) > grid.size() * Math.ulp(Vectors.normMax(velocity[axis]))) {
                return false;
            }
        }
        return true;
    }

    /** Applies the transpose of K without forming it. */
    void applyTransposed(double[] weights, double[] out) {
        grid.advectTransposed(velocity, weights, out);
    }

    /** K as a new dense matrix. */
    double[][] matrix() {
        double[][] rows = Vectors.identity(grid.size());
        for (double[] row : rows) {
            applyTransposed(row.clone(), row);
        }
        return rows;
    }
}
