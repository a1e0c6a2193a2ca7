package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Elimination;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Smolyak's sparse grid on the nested Chebyshev rules: the union of the tensor grids whose levels sum to at most a
 * given one, where level 0 is the center and level l has 2^l + 1 points.
 */
public final class SmolyakGrid implements Grid {
    /** The level of the largest nested rule. */
    public static final int MAX_LEVEL = 5;

    private static final NestedNodes NODES = NestedNodes.UNIFORM;
    private static final int POINTS = NestedNodes.MAX_DEGREE + 1;
    /** Transposes of the maps, along one axis, from Newton coefficients to values and back. */
    private static final double[][] EVALUATION = Vectors.matrix(POINTS, POINTS);
    private static final double[][] ANALYSIS;
    /** Row k holds the Newton coefficients of the derivative of Newton polynomial k. */
    private static final double[][] DERIVATIVE = Vectors.matrix(POINTS, POINTS);

    static {
        for (int k = 0; k < POINTS; k++) {
            for (int j = k; j < POINTS; j++) {
                EVALUATION[k][j] = NODES.basis(k, NODES.node(j));
            }
        }
        ANALYSIS = Elimination.solve(EVALUATION, Vectors.identity(POINTS));
        for (int k = 1; k < POINTS; k++) {
            double gain = NODES.gain(k);
            DERIVATIVE[k][k - 1] = gain;
            for (int j = 0; j < k - 1; j++) {
                DERIVATIVE[k][j] += gain * DERIVATIVE[k - 1][j] * (NODES.node(j) - NODES.node(k - 1));
                DERIVATIVE[k][j + 1] += gain * DERIVATIVE[k - 1][j] / NODES.gain(j + 1);
            }
        }
    }

    private final double[][] coordinates;
    private final int[][][] lines;
    /** For each Newton polynomial, the nodes at which it is not zero, and its values there. */
    private final int[][] support;
    private final double[][] values;

    /** Builds the grid. The caller has bounded {@link #count}. */
    public SmolyakGrid(int dimension, int level) {
        IndexSet set = new IndexSet(dimension);
        enumerate(set, 0, 0, level);
        coordinates = Vectors.matrix(dimension, set.size());
        lines = new int[dimension][][];
        for (int axis = 0; axis < dimension; axis++) {
            lines[axis] = set.lines(axis);
            for (int node = 0; node < set.size(); node++) {
                coordinates[axis][node] = NODES.node(set.get(node)[axis]);
            }
        }
        support = set.above();
        values = new double[support.length][];
        for (int term = 0; term < support.length; term++) {
            byte[] degrees = set.get(term);
            values[term] = Arrays.stream(support[term]).mapToDouble(node -> basis(degrees, set.get(node))).toArray();
        }
    }

    private static double basis(byte[] degrees, byte[] node) {
        double product = 1;
        for (int axis = 0; axis < degrees.length; axis++) {
            product *= EVALUATION[degrees[axis]][node[axis]];
        }
        return product;
    }

    /** The number of nodes that a grid would have. */
    public static double count(int dimension, int level) {
        double[] byLevel = new double[level + 1];
        byLevel[0] = 1;
        for (int axis = 0; axis < dimension; axis++) {
            for (int total = level; total > 0; total--) {
                for (int degree = 1; degree <= 1 << total; degree++) {
                    byLevel[total] += byLevel[total - levelOf(degree)];
                }
            }
        }
        return Vectors.norm1(byLevel);
    }

    private static int levelOf(int degree) {
        return Math.max(1, Integer.SIZE - Integer.numberOfLeadingZeros(degree - 1));
    }

    private static void enumerate(IndexSet set, int member, int firstAxis, int level) {
        for (int axis = firstAxis; level > 0 && axis < set.dimension(); axis++) {
            int raised = member;
            for (int degree = 1; degree <= 1 << level; degree++) {
                raised = set.raise(raised, axis);
                enumerate(set, raised, axis + 1, level - levelOf(degree));
            }
        }
    }

    @Override
    public int dimension() {
        return coordinates.length;
    }

    @Override
    public int size() {
        return support.length;
    }

    @Override
    public int center() {
        return 0;
    }

    @Override
    public double[] coordinates(int axis) {
        return coordinates[axis];
    }

    @Override
    public void advectTransposed(double[][] velocity, double[] weights, double[] out) {
        Arrays.fill(out, 0);
        for (int axis = 0; axis < lines.length; axis++) {
            for (int[] line : lines[axis]) {
                for (int j = 0; j + 1 < line.length; j++) {
                    double moment = moment(line[j], velocity[axis], weights);
                    for (int k = j + 1; k < line.length; k++) {
                        out[line[k]] += DERIVATIVE[k][j] * moment;
                    }
                }
            }
        }
        for (int[][] along : lines) {
            IndexSet.transformLines(along, ANALYSIS, out);
        }
    }

    /** The sum over the nodes of a Newton polynomial times the velocity times the weight. */
    private double moment(int term, double[] velocity, double[] weights) {
        int[] nodes = support[term];
        double sum = 0;
        for (int k = 0; k < nodes.length; k++) {
            sum += values[term][k] * velocity[nodes[k]] * weights[nodes[k]];
        }
        return sum;
    }
}
