package org.koopman.ask.internal.linear;

/**
 * Gaussian elimination with row pivoting and no singularity threshold. Eigenvector matrices of a Koopman generator
 * are nearly singular and still give useful solutions, so callers judge the result and not the pivots.
 */
public final class Elimination {
    private Elimination() {
    }

    /** Solves A X = B, leaving both untouched. An exactly singular A gives entries that are not finite. */
    public static double[][] solve(double[][] matrix, double[][] rightSides) {
        int n = matrix.length;
        double[][] a = Vectors.copy(matrix, 0, n);
        double[][] x = Vectors.copy(rightSides, 0, n);
        for (int k = 0; k < n; k++) {
            int pivot = k;
            for (int i = k + 1; i < n; i++) {
                if (Math.abs(a[i][k]) > Math.abs(a[pivot][k])) {
                    pivot = i;
                }
            }
            swap(a, k, pivot);
            swap(x, k, pivot);
            for (int i = k + 1; i < n; i++) {
                if (a[i][k] != 0) {
                    double factor = -a[i][k] / a[k][k];
                    Vectors.addScaled(factor, a[k], a[i], k + 1, n);
                    Vectors.addScaled(factor, x[k], x[i], 0, x[i].length);
                }
            }
        }
        for (int k = n - 1; k >= 0; k--) {
            double[] row = x[k];
            for (int j = k + 1; j < n; j++) {
                Vectors.addScaled(-a[k][j], x[j], row, 0, row.length);
            }
            for (int j = 0; j < row.length; j++) {
                row[j] /= a[k][k];
            }
        }
        return x;
    }

    private static void swap(double[][] rows, int i, int j) {
        double[] held = rows[i];
        rows[i] = rows[j];
        rows[j] = held;
    }
}
