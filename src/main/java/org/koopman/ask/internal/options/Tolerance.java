package org.koopman.ask.internal.options;

import java.util.Arrays;
import org.koopman.ask.internal.Message;

/** The error allowed in a step: the root mean square, over the primary equations, of error / (abs + rel |y|) is 1. */
public final class Tolerance {
    /** No component is held to less than this share of its own size, which is its round-off. */
    public static final double ROUND_OFF = 2 * Math.ulp(1.0);
    /** A tolerance this far below the round-off is a mistake, and not a wish for full accuracy. */
    private static final double ABSURD = 1e-22;
    /** Stands in for a scale of zero, and leaves room to square the reciprocal's products with tiny errors. */
    public static final double LEAST_SCALE = 1e-300;

    /** A scale below this is as good as none, and its reciprocal would overflow when it is squared. */
    public static final double NO_SCALE = 1e-150;

    private final double[] absolute;
    private final double[] relative;
    private boolean uneven;

    /** Copies the arrays, after checking them. The time is for the message. */
    public Tolerance(double[] absolute, double[] relative, double time) {
        Message.require(absolute.length > 0, "the dimension", "positive", absolute.length);
        this.absolute = absolute.clone();
        this.relative = relative.clone();
        for (int i = 0; i < absolute.length; i++) {
            if (!(absolute[i] >= 0 && relative[i] >= 0 && absolute[i] + relative[i] > 0)
                    || Double.isInfinite(relative[i])) {
                throw Message.BAD_TOLERANCE.badInput(i, time, absolute[i], relative[i]);
            }
            uneven |= absolute[i] != absolute[0] || relative[i] != relative[0];
        }
    }

    /** The same tolerances for every component. */
    public static Tolerance uniform(int dimension, double absolute, double relative, double time) {
        double[] absolutes = new double[dimension];
        double[] relatives = new double[dimension];
        Arrays.fill(absolutes, absolute);
        Arrays.fill(relatives, relative);
        return new Tolerance(absolutes, relatives, time);
    }

    /** The number of primary equations. */
    public int dimension() {
        return absolute.length;
    }

    /** Whether the components differ in their tolerances, so that some may be exempt. */
    public boolean isUneven() {
        return uneven;
    }

    boolean matches(int dimension, double absoluteOfAll, double relativeOfAll) {
        boolean same = dimension == absolute.length;
        for (int i = 0; same && i < dimension; i++) {
            same = absolute[i] == absoluteOfAll && relative[i] == relativeOfAll;
        }
        return same;
    }

    boolean matches(double[] absolutes, double[] relatives) {
        return Arrays.equals(absolute, absolutes) && Arrays.equals(relative, relatives);
    }

    public boolean isSameAs(Tolerance other) {
        return other == this || matches(other.absolute, other.relative);
    }

    /** The error allowed in a component of the given magnitude. */
    public double scale(int component, double magnitude) {
        double asked = absolute[component] + relative[component] * magnitude;
        double floor = ROUND_OFF * magnitude + LEAST_SCALE;
        return asked > floor ? asked : floor;
    }

    /** Sets each weight to the reciprocal of the {@link #scale} at its magnitude, in a loop that is vectorized. */
    public void weigh(double[] magnitudes, double[] weights) {
        for (int i = 0; i < weights.length; i++) {
            double magnitude = magnitudes[i];
            weights[i] = 1 / Math.max(absolute[i] + relative[i] * magnitude, ROUND_OFF * magnitude + LEAST_SCALE);
        }
    }

    /** The tightest relative tolerance that is not zero, or 1. */
    public double tightestRelative() {
        double tightest = 1;
        for (double share : relative) {
            tightest = share > 0 && share < tightest ? share : tightest;
        }
        return Math.max(tightest, ROUND_OFF);
    }

    /**
     * Refuses tolerances that no arithmetic could meet in any component of a state. An absolute one alone is never
     * refused: beside a large component, it means "as well as can be".
     */
    public void requireFeasible(double[] state, double time) {
        for (int i = 0; i < absolute.length; i++) {
            if (relative[i] == 0 || absolute[i] >= (ABSURD - relative[i]) * Math.abs(state[i])) {
                return;
            }
        }
        throw Message.BAD_TOLERANCE.badInput(0, time, absolute[0], relative[0]);
    }

    /** The tolerances of the first so many components of a state. */
    public double[] scales(double[] state, int count) {
        double[] scales = new double[count];
        for (int i = 0; i < count; i++) {
            scales[i] = scale(i, Math.abs(state[i]));
        }
        return scales;
    }
}
