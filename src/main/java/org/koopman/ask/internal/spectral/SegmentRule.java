package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;

/** The Legendre-Gauss-Lobatto rule moved to [0, 1], with its tables of weights. Cached; never write to one. */
public final class SegmentRule {
    /** The most points of any rule. */
    public static final int MAX_POINTS = 13;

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
    /** Row k gives the interpolant's Legendre coefficient of degree k. */
    public final double[][] analysis;
    /** Row p gives the coefficient of (2 s - 1)^p in the interpolant's mean over [0, s]. */
    public final double[][] meanPowers;

    /** For each node, the reciprocal of the product of its distances to the others. */
    private final double[] barycentric;

    private SegmentRule(int points) {
        this.points = points;
        nodes = Arrays.stream(LobattoRule.legendre(points).nodes).map(x -> (1 + x) / 2).toArray();
        widestGap = nodes[points / 2] - nodes[points / 2 - 1];
        integralShare = 0.8 / (points * Math.sqrt(points));
        analysis = Legendre.analysis(points);
        integral = new double[points][];
        Arrays.setAll(integral, this::integralUpTo);
        double[][] powers = Legendre.toPowers(points);
        meanPowers = Vectors.matrix(points, points);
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
