package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;

/** The Legendre-Gauss-Lobatto rule moved to [0, 1], with its tables of weights. Cached; never write to one. */
public final class SegmentRule {
    /** The most points of a rule. Each row of weights has this length, and is padded with zeros. */
    public static final int MOST = 9;
    /** The length of a row of {@link #folded}. */
    public static final int FOLDED = MOST / 2 + 1;

    /** Filled on demand. A race only builds a rule twice, because all its fields are final. */
    private static final SegmentRule[] RULES = new SegmentRule[MOST + 1];

    /** The number of nodes. */
    public final int points;
    /** The nodes, from 0 to 1, padded with zeros. */
    public final double[] nodes;
    /** The widest distance between neighboring nodes. */
    public final double widestGap;
    /** About the largest value that the integral from 0 of one of the top Legendre polynomials takes. */
    public final double integralShare;
    /** Row j integrates the interpolant from 0 to node j, and row {@link #MOST} + j does so twice. */
    public final double[] integral = new double[2 * MOST * MOST];
    /** For each Legendre coefficient, the weights of four pairs of mirrored nodes and of the middle one. */
    public final double[] folded = new double[FOLDED * MOST];
    /**
     * The integral of the interpolant up to s is s times a polynomial in 2 s - 1. Row p has the nodes' weights in its
     * power p, and row {@link #MOST} + j has node j's weights in all powers.
     */
    public final double[] powers = new double[2 * MOST * MOST];

    /** For each node, the reciprocal of the product of its distances to the others. */
    private final double[] barycentric;

    private SegmentRule(int points) {
        this.points = points;
        nodes = new double[MOST];
        for (int j = 0; j < points; j++) {
            nodes[j] = (1 + LobattoRule.legendre(points).nodes[j]) / 2;
        }
        widestGap = nodes[points / 2] - nodes[points / 2 - 1];
        integralShare = 0.8 / (points * Math.sqrt(points));
        double[][] analysis = Legendre.analysis(points);
        for (int k = 0; k < points; k++) {
            System.arraycopy(analysis[k], 0, folded, FOLDED * k, points / 2 + 1);
            // In a shorter rule, the middle node stands in for a pair.
            folded[FOLDED * k + points / 2] /= points < MOST ? 2 : 1;
            System.arraycopy(integralUpTo(k), 0, integral, MOST * k, points);
        }
        for (int at = 0; at < MOST * MOST; at++) {
            for (int k = 0; k < points; k++) {
                integral[MOST * MOST + at] += integral[at / MOST * MOST + k] * integral[k * MOST + at % MOST];
            }
        }
        double[][] toPowers = Legendre.toPowers(points);
        double[][] meanPowers = Vectors.matrix(points, points);
        for (int p = points - 1; p >= 0; p--) {
            // Integrates the power p, and divides by the factor that vanishes at the start.
            Vectors.combine(toPowers[p], analysis, 0, meanPowers[p]);
            for (int j = 0; j < points; j++) {
                meanPowers[p][j] = meanPowers[p][j] / (p + 1) - (p + 1 < points ? meanPowers[p + 1][j] : 0);
                powers[MOST * p + j] = meanPowers[p][j];
                powers[MOST * (MOST + j) + p] = meanPowers[p][j];
            }
        }
        barycentric = new double[MOST];
        Arrays.fill(barycentric, 0, points, 1);
        for (int j = 0; j < points; j++) {
            for (int k = 0; k < points; k++) {
                barycentric[j] /= j == k ? 1 : nodes[j] - nodes[k];
            }
        }
    }

    /** Writes the weights of the interpolant's value at s, padded with zeros. */
    public void weightsAt(double s, double[] weights) {
        double product = 1;
        for (int j = 0; j < MOST; j++) {
            weights[j] = product * barycentric[j];
            product *= s - nodes[j];
        }
        product = 1;
        for (int j = points - 1; j >= 0; j--) {
            weights[j] *= product;
            product *= s - nodes[j];
        }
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
