package org.koopman.ask.internal.spectral;

import org.koopman.ask.internal.linear.Vectors;

/** Legendre polynomials, and the Gauss-Lobatto quadrature that belongs to them. */
public final class Legendre {
    private Legendre() {
    }

    /** The polynomial of the given degree at x. */
    public static double value(int degree, double x) {
        double previous = 0;
        double current = 1;
        for (int k = 0; k < degree; k++) {
            double next = ((2 * k + 1) * x * current - k * previous) / (k + 1);
            previous = current;
            current = next;
        }
        return current;
    }

    /** Weights on {@link LobattoRule#legendre} that average over [-1, 1], exactly up to degree 2 points - 3. */
    public static double[] averagingWeights(int points) {
        double[] weights = LobattoRule.legendre(points).nodes.clone();
        for (int j = 0; j < points; j++) {
            double p = value(points - 1, weights[j]);
            weights[j] = 1 / (points * (points - 1) * p * p);
        }
        return weights;
    }

    /** Row k turns values on {@link LobattoRule#legendre} into the interpolant's coefficient of degree k. */
    public static double[][] analysis(int points) {
        double[] nodes = LobattoRule.legendre(points).nodes;
        double[] weights = averagingWeights(points);
        double[][] rows = Vectors.matrix(points, points);
        for (int k = 0; k < points; k++) {
            int inverseNorm = k == points - 1 ? k : 2 * k + 1;
            for (int j = 0; j < points; j++) {
                rows[k][j] = inverseNorm * weights[j] * value(k, nodes[j]);
            }
        }
        return rows;
    }

    /** Row p turns the first {@code count} Legendre coefficients into the coefficient of the power p. */
    public static double[][] toPowers(int count) {
        double[][] rows = Vectors.matrix(count, count);
        rows[0][0] = 1;
        for (int k = 0; k + 1 < count; k++) {
            for (int p = 0; p <= k + 1; p++) {
                double raised = p == 0 ? 0 : rows[p - 1][k];
                rows[p][k + 1] = ((2 * k + 1) * raised - (k == 0 ? 0 : k * rows[p][k - 1])) / (k + 1);
            }
        }
        return rows;
    }
}
