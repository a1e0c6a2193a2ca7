package org.koopman.ask.internal.linear;

import java.util.Arrays;

/** Dense factors, kept by columns with the real and imaginary parts apart, so that every inner loop is vectorized. */
public final class DenseLu implements ShiftedSolver {
    /** The memory for each entry of the matrix. */
    public static final int BYTES_PER_ENTRY = 2 * Double.BYTES;

    private final Pattern pattern;
    private final double[][] re;
    private final double[][] im;
    private final double[] inversePivots;

    /** Allocates factors for matrices with a pattern. */
    public DenseLu(Pattern pattern) {
        this.pattern = pattern;
        re = Vectors.matrix(pattern.size(), pattern.size());
        im = Vectors.matrix(pattern.size(), pattern.size());
        inversePivots = new double[2 * pattern.size()];
    }

    @Override
    public boolean factor(double[] values, double real, double imaginary) {
        for (int j = 0; j < re.length; j++) {
            Arrays.fill(re[j], 0);
            Arrays.fill(im[j], 0);
            re[j][j] = real;
            im[j][j] = imaginary;
        }
        for (int i = 0; i < re.length; i++) {
            for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
                re[pattern.columns[p]][i] -= values[p];
            }
        }
        for (int j = 0; j < re.length; j++) {
            for (int k = 0; k < j; k++) {
                substitute(k, k + 1, re.length, re[j], im[j]);
            }
            Complex.invert(re[j][j], im[j][j], inversePivots, 2 * j);
        }
        return Vectors.firstNonFinite(inversePivots) < 0;
    }

    @Override
    public boolean solve(double[] real, double[] imaginary) {
        for (int k = 0; k < re.length; k++) {
            substitute(k, k + 1, re.length, real, imaginary);
        }
        // The lower factor holds the pivots, and the upper one has a unit diagonal.
        for (int k = re.length - 1; k > 0; k--) {
            subtract(real[k], imaginary[k], re[k], im[k], 0, k, real, imaginary);
        }
        return true;
    }

    /** Divides entry k of a vector by its pivot, and takes that multiple of column k off a range of the others. */
    private void substitute(int k, int from, int to, double[] real, double[] imaginary) {
        double a = real[k] * inversePivots[2 * k] - imaginary[k] * inversePivots[2 * k + 1];
        double b = real[k] * inversePivots[2 * k + 1] + imaginary[k] * inversePivots[2 * k];
        real[k] = a;
        imaginary[k] = b;
        subtract(a, b, re[k], im[k], from, to, real, imaginary);
    }

    private static void subtract(double a, double b, double[] x, double[] y, int from, int to, double[] real,
                                 double[] imaginary) {
        if (a != 0 || b != 0) {
            for (int i = from; i < to; i++) {
                real[i] -= a * x[i] - b * y[i];
            }
            for (int i = from; i < to; i++) {
                imaginary[i] -= a * y[i] + b * x[i];
            }
        }
    }
}
