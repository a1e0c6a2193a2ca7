package org.koopman.ask.internal.control;

import org.koopman.ask.internal.field.Field;

/** Where a run stands, as its neighborhoods may read it. Only the run itself moves the time and the state. */
public interface RunState {
    /** The time that has been reached. */
    double time();

    /** The final time. */
    double end();

    /** 1 forwards in time and -1 backwards. */
    double direction();

    /** The time at which the run began. */
    double origin();

    /** The state that has been reached. Not a copy, and not to be written. */
    double[] state();

    /** The derivative there, which is evaluated on demand and so after the handlers have run. Not a copy either. */
    double[] rate();

    /** The equations. */
    Field field();

    /** What the user has asked for. */
    Settings settings();

    /** The budget of the primary equations. */
    ErrorBudget budget();

    /** What bounds the next step. */
    StepBounds bounds();

    /** The counts of what has happened. */
    Counters counters();

    /** The number of equations, secondary ones included. */
    default int dimension() {
        return state().length;
    }

    /** The time that is left. */
    default double remaining() {
        return Math.abs(end() - time());
    }

    /** The length of the whole run. */
    default double span() {
        return Math.abs(end() - origin());
    }

    /** The pace, as the user's safety factor changes it. */
    default double safePace() {
        return budget().pace() * settings().safety() / Settings.USUAL_SAFETY;
    }
}
