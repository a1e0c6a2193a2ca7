package org.koopman.ask.internal.peer;

import static org.koopman.ask.internal.linear.Scalars.eighthRoot;
import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

/**
 * The pace is the step that Dormand and Prince's 8(5,3) pair would take for accuracy alone. These formulas estimate it
 * from the solution. No step is ever taken with that method.
 */
public final class Pace {
    /** The widest gap between that method's stages, as a share of its step. */
    public static final double GAP = 0.27;
    /** That method is stable up to about this h |lambda|. Past it, a system is stiff and the pace is not its step. */
    public static final double STABLE = 6;
    /** A first probe moves the state by this share of its size. With no size to go by, it lasts the next time. */
    public static final double PROBE = 0.01;
    public static final double BLIND = 1e-6;

    /** The eighth Taylor term over one pace, in tolerances. Measured on orbits, oscillators and kinetics. */
    private static final double EIGHTH_TERM = 45;
    /** A typical nonlinear solution has a pace of (TYPICAL times the relative accuracy)^(1/8) of its time scale. */
    private static final double TYPICAL = 200 * EIGHTH_TERM;
    /** Motion below this many allowed errors in a step counts as rest when the solution's own rate is judged. */
    private static final double REST = 300;

    private Pace() {
    }

    /**
     * The pace, as a multiple of some step, from the norms in tolerances of the solution's Taylor terms over
     * that step. Like the pair's own estimate it extrapolates from terms 4 and 6; their neighbors cover chance zeros.
     */
    public static double of(double third, double fourth, double fifth, double sixth, double seventh) {
        double low = max(fourth * fourth, third * fifth);
        double high = max(sixth * sixth, fifth * seventh);
        return high > 0 && low > 0 ? eighthRoot(Math.sqrt(max(low, high)) * (EIGHTH_TERM / high))
                : Double.POSITIVE_INFINITY;
    }

    /** A guess from the norms of the state and two derivatives: a smooth swing, at the fastest rate they suggest. */
    public static double guess(double size, double speed, double acceleration) {
        double swing = Math.max(speed, Math.sqrt(acceleration * Math.max(size, 1)));
        double rate = Math.max(acceleration / swing, size > 1 ? speed / size / 2 : 0);
        return rate > 0 ? eighthRoot(TYPICAL * rate / swing) / rate : Double.POSITIVE_INFINITY;
    }

    /** A typical solution's pace at a relative tolerance, as a share of its time scale. */
    static double share(double relativeTolerance) {
        return min(1, eighthRoot(TYPICAL * relativeTolerance));
    }

    /** The reciprocal of the solution's time scale, per step, from its first and third Taylor terms. */
    public static double ownRate(double first, double third, double allowed) {
        return Math.sqrt(6 * third / (first + REST * allowed));
    }
}
