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
    /** For each axis, the transposed differentiation matrix. */
    private final double[][][] transposed;
    private final double[] flux;

    /** Builds the grid. The caller has bounded its size. */
    public TensorGrid(LobattoRule... rules) {
        int d = rules.length;
        this.rules = rules.clone();
        size = Arrays.stream(rules).mapToInt(rule -> rule.nodes.length).reduce(1, Math::multiplyExact);
        coordinates = Vectors.matrix(d, size);
        lineStarts = new int[d][];
        transposed = new double[d][][];
        flux = new double[size];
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
            transposed[axis] = Vectors.transpose(rules[axis].differentiation);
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
            double[] speed = velocity[axis];
            for (int node = 0; node < flux.length; node++) {
                flux[node] = speed[node] * weights[node];
            }
            double[][] rows = transposed[axis];
            int[] starts = lineStarts[axis];
            for (int line = 0; 2 * line < starts.length; line++) {
                differentiate(rows, starts[line], starts[starts.length - 1 - line], stride, out);
            }
            stride *= rows.length;
        }
    }

    /**
     * Adds the product of a matrix with the flux on two lines, which may be the same one. The loops are short, so each
     * serves both lines and two rows, and a row's mirror image is the row reversed and negated.
     */
    private void differentiate(double[][] rows, int first, int second, int stride, double[] out) {
        int span = (rows.length - 1) * stride;
        for (int j = 0; 2 * j < rows.length; j++) {
            double[] row = rows[j];
            double a = 0;
            double b = 0;
            double c = 0;
            double d = 0;
            int offset = 0;
            for (double entry : row) {
                a += entry * flux[first + offset];
                b += entry * flux[first + span - offset];
                c += entry * flux[second + offset];
                d += entry * flux[second + span - offset];
                offset += stride;
            }
            boolean mirrored = 2 * j + 1 < rows.length;
            out[first + j * stride] += a;
            out[first + span - j * stride] -= mirrored ? b : 0;
            if (second != first) {
                out[second + j * stride] += c;
                out[second + span - j * stride] -= mirrored ? d : 0;
            }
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
