package org.koopman.ask.internal.linear;

import java.util.Arrays;

/** The real Schur form A = Q T Q', by Householder reduction and Francis's double-shift QR iteration. */
final class Schur {
    /** Sweeps allowed per eigenvalue; two or three are usual. */
    private static final int SWEEP_LIMIT = 120;
    /** After this many fruitless sweeps the shifts are displaced, which breaks cycles. */
    private static final int STALL = 10;
    private static final double EPSILON = Math.ulp(1.0);

    /** Upper triangular, but for a 2 by 2 block on the diagonal for each complex pair. */
    final double[][] t;
    /** The columns of Q, as rows. */
    final double[][] basis;
    /** The largest magnitude in the Hessenberg form. */
    final double norm;
    private final int n;

    /** Takes over the matrix and reduces it to Hessenberg form. */
    Schur(double[][] matrix) {
        t = matrix;
        n = matrix.length;
        basis = Vectors.identity(n);
        double[] v = new double[n];
        double[] scratch = new double[n];
        for (int k = 0; k + 2 < n; k++) {
            clearColumn(k, v, scratch);
        }
        double largest = 0;
        for (double[] row : t) {
            largest = Math.max(largest, Vectors.normMax(row));
        }
        norm = largest;
    }

    private void clearColumn(int k, double[] v, double[] scratch) {
        for (int i = k + 1; i < n; i++) {
            v[i] = t[i][k];
        }
        double below = Vectors.dot(v, v, k + 2, n);
        if (below > Double.MIN_NORMAL) {
            double length = Math.copySign(Math.sqrt(below + v[k + 1] * v[k + 1]), v[k + 1]);
            v[k + 1] += length;
            double beta = 1 / (length * v[k + 1]);
            reflectRows(t, v, beta, k + 1, k, scratch);
            reflectRows(basis, v, beta, k + 1, 0, scratch);
            for (double[] row : t) {
                Vectors.addScaled(-beta * Vectors.dot(row, v, k + 1, n), v, row, k + 1, n);
            }
        }
        for (int i = k + 2; i < n; i++) {
            t[i][k] = 0;
        }
    }

    private void reflectRows(double[][] rows, double[] v, double beta, int firstRow, int firstColumn, double[] sum) {
        Arrays.fill(sum, 0);
        for (int i = firstRow; i < n; i++) {
            Vectors.addScaled(v[i], rows[i], sum, firstColumn, n);
        }
        for (int i = firstRow; i < n; i++) {
            Vectors.addScaled(-beta * v[i], sum, rows[i], firstColumn, n);
        }
    }

    /** Iterates to the Schur form, and tells whether that succeeded. */
    boolean converge() {
        int high = n - 1;
        int sweeps = 0;
        while (high > 0) {
            int low = high;
            while (low > 0 && !isNegligible(low, sweeps)) {
                low--;
            }
            if (low > 0) {
                t[low][low - 1] = 0;
            }
            if (high - low < 2) {
                if (low < high) {
                    splitRealPair(low);
                }
                high = low - 1;
                sweeps = 0;
            } else if (++sweeps > SWEEP_LIMIT) {
                return false;
            } else {
                sweep(low, high, sweeps % STALL == 0);
            }
        }
        return true;
    }

    /** Judges by the neighbors, which keeps small eigenvalues accurate, and by the norm once that has stalled. */
    private boolean isNegligible(int row, int sweeps) {
        double scale = Math.abs(t[row - 1][row - 1]) + Math.abs(t[row][row]);
        return Math.abs(t[row][row - 1]) <= EPSILON * (scale == 0 || sweeps > 2 * STALL ? norm : scale);
    }

    /** Makes the block at k triangular if its eigenvalues are real. */
    private void splitRealPair(int k) {
        double half = (t[k][k] - t[k + 1][k + 1]) / 2;
        double discriminant = half * half + t[k][k + 1] * t[k + 1][k];
        if (discriminant >= 0) {
            reflect(k, half + Math.copySign(Math.sqrt(discriminant), half), t[k + 1][k], 0, k, k + 1);
            t[k + 1][k] = 0;
        }
    }

    private void sweep(int low, int high, boolean displaced) {
        double first = t[high - 1][high - 1] - t[low][low];
        double second = t[high][high] - t[low][low];
        double coupling = t[high][high - 1] * t[high - 1][high];
        if (displaced) {
            double size = Math.abs(t[high][high - 1]) + Math.abs(t[high - 1][high - 2]);
            second += size;
            first = second;
            coupling = -size * size / 2;
        }
        double below = t[low + 1][low];
        reflect(low, (first * second - coupling) / below + t[low][low + 1],
                t[low + 1][low + 1] - t[low][low] - first - second, t[low + 2][low + 1], low, high);
        for (int k = low + 1; k < high; k++) {
            boolean three = k + 1 < high;
            reflect(k, t[k][k - 1], t[k + 1][k - 1], three ? t[k + 2][k - 1] : 0, k - 1, high);
            t[k + 1][k - 1] = 0;
            if (three) {
                t[k + 2][k - 1] = 0;
            }
        }
    }

    /** Applies, from both sides and at row k, the reflection that maps (x, y, z) onto the first axis. */
    private void reflect(int k, double x, double y, double z, int firstColumn, int high) {
        double squares = x * x + y * y + z * z;
        if (squares < Double.MIN_NORMAL) {
            return;
        }
        double length = Math.copySign(Math.sqrt(squares), x);
        double v1 = y / (x + length);
        double v2 = z / (x + length);
        double beta = (x + length) / length;
        int lastRow = Math.min(high, k + 3);
        if (k + 1 == high) {
            mix(t[k], t[k + 1], v1, beta, firstColumn);
            mix(basis[k], basis[k + 1], v1, beta, 0);
            for (int i = 0; i <= lastRow; i++) {
                double[] row = t[i];
                double sum = beta * (row[k] + v1 * row[k + 1]);
                row[k] -= sum;
                row[k + 1] -= sum * v1;
            }
        } else {
            mix(t[k], t[k + 1], t[k + 2], v1, v2, beta, firstColumn);
            mix(basis[k], basis[k + 1], basis[k + 2], v1, v2, beta, 0);
            for (int i = 0; i <= lastRow; i++) {
                double[] row = t[i];
                double sum = beta * (row[k] + v1 * row[k + 1] + v2 * row[k + 2]);
                row[k] -= sum;
                row[k + 1] -= sum * v1;
                row[k + 2] -= sum * v2;
            }
        }
    }

    private static void mix(double[] a, double[] b, double v1, double beta, int from) {
        for (int j = from; j < a.length; j++) {
            double sum = beta * (a[j] + v1 * b[j]);
            a[j] -= sum;
            b[j] -= sum * v1;
        }
    }

    private static void mix(double[] a, double[] b, double[] c, double v1, double v2, double beta, int from) {
        for (int j = from; j < a.length; j++) {
            double x = a[j];
            double y = b[j];
            double z = c[j];
            double sum = beta * (x + v1 * y + v2 * z);
            a[j] = x - sum;
            b[j] = y - sum * v1;
            c[j] = z - sum * v2;
        }
    }
}
