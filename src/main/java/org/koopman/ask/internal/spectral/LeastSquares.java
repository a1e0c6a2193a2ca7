package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;

/** The polynomial that best fits values at some points, as weights that act on those values. */
final class LeastSquares {
    /** Enough quadrature points to integrate 16 terms exactly. */
    private static final int QUADRATURE_POINTS = 9;
    private static final double[] QUADRATURE_WEIGHTS = Legendre.averagingWeights(QUADRATURE_POINTS);
    private static final double[] QUADRATURE_NODES = LobattoRule.legendre(QUADRATURE_POINTS).nodes;

    private LeastSquares() {
    }

    /** Weights of the integral from 0 to {@code end} of the fit with the given number of terms. */
    static double[] integral(double[] points, int terms, double end) {
        int n = points.length;
        double[] x = Arrays.copyOf(points, n + QUADRATURE_POINTS);
        double[] quadrature = new double[x.length];
        for (int q = 0; q < QUADRATURE_POINTS; q++) {
            x[n + q] = end * (1 + QUADRATURE_NODES[q]) / 2;
            quadrature[n + q] = end * QUADRATURE_WEIGHTS[q];
        }
        double[][] basis = orthogonalOnFirst(n, x, terms);
        double[] weights = new double[n];
        // Rounding spoils the orthogonality, so each degree makes up what is missing, the low ones last.
        for (int k = terms - 1; k >= 0; k--) {
            double missing = Vectors.dot(basis[k], quadrature, n, x.length) - Vectors.dot(basis[k], weights, 0, n);
            Vectors.addScaled(missing / Vectors.dot(basis[k], basis[k], 0, n), basis[k], weights, 0, n);
        }
        return weights;
    }

    /** The values at all x of the polynomials that are orthogonal on the first n, by their three-term recurrence. */
    private static double[][] orthogonalOnFirst(int n, double[] x, int terms) {
        double[][] basis = Vectors.matrix(terms, x.length);
        Arrays.fill(basis[0], 1);
        double previousNorm = Double.POSITIVE_INFINITY;
        for (int k = 0; k + 1 < terms; k++) {
            double[] previous = basis[Math.max(0, k - 1)];
            double[] current = basis[k];
            double norm = 0;
            double moment = 0;
            for (int i = 0; i < n; i++) {
                norm += current[i] * current[i];
                moment += current[i] * current[i] * x[i];
            }
            double mean = moment / norm;
            double ratio = norm / previousNorm;
            for (int i = 0; i < x.length; i++) {
                basis[k + 1][i] = (x[i] - mean) * current[i] - ratio * previous[i];
            }
            previousNorm = norm;
        }
        return basis;
    }
}
