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
    /** Row p turns Legendre coefficients into the coefficient of (2 s - 1)^p. */
    public final double[][] toPowers;
    /** For each gap j, row p gives the coefficient of the power p of the share of that gap that has been crossed. */
    public final double[][][] local;
    /** The same tables with rows and columns exchanged. */
    public final double[][][] localByNode;

    private SegmentRule(int points) {
        this.points = points;
        nodes = Arrays.stream(LobattoRule.legendre(points).nodes).map(x -> (1 + x) / 2).toArray();
        widestGap = nodes[points / 2] - nodes[points / 2 - 1];
        integralShare = 0.8 / (points * Math.sqrt(points));
        analysis = Legendre.analysis(points);
        toPowers = Legendre.toPowers(points);
        integral = new double[points][];
        Arrays.setAll(integral, this::integralUpTo);
        local = new double[points - 1][][];
        Arrays.setAll(local, j -> Lagrange.taylor(nodes, nodes[j], nodes[j + 1] - nodes[j]));
        localByNode = new double[points - 1][][];
        Arrays.setAll(localByNode, j -> Vectors.transpose(local[j]));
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
