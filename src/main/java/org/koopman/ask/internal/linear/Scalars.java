package org.koopman.ask.internal.linear;

/**
 * Helpers for the usual step. {@link Math#min} and {@link Math#max} also order NaN and signed zeros, which takes
 * several instructions each. These two return their second argument if either is NaN.
 */
public final class Scalars {
    /** The leading bits of a number that {@link #eighthRoot} looks up: three of its exponent, and five after them. */
    private static final int SHIFT = 52 - 5;
    private static final double[] ROOTS = new double[1 << 3 + 5];

    static {
        for (int k = 0; k < ROOTS.length; k++) {
            ROOTS[k] = StrictMath.pow(Double.longBitsToDouble(Double.doubleToLongBits(1) + ((long) k << SHIFT)), 0.125);
        }
    }

    private Scalars() {
    }

    public static double min(double a, double b) {
        return a < b ? a : b;
    }

    public static double max(double a, double b) {
        return a > b ? a : b;
    }

    public static double square(double x) {
        return x * x;
    }

    /**
     * A root of a high degree, within 1%, in a tenth of the time that a logarithm and an exponential take. The bits of
     * a number are nearly its logarithm, and a parabola stands in for the exponential.
     */
    public static double root(double x, int degree) {
        if (!(x >= Double.MIN_NORMAL && x <= Double.MAX_VALUE)) {
            return Math.pow(x, 1.0 / degree);
        }
        double logarithm = (Double.doubleToRawLongBits(x) - Double.doubleToRawLongBits(1)) * 0x1p-52 / degree;
        double whole = Math.floor(logarithm);
        double fraction = logarithm - whole;
        return Vectors.powerOfTwo((int) whole) * (1 + fraction * (2 + fraction) * (1.0 / 3));
    }

    /** Up to 0.4% too low. The next step waits for several of these, and three square roots take four times as long. */
    public static double eighthRoot(double x) {
        if (!(x >= Double.MIN_NORMAL && x <= Double.MAX_VALUE)) {
            return Math.sqrt(Math.sqrt(Math.sqrt(x)));
        }
        long bits = Double.doubleToRawLongBits(x) - Double.doubleToRawLongBits(1);
        return ROOTS[(int) (bits >> SHIFT) & ROOTS.length - 1] * Vectors.powerOfTwo((int) (bits >> 52 + 3));
    }
}
