package org.koopman.ask.internal.paper;

import java.util.Arrays;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.Grid;

/** The Koopman generator collocated on a grid in a box: K = sum over the axes i of diag(f_i at the nodes) D_i. */
public final class Generator {
    /** The batch and the one-point form of the equations may round differently, by this much. */
    private static final double NOISE_ULPS = 1000;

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
        for (int node = 0; node < states.length; node++) {
            for (int axis = 0; axis < grid.dimension(); axis++) {
                states[node][axis] = coordinate(node, axis);
            }
        }
        return states;
    }

    /**
     * Tells whether the field still has its sampled value, but for round-off, at a time. It takes one call, at the
     * grid's last node, since an equilibrium at the center would hide the change.
     */
    public boolean holdsAt(Field field, double when) {
        int node = grid.size() - 1;
        double[] state = new double[velocity.length];
        double[] rate = new double[velocity.length];
        Arrays.setAll(state, axis -> coordinate(node, axis));
        field.evaluate(Purpose.CHECK, when, state, rate);
        for (int axis = 0; axis < rate.length; axis++) {
            double difference = Math.abs(rate[axis] / box.radius[axis] - velocity[axis][node]);
            if (difference > 0 && difference > NOISE_ULPS * Math.ulp(Vectors.normMax(velocity[axis]))) {
                return false;
            }
        }
        return true;
    }

    private double coordinate(int node, int axis) {
        return box.fromUnit(axis, grid.coordinates(axis)[node]);
    }

    /** Writes the interpolated field, in the cube's coordinates, at the point that has some interpolation weights. */
    public void velocityAt(double[] weights, double[] out) {
        Arrays.setAll(out, axis -> Vectors.dot(velocity[axis], weights, 0, weights.length));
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
