package org.koopman.ask.internal.ensemble;

import java.util.Arrays;
import org.koopman.ask.internal.spectral.Legendre;
import org.koopman.ask.internal.spectral.LobattoRule;
import org.koopman.ask.internal.spectral.NestedNodes;
import org.koopman.ask.internal.spectral.StandardNormal;

/** The standard normal density on an interval, in that interval's unit coordinate, and the nodes that suit it. */
final class TruncatedNormal {
    /** So many panels of a Lobatto rule integrate the density times any product of two polynomials to round-off. */
    private static final int PANELS = 4;
    private static final double[] RULE = LobattoRule.legendre(LobattoRule.MAX_POINTS).nodes;
    private static final double[] WEIGHTS = Legendre.averagingWeights(LobattoRule.MAX_POINTS);

    private final double median;
    private final double[] points = new double[PANELS * RULE.length];
    private final double[] density = new double[points.length];

    TruncatedNormal(double center, double radius) {
        median = (StandardNormal.within(center - radius, center + radius, 0) - center) / radius;
        Arrays.setAll(points, q -> (2 * (q / RULE.length) + 1 + RULE[q % RULE.length]) / PANELS - 1);
        Arrays.setAll(density, q -> StandardNormal.density(center + radius * points[q]));
    }

    /** Weighted Leja points from the median on. None lies at an end, since a cut may have been made at a jump. */
    NestedNodes nodes() {
        return with(NestedNodes.leja(median, Arrays.copyOfRange(points, 1, points.length - 1),
                Arrays.copyOfRange(density, 1, points.length - 1)));
    }

    /** Given nodes, with the polynomials that are orthonormal for this density. */
    NestedNodes with(double[] nodes) {
        double[] weights = new double[points.length];
        Arrays.setAll(weights, q -> WEIGHTS[q % RULE.length] * density[q]);
        return NestedNodes.of(nodes, points, weights);
    }
}
