package org.koopman.ask.internal.linear;

import java.util.Arrays;

/**
 * Vector kernels. Matrices are arrays of rows, because HotSpot vectorizes a loop over several arrays only when all
 * of them share one index.
 */
public final class Vectors {
    /** From this length on, streaming whole rows through SIMD registers beats summing in scalar ones. */
    public static final int WIDE = 16;

    private Vectors() {
    }

    /** Sets {@code out} to the sum of {@code weights[k] * rows[first + k]} over all weights. */
    public static void combine(double[] weights, double[][] rows, int first, double[] out) {
        combine(null, 1, weights, rows, first, out);
    }

    /** Sets {@code out}, which is none of the others, to a factor times that sum, plus {@code base} if not null. */
    public static void combine(double[] base, double factor, double[] weights, double[][] rows, int first,
                               double[] out) {
        if (out.length >= WIDE) {
            combineWide(weights, rows, first, out);
            if (base != null) {
                step(base, factor, out, out);
            }
            return;
        }
        int i = 0;
        for (; i + 2 < out.length; i += 4) {
            combineFour(base, factor, weights, rows, first, out, i);
        }
        if (i < out.length) {
            combineTwo(base, factor, weights, rows, first, out, i);
        }
    }

    /** Where only three components are left, the last is summed twice. */
    private static void combineFour(double[] base, double factor, double[] weights, double[][] rows, int first,
                                    double[] out, int i) {
        int last = Math.min(i + 3, out.length - 1);
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
        for (int k = 0; k < weights.length; k++) {
            double[] row = rows[first + k];
            double w = weights[k];
            d += w * row[last];
            c += w * row[i + 2];
            b += w * row[i + 1];
            a += w * row[i];
        }
        out[i] = base == null ? a : base[i] + factor * a;
        out[i + 1] = base == null ? b : base[i + 1] + factor * b;
        out[i + 2] = base == null ? c : base[i + 2] + factor * c;
        out[last] = base == null ? d : base[last] + factor * d;
    }

    private static void combineTwo(double[] base, double factor, double[] weights, double[][] rows, int first,
                                   double[] out, int i) {
        int last = out.length - 1;
        double a = 0;
        double b = 0;
        for (int k = 0; k < weights.length; k++) {
            double[] row = rows[first + k];
            b += weights[k] * row[last];
            a += weights[k] * row[i];
        }
        out[i] = base == null ? a : base[i] + factor * a;
        out[last] = base == null ? b : base[last] + factor * b;
    }

    private static void combineWide(double[] weights, double[][] rows, int first, double[] out) {
        Arrays.fill(out, 0);
        int k = 0;
        for (; k + 3 < weights.length; k += 4) {
            addFour(weights, k, rows, first + k, out, 0, out.length);
        }
        for (; k + 1 < weights.length; k += 2) {
            addTwo(weights[k], rows[first + k], weights[k + 1], rows[first + k + 1], out);
        }
        if (k < weights.length) {
            addScaled(weights[k], rows[first + k], out, 0, out.length);
        }
    }

    /** Adds four rows, with the weights from index k on, to {@code out} on the index range [from, to). */
    public static void addFour(double[] weights, int k, double[][] rows, int row, double[] out, int from, int to) {
        double a = weights[k];
        double b = weights[k + 1];
        double c = weights[k + 2];
        double d = weights[k + 3];
        double[] w = rows[row];
        double[] x = rows[row + 1];
        double[] y = rows[row + 2];
        double[] z = rows[row + 3];
        for (int i = from; i < to; i++) {
            out[i] = out[i] + a * w[i] + b * x[i] + c * y[i] + d * z[i];
        }
    }

    /** Adds {@code a * x + b * y} to {@code out}. */
    static void addTwo(double a, double[] x, double b, double[] y, double[] out) {
        for (int i = 0; i < out.length; i++) {
            out[i] = out[i] + a * x[i] + b * y[i];
        }
    }

    /** Adds {@code factor * x} to {@code out} on the index range [from, to). */
    public static void addScaled(double factor, double[] x, double[] out, int from, int to) {
        for (int i = from; i < to; i++) {
            out[i] += factor * x[i];
        }
    }

