package org.koopman.ask.internal.linear;

/**
 * The Routh-Hurwitz criterion for a small matrix. It shows that no mode grows for a tenth of the work that the
 * eigenvalues take, but only where round-off leaves no doubt.
 */
public final class Hurwitz {
    /** A coefficient counts as positive above this, for eigenvalues of size 1. A Routh pivot keeps the next share. */
    private static final double SURE = 1e-10;
    private static final double SURE_PIVOT = 1e-3;

    private Hurwitz() {
    }

    /**
     * Whether all eigenvalues surely have a real part below a bound.
     *
     * @param radius about their largest magnitude
     */
    public static boolean isBelow(double[][] matrix, double bound, double radius) {
        int n = matrix.length;
        double scale = 1 / (radius + bound);
        double[] a = new double[n * n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                a[i * n + j] = scale * (i == j ? matrix[i][j] - bound : matrix[i][j]);
            }
        }
        double[] c = characteristicPolynomial(a, n);
        for (double coefficient : c) {
            if (!(coefficient > SURE)) {
                return false;
            }
        }
        // Each round turns two rows of Routh's table, which lie interleaved, into the next.
        for (int k = 1; k < n - 1; k++) {
            double ratio = c[k - 1] / c[k];
            double first = c[k + 1];
            for (int j = k + 1; j < n; j += 2) {
                c[j] -= ratio * c[j + 1];
            }
            if (!(c[k + 1] > SURE_PIVOT * Math.abs(first))) {
                return false;
            }
        }
        return true;
    }

    /** The coefficients from the highest power down, by the recursion of Faddeev and LeVerrier. */
    private static double[] characteristicPolynomial(double[] a, int n) {
        double[] c = new double[n + 1];
        double[] power = a.clone();
        double[] next = new double[a.length];
        c[0] = 1;
        for (int k = 1; k <= n; k++) {
            for (int i = 0; i < n; i++) {
                c[k] -= power[i * n + i] / k;
            }
            for (int i = 0; i < n && k < n; i++) {
                for (int j = 0; j < n; j++) {
                    double sum = c[k] * a[i * n + j];
                    for (int m = 0; m < n; m++) {
                        sum += a[i * n + m] * power[m * n + j];
                    }
                    next[i * n + j] = sum;
                }
            }
            double[] used = power;
            power = next;
            next = used;
        }
        return c;
    }
}
