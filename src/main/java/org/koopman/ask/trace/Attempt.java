package org.koopman.ask.trace;

/**
 * One attempt at a step, as a listener set with {@code setAttemptListener} is told of it. An instance never changes, so
 * it may be kept. This interface is not for users to implement, and a later release may add to it and to its enums.
 *
 * @since 1.4.0
 */
public interface Attempt {
    /** The schemes that take steps. */
    enum Scheme {
        /** The Taylor series of the Koopman generator, in a box. */
        SERIES,
        /** Lobatto collocation with no Jacobian, in a plain tube. */
        LOBATTO,
        /** Radau collocation with a Jacobian, in a stiff tube. */
        RADAU
    }

    /** The ways in which an attempt ends. */
    enum Outcome {
        /** The step stands, though a handler may still cut it short, by an event or by changing the equations. */
        ACCEPTED,
        /** Its estimated error was above the tolerances. */
        ERROR_TOO_LARGE,
        /** The iteration for its path did not converge, or passed over a growing mode. */
        NOT_CONVERGED,
        /** The equations threw or returned NaN at one of its points. */
        OUTSIDE_DOMAIN,
        /** A call of the equations on its path contradicted the path, as at the switch of an input. */
        FAILED_CHECK,
        /** It carried a component across zero where the equations do not. */
        FALSE_CROSSING,
        /** A Jacobian, or a pair of a position and its velocity, proved out of date. */
        OUTDATED,
        /** A box spent calls on samples of the equations, and then left the step to a tube. */
        DECLINED
    }

    /** What can bound the length of an attempt. */
    enum Bound {
        /** The tolerances. */
        ACCURACY,
        /** The convergence of the sweeps, which a fast mode slows down. */
        CONVERGENCE,
        /** The longest time for which the equations may go uncalled, so that no input is missed. */
        WATCH,
        /** A growing mode, which a longer stiff step would damp. */
        GROWING_MODE,
        /** The limit on how fast steps grow, or the caution of a first step. */
        GROWTH,
        /** The failure of a longer attempt. */
        REJECTION,
        /** A time at which the equations were seen to switch, or at which a longer attempt failed its check. */
        SWITCH,
        /** The final time of the call. */
        FINAL_TIME,
        /** The maximal step. */
        MAXIMAL_STEP,
        /** The minimal step, or the resolution of the time, which allows no shorter attempt. */
        MINIMAL_STEP
    }

    /**
     * Names the scheme.
     *
     * @return the scheme that made the attempt
     */
    Scheme getScheme();

    /**
     * Gets the start.
     *
     * @return the time at which the attempt starts
     */
    double getStart();

    /**
     * Gets the length.
     *
     * @return the length without a sign, or 0 if no step was tried
     */
    double getLength();

    /**
     * Counts the calls of the equations. Those that the host library makes by itself are not counted. Those for the
     * slices in which handlers see a step count with the next attempt, and so not at all after the last.
     *
     * @return the calls since the attempt before, in the same {@code integrate}
     */
    long getCalls();

    /**
     * Tells how the attempt ended.
     *
     * @return the outcome
     */
    Outcome getOutcome();

    /**
     * Tells why the attempt was no longer.
     *
     * @return what bounded its length
     */
    Bound getBound();
}
