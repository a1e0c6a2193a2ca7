package org.koopman.ask.internal.spectral;

import org.koopman.ask.internal.linear.Vectors;

/** Gauss-Lobatto points on [-1, 1], with interpolation and differentiation on them. Cached; never write to one. */
public final class LobattoRule {
    /** Round-off swamps a collocated generator long before this many points along an axis. */
    public static final int MAX_POINTS = 65;

    /** Newton's method from the Chebyshev points has converged well before this. */
    private static final int NEWTON_STEPS = 12;
    /** Filled on demand. A race only builds a rule twice, because all its fields are final. */
    private static final LobattoRule[] CHEBYSHEV = new LobattoRule[MAX_POINTS + 1];
    private static final LobattoRule[] LEGENDRE = new LobattoRule[MAX_POINTS + 1];

    /** The points, ascending and exactly symmetric. */
    public final double[] nodes;
    /** Row i gives the derivative at node i from the values at all nodes. */
    public final double[][] differentiation;
    private final double[] barycentric;

    private LobattoRule(double[] nodes) {
        int n = nodes.length;
        this.nodes = nodes;
        barycentric = Barycentric.weights(nodes);
        differentiation = Vectors.matrix(n, n);
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                if (j != i) {
                    differentiation[i][j] = barycentric[j] / barycentric[i] / (nodes[i] - nodes[j]);
                    differentiation[i][i] -= differentiation[i][j];
                }
            }
        }
    }

    /** The extrema of the Chebyshev polynomial of degree {@code points - 1}. */
    public static LobattoRule chebyshev(int points) {
        LobattoRule rule = CHEBYSHEV[points];
        if (rule == null) {
            double[] nodes = new double[points];
            for (int j = 0; j < points; j++) {
                nodes[j] = StrictMath.sin(Math.PI * (2 * j + 1 - points) / (2 * points - 2));
            }
            rule = new LobattoRule(nodes);
            CHEBYSHEV[points] = rule;
        }
        return rule;
    }

    /** The extrema of the Legendre polynomial of degree {@code points - 1}. */
    public static LobattoRule legendre(int points) {
        LobattoRule rule = LEGENDRE[points];
        if (rule == null) {
            double[] nodes = chebyshev(points).nodes.clone();
            for (int j = 1; j < points / 2; j++) {
                double x = nodes[j];
                for (int step = 0; step < NEWTON_STEPS; step++) {
                    x -= (x - Legendre.value(points - 2, x) / Legendre.value(points - 1, x)) / points;
                }
                nodes[j] = x;
                nodes[points - 1 - j] = -x;
            }
            rule = new LobattoRule(nodes);
            LEGENDRE[points] = rule;
        }
        return rule;
    }

    /** The weights that interpolate values at the nodes to x. */
    public double[] weightsAt(double x) {
        double[] weights = new double[nodes.length];
        Barycentric.basisAt(nodes, barycentric, x, weights);
        return weights;
    }

    /** The weights that give the interpolant's derivative at x. */
    public double[] slopeWeightsAt(double x) {
        double[] slopes = new double[nodes.length];
        Vectors.combine(weightsAt(x), differentiation, 0, slopes);
        return slopes;
    }
}
