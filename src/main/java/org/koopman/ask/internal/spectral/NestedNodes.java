package org.koopman.ask.internal.spectral;

/**
 * The Chebyshev-Gauss-Lobatto points in an order that fills the rules of 3, 5, 9, 17 and 33 points one after the
 * other and keeps every prefix well spread, with Newton's basis on them. Polynomial k of that basis vanishes at the
 * earlier nodes and is 1 at node k. Stored flow maps depend on both, so neither may change.
 */
public final class NestedNodes {
    /** The highest degree along one axis. */
    public static final int MAX_DEGREE = 32;

    private static final double[] NODES = new double[MAX_DEGREE + 1];
    private static final double[] GAINS = new double[MAX_DEGREE + 1];

    static {
        double[] angles = new double[MAX_DEGREE + 1];
        angles[2] = Math.PI / 2;
        NODES[1] = 1;
        NODES[2] = -1;
        for (int k = 3; k < MAX_DEGREE; k += 2) {
            angles[k] = angles[(k + 1) / 2] / 2;
            angles[k + 1] = Math.PI - angles[k];
            NODES[k] = StrictMath.cos(angles[k]);
            NODES[k + 1] = -NODES[k];
        }
        for (int k = 1; k <= MAX_DEGREE; k++) {
            GAINS[k] = 1 / (basis(k - 1, NODES[k]) * (NODES[k] - NODES[k - 1]));
        }
    }

    private NestedNodes() {
    }

    /** Node k. */
    public static double node(int k) {
        return NODES[k];
    }

    /** Polynomial k is polynomial k - 1 times {@code gain(k) * (x - node(k - 1))}. */
    public static double gain(int k) {
        return GAINS[k];
    }

    /** Polynomial k at x. */
    public static double basis(int k, double x) {
        double value = 1;
        for (int j = 1; j <= k; j++) {
            value *= GAINS[j] * (x - NODES[j - 1]);
        }
        return value;
    }
}
