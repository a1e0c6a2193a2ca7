package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.koopman.ask.internal.linear.Vectors;

/**
 * A sequence of nodes whose every prefix is well spread for some density, with Newton's basis on them. Polynomial k of
 * that basis vanishes at the earlier nodes and is 1 at node k. Stored flow maps depend on both, so neither may change.
 */
public final class NestedNodes {
    /** The highest degree along one axis. */
    public static final int MAX_DEGREE = 32;

    /** For [-1, 1]: Chebyshev's Gauss-Lobatto points, in an order that fills the rules of 3, 5, 9, 17 and 33. */
    public static final NestedNodes UNIFORM = new NestedNodes(chebyshev(), j -> 0,
            j -> j / Math.sqrt(4.0 * j * j - 1));

    /**
     * For the standard normal density: weighted Leja points (Narayan and Jakeman, 2014), to three decimals. Each
     * maximizes exp(-x<sup>2</sup> / 4) times the product of its distances to those before it.
     */
    public static final NestedNodes NORMAL = new NestedNodes(new double[] {0, 1.414, -1.764, 2.717, -3.033, -0.828,
        3.958, -4.295, 4.961, 0.73, -5.368, 5.951, -2.425, -6.394, 2.139, 6.944, -3.715, -7.413, 3.395, 7.899, -8.268,
        -1.256, 5.445, -4.882, 8.88, -9.188, 0.374, 9.698, -6.872, 4.431, -10.118, 7.412, -5.849}, j -> 0, Math::sqrt);

    private final double[] nodes;
    private final double[] gains = new double[MAX_DEGREE + 1];
    /** The density's orthonormal polynomials obey x p(j) = b(j + 1) p(j + 1) + a(j) p(j) + b(j) p(j - 1). */
    private final double[] a = new double[MAX_DEGREE + 1];
    private final double[] b = new double[MAX_DEGREE + 1];
    /** Row k has polynomial k of Newton's basis in terms of them. */
    private final double[][] orthonormal = new double[MAX_DEGREE + 1][];

    private NestedNodes(double[] nodes, IntToDoubleFunction diagonal, IntToDoubleFunction offDiagonal) {
        this.nodes = nodes;
        Arrays.setAll(a, diagonal);
        Arrays.setAll(b, j -> j == 0 ? 0 : offDiagonal.applyAsDouble(j));
        orthonormal[0] = new double[] {1};
        for (int k = 1; k <= MAX_DEGREE; k++) {
            gains[k] = 1 / (basis(k - 1, nodes[k]) * (nodes[k] - nodes[k - 1]));
            orthonormal[k] = timesLine(orthonormal[k - 1], -gains[k] * nodes[k - 1], gains[k]);
        }
    }

    /** Given nodes, for the density that a quadrature rule stands for. Stieltjes's procedure finds its recurrence. */
    public static NestedNodes of(double[] nodes, double[] points, double[] weights) {
        double[] diagonal = new double[MAX_DEGREE + 1];
        double[] offDiagonal = new double[MAX_DEGREE + 2];
        double total = Vectors.norm1(weights);
        // The values of two consecutive polynomials, times the square roots of the weights.
        double[] previous = new double[points.length];
        double[] current = Arrays.stream(weights).map(weight -> Math.sqrt(weight / total)).toArray();
        for (int j = 0; j <= MAX_DEGREE; j++) {
            double[] next = new double[points.length];
            for (int q = 0; q < next.length; q++) {
                next[q] = points[q] * current[q] - offDiagonal[j] * previous[q];
            }
            diagonal[j] = Vectors.dot(next, current, 0, next.length);
            Vectors.addScaled(-diagonal[j], current, next, 0, next.length);
            double norm = Math.sqrt(Vectors.dot(next, next, 0, next.length));
            offDiagonal[j + 1] = norm;
            previous = current;
            current = Arrays.stream(next).map(value -> value / norm).toArray();
        }
        return new NestedNodes(nodes, j -> diagonal[j], j -> offDiagonal[j]);
    }

    /** Weighted Leja points from a first one on, chosen among candidates at which a density is given. */
    public static double[] leja(double first, double[] candidates, double[] density) {
        double[] nodes = new double[MAX_DEGREE + 1];
        double[] merit = Arrays.stream(density).map(Math::sqrt).toArray();
        nodes[0] = first;
        for (int k = 1; k <= MAX_DEGREE; k++) {
            int best = 0;
            for (int q = 0; q < merit.length; q++) {
                merit[q] *= Math.abs(candidates[q] - nodes[k - 1]);
                best = merit[q] > merit[best] ? q : best;
            }
            nodes[k] = candidates[best];
        }
        return nodes;
    }

    /** The same nodes for each of so many variables. */
    public NestedNodes[] repeated(int dimension) {
        NestedNodes[] all = new NestedNodes[dimension];
        Arrays.fill(all, this);
        return all;
    }

    private static double[] chebyshev() {
        double[] nodes = new double[MAX_DEGREE + 1];
        double[] angles = new double[MAX_DEGREE + 1];
        angles[2] = Math.PI / 2;
        nodes[1] = 1;
        nodes[2] = -1;
        for (int k = 3; k < MAX_DEGREE; k += 2) {
            angles[k] = angles[(k + 1) / 2] / 2;
            angles[k + 1] = Math.PI - angles[k];
            nodes[k] = StrictMath.cos(angles[k]);
            nodes[k + 1] = -nodes[k];
        }
        return nodes;
    }

    /** Node k. */
    public double node(int k) {
        return nodes[k];
    }

    /** Polynomial k is polynomial k - 1 times {@code gain(k) * (x - node(k - 1))}. */
    public double gain(int k) {
        return gains[k];
    }

    /** Polynomial k at x. */
    public double basis(int k, double x) {
        double value = 1;
        for (int j = 1; j <= k; j++) {
            value *= gains[j] * (x - nodes[j - 1]);
        }
        return value;
    }

    /** The size of polynomial k as errors are measured: about its largest value if uniform, or else its L2 norm. */
    double size(int k) {
        return this == UNIFORM ? 1 : Math.sqrt(Vectors.dot(orthonormal[k], orthonormal[k], 0, k + 1));
    }

    /** Row k has polynomial k in the orthonormal basis. Not a copy. */
    double[][] toOrthonormal() {
        return orthonormal;
    }

    /** Row k has orthonormal polynomial k of shift + scale x, in the orthonormal basis of another density of x. */
    double[][] substitution(NestedNodes other, double shift, double scale, int degree) {
        double[][] rows = new double[degree + 1][];
        rows[0] = orthonormal[0];
        for (int k = 1; k <= degree; k++) {
            rows[k] = other.timesLine(rows[k - 1], (shift - a[k - 1]) / b[k], scale / b[k]);
            if (k > 1) {
                Vectors.addScaled(-b[k - 1] / b[k], rows[k - 2], rows[k], 0, k - 1);
            }
        }
        return rows;
    }

    /** Multiplies a series in the orthonormal basis by constant + slope x. */
    private double[] timesLine(double[] series, double constant, double slope) {
        double[] product = new double[series.length + 1];
        for (int j = 0; j < series.length; j++) {
            product[j] += (constant + slope * a[j]) * series[j];
            product[j + 1] += slope * b[j + 1] * series[j];
            product[Math.max(0, j - 1)] += slope * b[j] * series[j];
        }
        return product;
    }
}
