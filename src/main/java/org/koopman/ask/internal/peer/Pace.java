package org.koopman.ask.internal.peer;

import static org.koopman.ask.internal.linear.Scalars.eighthRoot;
import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

/**
 * The pace is the step that Dormand and Prince's 8(5,3) pair, DP853, would take for accuracy alone. These formulas
 * estimate it from the solution, and hold the other facts about that method. No step is ever taken with it.
 */
public final class Pace {
    /** The widest gap between its stages, as a share of its step. */
    static final double GAP = 0.27;
    /** It is stable while h |lambda| stays below about this. Past that, stability and not the pace sets its step. */
    static final double STABLE = 6;
    /** Its first probe moves the state by this share of its size. For a state of zeros, it lasts the next time. */
    static final double PROBE = 0.01;
    static final double BLIND = 1e-6;

    /** Over one of its steps, the solution's eighth Taylor term is this many tolerances, on orbits and in kinetics. */
    private static final double EIGHTH_TERM = 45;
    /** On a typical nonlinear solution, its step is (this times the relative tolerance)^(1/8) of the time scale. */
    private static final double TYPICAL = 200 * EIGHTH_TERM;
    /**
     * So many allowed errors are added to a step's motion before the third Taylor term is compared with it. Without
     * them, the ripple of a solution at rest would pass for a fast motion of its own.
     */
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

    /** The widest gap between the stages of a step. */
    public static double gapOf(double step) {
        return GAP * step;
    }

    /** The longest stable step for a mode of some rate. Given a step instead, it is the fastest stable rate. */
    public static double stableLimit(double rate) {
        return STABLE / rate;
    }

    /** The length of a first probe, from the norms of the state and its derivative, and the time that is left. */
    public static double probe(double size, double speed, double remaining) {
        return size > 1 && speed > 0 ? PROBE * size / speed : BLIND * Math.min(1, remaining);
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
