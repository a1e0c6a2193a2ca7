package org.koopman.ask.internal.linear;

/**
 * Helpers for the usual step. {@link Math#min} and {@link Math#max} also order NaN and signed zeros, which takes
 * several instructions each. These two return their second argument if either is NaN.
 */
public final class Scalars {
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

    public static double eighthRoot(double x) {
        return Math.sqrt(Math.sqrt(Math.sqrt(x)));
    }
}
