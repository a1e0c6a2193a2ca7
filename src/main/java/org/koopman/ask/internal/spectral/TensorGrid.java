package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;

/** The product of one Gauss-Lobatto rule per axis. The first axis varies fastest. */
public final class TensorGrid implements Grid {
    private final LobattoRule[] rules;
    private final double[][] coordinates;
    private final int size;
    /** For each axis, the nodes at which its lines start. */
    private final int[][] lineStarts;
    /** For each axis, the values on its lines: one row per position along the axis, one column per line. */
    private final double[][][] gathered;
    private final double[][] differentiated;
    private final double[][][] transposedRules;

    /** Builds the grid. The caller has bounded its size. */
    public TensorGrid(LobattoRule... rules) {
        int d = rules.length;
        this.rules = rules.clone();
        size = Arrays.stream(rules).mapToInt(rule -> rule.nodes.length).reduce(1, Math::multiplyExact);
        coordinates = Vectors.matrix(d, size);
        lineStarts = new int[d][];
        gathered = new double[d][][];
        differentiated = new double[d][];
        transposedRules = new double[d][][];
        int stride = 1;
        for (int axis = 0; axis < d; axis++) {
            double[] nodes = rules[axis].nodes;
            int lines = size / nodes.length;
            lineStarts[axis] = new int[lines];
            for (int line = 0; line < lines; line++) {
                lineStarts[axis][line] = line / stride * stride * nodes.length + line % stride;
            }
            for (int node = 0; node < size; node++) {
                coordinates[axis][node] = nodes[node / stride % nodes.length];
            }
            gathered[axis] = Vectors.matrix(nodes.length, lines);
            differentiated[axis] = new double[lines];
            transposedRules[axis] = Vectors.transpose(rules[axis].differentiation);
            stride *= nodes.length;
        }
    }

    @Override
    public int dimension() {
        return rules.length;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public int center() {
        return size / 2;
    }

    @Override
    public double[] coordinates(int axis) {
        return coordinates[axis];
    }

    @Override
    public void advectTransposed(double[][] velocity, double[] weights, double[] out) {
        Arrays.fill(out, 0);
        int stride = 1;
        for (int axis = 0; axis < rules.length; axis++) {
            int[] starts = lineStarts[axis];
            double[][] rows = gathered[axis];
            double[] result = differentiated[axis];
            for (int j = 0; j < rows.length; j++) {
                gatherProducts(velocity[axis], weights, starts, j * stride, rows[j]);
            }
            for (int j = 0; j < rows.length; j++) {
                Vectors.combine(transposedRules[axis][j], rows, 0, result);
                for (int line = 0; line < starts.length; line++) {
                    out[starts[line] + j * stride] += result[line];
                }
            }
            stride *= rows.length;
        }
    }

    private static void gatherProducts(double[] x, double[] y, int[] starts, int offset, double[] row) {
        for (int line = 0; line < starts.length; line++) {
            int node = starts[line] + offset;
            row[line] = x[node] * y[node];
        }
    }

    /** The weights that interpolate values at the nodes to a point. Safe from any thread. */
    public double[] weightsAt(double[] point) {
        return slopeWeightsAt(point, -1);
    }

    /** The weights that give the interpolant's derivative along an axis at a point. Safe from any thread. */
    public double[] slopeWeightsAt(double[] point, int along) {
        double[] weights = new double[size];
        weights[0] = 1;
        int filled = 1;
        for (int axis = 0; axis < rules.length; axis++) {
            LobattoRule rule = rules[axis];
            double[] factors = axis == along ? rule.slopeWeightsAt(point[axis]) : rule.weightsAt(point[axis]);
            for (int j = factors.length - 1; j >= 0; j--) {
                for (int k = 0; k < filled; k++) {
                    weights[j * filled + k] = factors[j] * weights[k];
                }
            }
            filled *= factors.length;
        }
        return weights;
    }
}
