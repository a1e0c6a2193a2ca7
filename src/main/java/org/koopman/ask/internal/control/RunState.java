package org.koopman.ask.internal.control;

import org.koopman.ask.internal.field.Field;

/** Where a run stands, as its neighborhoods may read it. Only the run itself moves the time and the state. */
public interface RunState {
    /** The time that has been reached. */
    double time();

    /** The final time, which may be infinite. */
    double end();

    /** 1 forwards in time and -1 backwards. */
    double direction();

    /** The state that has been reached. Not a copy, and not to be written. */
    double[] state();

    /** The derivative there: that at the end of the latest step, or else evaluated on demand. Not a copy either. */
    double[] rate();

    /** Evaluates it anew if it is older than the handlers' latest turn, and tells whether they have changed it. */
    boolean hasChanged();

    /** Whether the run stands at the end of the latest step, and nothing can have changed the equations. */
    boolean isUnbroken();

    /** The time that the run is expected to go on for. One that has carried on may well do so for as long again. */
    double horizon();

    /** How long the equations may go unseen. */
    Watch watch();

    /** The checks that see to that. */
    Checks checks();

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

    /** The longest step that the user's settings and calls allow. */
    default double room() {
        return Math.min(settings().maxStep(), watch().callLength());
    }

    /** The pace, as the user's safety factor changes it. */
    default double safePace() {
        return budget().pace() * settings().safety() / Settings.USUAL_SAFETY;
    }
}
