package org.koopman.ask.internal.spectral;

/** Barycentric interpolation in its first form, which stays stable outside the nodes too. */
final class Barycentric {
    private Barycentric() {
    }

    /** The reciprocal, for each node, of the product of its distances to the others. */
    static double[] weights(double[] nodes) {
        double[] weights = new double[nodes.length];
        for (int k = 0; k < nodes.length; k++) {
            double product = 1;
            for (int m = 0; m < nodes.length; m++) {
                product *= m == k ? 1 : nodes[k] - nodes[m];
            }
            weights[k] = 1 / product;
        }
        return weights;
    }

    /** Writes the value at x of each node's Lagrange polynomial. Products from both ends avoid all division. */
    static void basisAt(double[] nodes, double[] weights, double x, double[] basis) {
        double product = 1;
        for (int k = 0; k < nodes.length; k++) {
            basis[k] = weights[k] * product;
            product *= x - nodes[k];
        }
        product = 1;
        for (int k = nodes.length - 1; k >= 0; k--) {
            basis[k] *= product;
            product *= x - nodes[k];
        }
    }
}
