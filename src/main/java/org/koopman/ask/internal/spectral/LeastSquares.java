package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;

/** The polynomial that best fits values at some points, as weights that act on those values. */
public final class LeastSquares {
    /** Enough quadrature points to integrate 16 terms exactly. */
    private static final int QUADRATURE_POINTS = 9;
    private static final double[] QUADRATURE_WEIGHTS = Legendre.averagingWeights(QUADRATURE_POINTS);
    private static final double[] QUADRATURE_NODES = LobattoRule.legendre(QUADRATURE_POINTS).nodes;

    /** The points of the fit, then those of the quadrature. */
    private final double[] x;
    private final double[] quadrature;
    private final double[][] basis;

    /** Scratch space for fits of up to so many terms to up to so many points. */
    public LeastSquares(int mostTerms, int mostPoints) {
        x = new double[mostPoints + QUADRATURE_POINTS];
        quadrature = new double[x.length];
        basis = Vectors.matrix(mostTerms, x.length);
        Arrays.fill(basis[0], 1);
    }

    /** Weights of the single or double integral from 0 to {@code end} of the fit. It has no more terms than points. */
    public double[] integral(double[] points, double end, boolean twice) {
        int n = points.length;
        int all = n + QUADRATURE_POINTS;
        int terms = Math.min(basis.length, n);
        System.arraycopy(points, 0, x, 0, n);
        for (int q = 0; q < QUADRATURE_POINTS; q++) {
            x[n + q] = end * (1 + QUADRATURE_NODES[q]) / 2;
            quadrature[n + q] = end * QUADRATURE_WEIGHTS[q] * (twice ? end - x[n + q] : 1);
        }
        orthogonalizeOnFirst(n, terms);
        double[] weights = new double[n];
        // Rounding spoils the orthogonality, so each degree makes up what is missing, the low ones last.
        for (int k = terms - 1; k >= 0; k--) {
            double missing = Vectors.dot(basis[k], quadrature, n, all) - Vectors.dot(basis[k], weights, 0, n);
            Vectors.addScaled(missing / Vectors.dot(basis[k], basis[k], 0, n), basis[k], weights, 0, n);
        }
        return weights;
    }

    /** Fills the basis with the polynomials that are orthogonal on the first n x, by their three-term recurrence. */
    private void orthogonalizeOnFirst(int n, int terms) {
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
            for (int i = 0; i < n + QUADRATURE_POINTS; i++) {
                basis[k + 1][i] = (x[i] - mean) * current[i] - ratio * previous[i];
            }
            previousNorm = norm;
        }
    }
}
