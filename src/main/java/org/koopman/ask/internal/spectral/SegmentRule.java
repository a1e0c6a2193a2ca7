package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;

/** The Legendre-Gauss-Lobatto rule moved to [0, 1], with its tables of weights. Cached; never write to one. */
public final class SegmentRule {
    /** The most points of any rule, which stored steps may have, and the most that a new step takes. */
    public static final int MAX_POINTS = 13;
    public static final int MOST_IN_STEP = 9;

    private static final int FOLDED = MOST_IN_STEP / 2 + 1;
    /** Filled on demand. A race only builds a rule twice, because all its fields are final. */
    private static final SegmentRule[] RULES = new SegmentRule[MAX_POINTS + 1];

    /** The number of nodes. */
    public final int points;
    /** The nodes, from 0 to 1. */
    public final double[] nodes;
    /** The widest distance between neighboring nodes. */
    public final double widestGap;
    /** About the largest value that the integral from 0 of one of the top Legendre polynomials takes. */
    public final double integralShare;
    /** Row j integrates the interpolant from 0 to node j. */
    public final double[][] integral;
    /** The integral of the interpolant from 0. */
    public final MeanPowers path;

    /** For each Legendre coefficient, the weights of four pairs of mirrored nodes and of the middle one. */
    private final double[] folded;
    /** For each node, the reciprocal of the product of its distances to the others. */
    private final double[] barycentric;

    private SegmentRule(int points) {
        this.points = points;
        nodes = new double[points];
        for (int j = 0; j < points; j++) {
            nodes[j] = (1 + LobattoRule.legendre(points).nodes[j]) / 2;
        }
        widestGap = nodes[points / 2] - nodes[points / 2 - 1];
        integralShare = 0.8 / (points * Math.sqrt(points));
        double[][] analysis = Legendre.analysis(points);
        folded = new double[FOLDED * points];
        for (int k = 0; k < points; k++) {
            System.arraycopy(analysis[k], 0, folded, FOLDED * k, Math.min(points / 2, FOLDED - 1));
            folded[FOLDED * k + FOLDED - 1] = points % 2 == 1 && k % 2 == 0 ? analysis[k][points / 2] : 0;
        }
        integral = new double[points][];
        for (int j = 0; j < points; j++) {
            integral[j] = integralUpTo(j);
        }
        double[][] powers = Legendre.toPowers(points);
        double[][] meanPowers = Vectors.matrix(points, points);
        path = new MeanPowers(meanPowers);
        for (int p = points - 1; p >= 0; p--) {
            // Integrates the power p, and divides by the factor that vanishes at the start.
            Vectors.combine(powers[p], analysis, 0, meanPowers[p]);
            for (int j = 0; j < points; j++) {
                meanPowers[p][j] = meanPowers[p][j] / (p + 1) - (p + 1 < points ? meanPowers[p + 1][j] : 0);
            }
        }
        barycentric = new double[points];
        Arrays.fill(barycentric, 1);
        for (int j = 0; j < points; j++) {
            for (int k = 0; k < points; k++) {
                barycentric[j] /= j == k ? 1 : nodes[j] - nodes[k];
            }
        }
    }

    /** Writes the weights of the interpolant's value at s. */
    public void weightsAt(double s, double[] weights) {
        double product = 1;
        for (int j = 0; j < points; j++) {
            weights[j] = product * barycentric[j];
            product *= s - nodes[j];
        }
        product = 1;
        for (int j = points - 1; j >= 0; j--) {
            weights[j] *= product;
            product *= s - nodes[j];
        }
    }

    /**
     * Adds up the squares of each Legendre coefficient of the weighted components in a range, for a rule of 7 to
     * {@link #MOST_IN_STEP} points. Even degrees see only the sums of mirrored values, and odd ones their differences.
     *
     * @param rows the values at the nodes, from row {@code first} on
     */
    public void addSquaredCoefficients(double[][] rows, int first, double[] weights, int from, double[] squares) {
        int last = first + points - 1;
        for (int i = from; i < weights.length; i++) {
            double weight = weights[i];
            double a = weight * rows[first][i];
            double b = weight * rows[first + 1][i];
            double c = weight * rows[first + 2][i];
            double d = weight * rows[first + 3][i];
            double w = weight * rows[last - 3][i];
            double x = weight * rows[last - 2][i];
            double y = weight * rows[last - 1][i];
            double z = weight * rows[last][i];
            addSquares(0, a + z, b + y, c + x, d + w, weight * rows[first + points / 2][i], squares);
            addSquares(1, a - z, b - y, c - x, d - w, 0, squares);
        }
    }

    private void addSquares(int parity, double a, double b, double c, double d, double middle, double[] squares) {
        for (int k = parity; k < points; k += 2) {
            int at = FOLDED * k;
            double coefficient = folded[at + 4] * middle + folded[at + 3] * d + folded[at + 2] * c
                    + (folded[at + 1] * b + folded[at] * a);
            squares[k] += coefficient * coefficient;
        }
    }

    /** Row j gives the weight of node j in each power of the share of a gap that has been crossed. */
    public double[][] powersInGap(int gap) {
        return Vectors.transpose(Lagrange.taylor(nodes, nodes[gap], nodes[gap + 1] - nodes[gap]));
    }

    /** The rule itself, shrunk onto [0, node], integrates the interpolant exactly. */
    private double[] integralUpTo(int node) {
        LobattoRule rule = LobattoRule.legendre(points);
        double[] weights = Legendre.averagingWeights(points);
        double[] sum = new double[points];
        for (int q = 0; q < points; q++) {
            Vectors.addScaled(nodes[node] * weights[q], rule.weightsAt(2 * nodes[node] * nodes[q] - 1), sum, 0, points);
        }
        return node == points - 1 ? weights : sum;
    }

    /** The rule with the given number of points. */
    public static SegmentRule of(int points) {
        SegmentRule rule = RULES[points];
        if (rule == null) {
            rule = new SegmentRule(points);
            RULES[points] = rule;
        }
        return rule;
    }
}
