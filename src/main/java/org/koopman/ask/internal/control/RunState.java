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

    /** Whether the run stands at the end of the latest step, and nothing can have changed the equations. */
    boolean isUnbroken();

    /** The length of the current call of the integrator. */
    double callLength();

    /** The guard against crossing zero. */
    ZeroCrossings crossings();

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

    /** The time that the run is expected to go on for. One that has carried on may well do so for as long again. */
    default double horizon() {
        return remaining() + (span() - callLength());
    }

    /** The longest step that the user's settings and calls allow. */
    default double room() {
        return Math.min(settings().maxStep(), callLength());
    }

    /** The pace, as the user's safety factor changes it. */
    default double safePace() {
        return budget().pace() * settings().safety() / Settings.USUAL_SAFETY;
    }
}
