package org.koopman.ask.internal.spectral;

import java.util.stream.IntStream;

/** The standard normal distribution, with full relative accuracy in its lower tail. */
public final class StandardNormal {
    /** The distribution function is tabulated so many times in a unit, out to the next number. */
    private static final int STEPS = 16;
    private static final int REACH = 12;
    /** The terms of the Taylor series that reach round-off between the entries of the table. */
    private static final int TERMS = 12;
    private static final double[] INVERSES = IntStream.rangeClosed(0, TERMS).mapToDouble(n -> 1.0 / n).toArray();
    /** Entry k has the density and the probability below -k / STEPS. */
    private static final double[] DENSITY = new double[STEPS * REACH + 1];
    private static final double[] BELOW = new double[STEPS * REACH + 1];

    static {
        for (int k = BELOW.length - 1; k >= 0; k--) {
            DENSITY[k] = density((double) k / STEPS);
            BELOW[k] = k == BELOW.length - 1 ? DENSITY[k] / REACH : series(k + 1, 1.0 / STEPS);
        }
    }

    private StandardNormal() {
    }

    /** The density. */
    public static double density(double z) {
        return StrictMath.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
    }

    /** The probability of a value below z. */
    public static double below(double z) {
        if (z > 0) {
            return 1 - below(-z);
        }
        int k = (int) (0.5 - z * STEPS);
        return k >= BELOW.length ? 0 : series(k, z + (double) k / STEPS);
    }

    /** The Taylor series about an entry of the table. The density's derivatives obey Hermite's recurrence. */
    private static double series(int entry, double offset) {
        double slope = offset * entry / STEPS;
        double previous = 0;
        double term = offset;
        double sum = offset;
        for (int n = 1; n < TERMS; n++) {
            double next = (slope * term - offset * offset * previous) * INVERSES[n];
            previous = term;
            term = next;
            sum += term * INVERSES[n + 1];
        }
        return BELOW[entry] + DENSITY[entry] * sum;
    }

    /** The probability of an interval. */
    public static double between(double lower, double upper) {
        return lower > 0 ? below(-lower) - below(-upper) : below(upper) - below(lower);
    }

    /** The value that has some probability below it, by cubic interpolation: to 2e-5 within four deviations. */
    public static double quantile(double probability) {
        if (probability > 0.5) {
            return -quantile(1 - probability);
        }
        int k = 0;
        for (int stride = Integer.highestOneBit(BELOW.length); stride > 0; stride /= 2) {
            k += k + stride < BELOW.length - 1 && BELOW[k + stride] >= probability ? stride : 0;
        }
        double gap = BELOW[k] - BELOW[k + 1];
        double t = Math.min(1, (BELOW[k] - probability) / gap);
        double bend = (1 - t) * (gap * STEPS / DENSITY[k] - 1) - t * (gap * STEPS / DENSITY[k + 1] - 1);
        return -(k + t + t * (1 - t) * bend) / STEPS;
    }

    /** The value that has the same share of an interval's probability below it as z has of the whole line's. */
    public static double within(double lower, double upper, double z) {
        if (lower + upper > 0) {
            return -within(-upper, -lower, -z);
        }
        double probability = below(lower) + below(z) * between(lower, upper);
        double value = quantile(probability);
        // A narrow interval needs the digits that a step of Newton's iteration adds.
        return Math.max(lower, Math.min(upper, value - (below(value) - probability) / density(value)));
    }
}
