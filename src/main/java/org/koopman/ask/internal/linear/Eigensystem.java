package org.koopman.ask.internal.linear;

import java.util.Arrays;

/**
 * Eigenvalues and eigenvectors of a real matrix, in real form. A conjugate pair takes two neighboring places j and
 * j + 1: the eigenvalue at j has the positive imaginary part, and its eigenvector is
 * {@code vectors[j] + i vectors[j + 1]}.
 */
public final class Eigensystem {
    /** Balancing settles within a few passes; the bound only guards against cycling. */
    private static final int BALANCING_PASSES = 8;
    /** Back-substitution in a defective matrix grows without bound, so it is scaled down past this size. */
    private static final double RESCALE_ABOVE = 1e100;

    /** Real parts of the eigenvalues. */
    public final double[] real;
    /** Imaginary parts of the eigenvalues. */
    public final double[] imaginary;
    /** The eigenvectors, one to a row. Each has length 1 after division by {@link #balance}. */
    public final double[][] vectors;
    /** The power of two that each coordinate was divided by, to make rows and columns equally heavy. */
    private final double[] balance;

    private Eigensystem(Schur schur, double unit, double[] balance) {
        int n = balance.length;
        this.balance = balance;
        real = new double[n];
        imaginary = new double[n];
        vectors = Vectors.matrix(n, n);
        double[] re = new double[n];
        double[] im = new double[n];
        double[][] t = schur.t;
        for (int j = 0; j < n; j++) {
            Arrays.fill(re, 0);
            Arrays.fill(im, 0);
            re[j] = 1;
            real[j] = t[j][j];
            int last = j;
            if (j + 1 < n && t[j + 1][j] != 0) {
                last++;
                double half = (t[j][j] - t[last][last]) / 2;
                real[j] -= half;
                imaginary[j] = Math.sqrt(-(half * half + t[j][last] * t[last][j]));
                real[last] = real[j];
                imaginary[last] = -imaginary[j];
                re[last] = -half / t[j][last];
                im[last] = imaginary[j] / t[j][last];
            }
            substitute(schur, j, last + 1, re, im);
            transformBack(schur, j, last, re, im);
            j = last;
        }
        for (int j = 0; j < n; j++) {
            real[j] *= unit;
            imaginary[j] *= unit;
        }
    }

    /** Decomposes a matrix, which is overwritten. Returns null if it is not finite or the iteration fails. */
    public static Eigensystem of(double[][] matrix) {
        double[] balance = balance(matrix);
        double largest = Double.MIN_NORMAL;
        for (double[] row : matrix) {
            largest = Math.max(largest, Vectors.normMax(row));
        }
        if (!Double.isFinite(largest)) {
            return null;
        }
        double unit = Math.scalb(1.0, Math.getExponent(largest));
        for (double[] row : matrix) {
            for (int j = 0; j < row.length; j++) {
                row[j] /= unit;
            }
        }
        Schur schur = new Schur(matrix);
        return schur.converge() ? new Eigensystem(schur, unit, balance) : null;
    }

    /** The place of the conjugate of eigenvalue j, which is j for a real one. */
    public int partner(int j) {
        return j + (int) Math.signum(imaginary[j]);
    }

    /**
     * Scales the coordinates of a matrix in place until its rows and columns are about equally heavy, and returns the
     * scales. The diagonal counts towards both, which keeps nearly triangular matrices from extreme scales.
     */
    private static double[] balance(double[][] a) {
        double[] scale = new double[a.length];
        Arrays.fill(scale, 1);
        boolean changed = true;
        for (int pass = 0; changed && pass < BALANCING_PASSES; pass++) {
            changed = false;
            for (int i = 0; i < a.length; i++) {
                double column = 0;
                for (double[] row : a) {
                    column += Math.abs(row[i]);
                }
                double ratio = Vectors.norm1(a[i]) / column;
                int shift = ratio > 0 && Double.isFinite(ratio) ? Math.getExponent(ratio) / 2 : 0;
                if (shift != 0) {
                    double factor = Math.scalb(1.0, shift);
                    for (int j = 0; j < a.length; j++) {
                        a[i][j] /= factor;
                        a[j][i] *= factor;
                    }
                    scale[i] *= factor;
                    changed = true;
                }
            }
        }
        return scale;
    }

    /** Solves (T - lambda) x = 0 upwards from the block of eigenvalue j, which ends before {@code end}. */
    private void substitute(Schur schur, int j, int end, double[] re, double[] im) {
        double[][] t = schur.t;
        double mu = real[j];
        double nu = imaginary[j];
        double floor = Math.max(Math.ulp(schur.norm), 1 / RESCALE_ABOVE);
        for (int i = j - 1; i >= 0; i--) {
            double sumRe = -Vectors.dot(t[i], re, i + 1, end);
            double sumIm = nu == 0 ? 0 : -Vectors.dot(t[i], im, i + 1, end);
            double d = t[i][i] - mu;
            if (i > 0 && t[i][i - 1] != 0) {
                i--;
                Complex top = new Complex(-Vectors.dot(t[i], re, i + 2, end), -Vectors.dot(t[i], im, i + 2, end));
                Complex[] x = solveBlock(new Complex[] {new Complex(t[i][i] - mu, -nu), new Complex(t[i][i + 1]), top},
                        new Complex[] {new Complex(t[i + 1][i]), new Complex(d, -nu), new Complex(sumRe, sumIm)},
                        floor);
                for (int k = 0; k < 2; k++) {
                    re[i + k] = x[k].re;
                    im[i + k] = x[k].im;
                }
            } else {
                d = Math.abs(d) + nu < floor ? floor : d;
                re[i] = (sumRe * d - sumIm * nu) / (d * d + nu * nu);
                im[i] = (sumIm * d + sumRe * nu) / (d * d + nu * nu);
            }
            if (Math.abs(re[i]) + Math.abs(im[i]) > RESCALE_ABOVE) {
                for (int k = i; k < end; k++) {
                    re[k] /= RESCALE_ABOVE;
                    im[k] /= RESCALE_ABOVE;
                }
            }
        }
    }

    /** Solves two equations, each given as two coefficients and a right side, with no pivot below the floor. */
    private static Complex[] solveBlock(Complex[] first, Complex[] second, double floor) {
        if (second[0].size() > first[0].size()) {
            return solveBlock(second, first, floor);
        }
        Complex pivot = first[0].size() < floor ? new Complex(floor) : first[0];
        Complex factor = second[0].over(pivot);
        Complex rest = second[1].minus(factor.times(first[1]));
        rest = rest.size() < floor ? new Complex(floor) : rest;
        Complex y = second[2].minus(factor.times(first[2])).over(rest);
        return new Complex[] {first[2].minus(first[1].times(y)).over(pivot), y};
    }

    private void transformBack(Schur schur, int j, int last, double[] re, double[] im) {
        int n = re.length;
        double length = Math.sqrt(Vectors.dot(re, re, 0, n) + Vectors.dot(im, im, 0, n));
        for (int part = j; part <= last; part++) {
            double[] coordinates = part == j ? re : im;
            double[] vector = vectors[part];
            for (int k = 0; k <= last; k++) {
                Vectors.addScaled(coordinates[k] / length, schur.basis[k], vector, 0, n);
            }
            for (int i = 0; i < n; i++) {
                vector[i] *= balance[i];
            }
        }
    }
}
