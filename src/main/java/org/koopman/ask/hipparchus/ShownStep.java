package org.koopman.ask.hipparchus;

import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.run.Run;

/** The dense output of a step for Hipparchus. It is built only if someone reads inside the step, or may do so later. */
final class ShownStep {
    /** The run while the step is being shown, and then null. */
    private Run run;
    /** Whether an event can end the step early, so that what is read inside it must pass the guard of signs. */
    private final boolean events;
    private Expansion expansion;

    /** The step that a run has just taken. */
    ShownStep(Run run, boolean events) {
        this.run = run;
        this.events = events;
    }

    /** A step that was stored. */
    ShownStep(Expansion expansion) {
        this(null, false);
        this.expansion = expansion;
    }

    Expansion expansion() {
        expansion = expansion == null ? run.get() : expansion;
        return expansion;
    }

    /** Writes the state and its derivative at a time. */
    void evaluate(double time, double[] state, double[] rate) {
        expansion().evaluate(time, state, rate);
        if (events && run != null) {
            run.keepSigns(time, state);
        }
    }

    /** Lets go of the run, and first builds the output if someone may have kept the step. */
    void release(boolean kept) {
        expansion = kept ? expansion() : expansion;
        run = null;
    }
}