    /** Sets {@code out} to {@code base + factor * x}; it may be either of them. */
    public static void step(double[] base, double factor, double[] x, double[] out) {
        for (int i = 0; i < out.length; i++) {
            out[i] = base[i] + factor * x[i];
        }
    }

    /** The dot product on the index range [from, to), in four independent sums that the processor overlaps. */
    public static double dot(double[] x, double[] y, int from, int to) {
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
        int i = from;
        for (; i + 3 < to; i += 4) {
            a += x[i] * y[i];
            b += x[i + 1] * y[i + 1];
            c += x[i + 2] * y[i + 2];
            d += x[i + 3] * y[i + 3];
        }
        for (; i < to; i++) {
            a += x[i] * y[i];
        }
        return a + b + (c + d);
    }

    /** The sum of squares on the index range [from, to). Only one addition in four waits for the one before. */
    public static double squares(double[] x, int from, int to) {
        double a = 0;
        double b = 0;
        int i = from;
        for (; i < to - 7; i += 8) {
            a += x[i] * x[i] + x[i + 1] * x[i + 1] + (x[i + 2] * x[i + 2] + x[i + 3] * x[i + 3]);
            b += x[i + 4] * x[i + 4] + x[i + 5] * x[i + 5] + (x[i + 6] * x[i + 6] + x[i + 7] * x[i + 7]);
        }
        for (; i < to; i++) {
            a += x[i] * x[i];
        }
        return a + b;
    }

    /** The sum of magnitudes. */
    public static double norm1(double[] x) {
        double sum = 0;
        for (double value : x) {
            sum += Math.abs(value);
        }
        return sum;
    }

    /** The largest magnitude, or NaN if there is one. */
    public static double normMax(double[] x) {
        double largest = 0;
        for (double value : x) {
            largest = Math.max(largest, Math.abs(value));
        }
        return largest;
    }

    /** Whether all entries are finite. A finite sum of squares clears a long vector with no branch for each entry. */
    public static boolean isFinite(double[] x) {
        return x.length >= 2 * WIDE && squares(x, 0, x.length) <= Double.MAX_VALUE || firstNonFinite(x) < 0;
    }

    /** The index of the first NaN or infinity, or -1. */
    public static int firstNonFinite(double[] x) {
        for (int i = 0; i < x.length; i++) {
            if (!(Math.abs(x[i]) <= Double.MAX_VALUE)) {
                return i;
            }
        }
        return -1;
    }

    /** The power of two with an exponent in the normal range; far quicker than {@link Math#scalb}. */
    public static double powerOfTwo(int exponent) {
        return Double.longBitsToDouble((long) (Math.max(exponent, Double.MIN_EXPONENT) + Double.MAX_EXPONENT) << 52);
    }

    /** A new matrix of zeros. HotSpot allocates rows one by one much faster than {@code new double[m][n]}. */
    public static double[][] matrix(int rows, int columns) {
        double[][] matrix = new double[rows][];
        for (int i = 0; i < rows; i++) {
            matrix[i] = new double[columns];
        }
        return matrix;
    }

    /** A new identity matrix. */
    public static double[][] identity(int n) {
        double[][] matrix = matrix(n, n);
        for (int i = 0; i < n; i++) {
            matrix[i][i] = 1;
        }
        return matrix;
    }

    /** Copies a vector into one of the same length. A short one is not worth the call of a block copy. */
    public static void copy(double[] from, double[] to) {
        if (from.length > 4) {
            System.arraycopy(from, 0, to, 0, from.length);
            return;
        }
        int last = from.length - 1;
        if (last >= 0) {
            // These indices reach all of up to four entries, with no loop to set up.
            to[last] = from[last];
            to[last + 1 >> 1] = from[last + 1 >> 1];
            to[last >> 1] = from[last >> 1];
            to[0] = from[0];
        }
    }

    /** A deep copy of {@code count} rows. */
    public static double[][] copy(double[][] rows, int first, int count) {
        double[][] copy = new double[count][];
        for (int i = 0; i < count; i++) {
            copy[i] = rows[first + i].clone();
        }
        return copy;
    }

    /** A new matrix with rows and columns exchanged. */
    public static double[][] transpose(double[][] rows) {
        double[][] transposed = matrix(rows[0].length, rows.length);
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; j < transposed.length; j++) {
                transposed[j][i] = rows[i][j];
            }
        }
        return transposed;
    }
}
