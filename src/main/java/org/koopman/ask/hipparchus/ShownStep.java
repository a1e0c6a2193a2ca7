package org.koopman.ask.hipparchus;

import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.SignKeeper;
import org.koopman.ask.internal.run.Run;

/** The dense output of a step for Hipparchus, whose handlers may keep it after the run has moved on. */
final class ShownStep {
    final Expansion expansion;
    /** The run's guard of signs while the step is being shown, if an event can end it early. Otherwise null. */
    private SignKeeper signs;

    /** The step that a run has just taken. */
    ShownStep(Run run, boolean events) {
        expansion = run.get();
        signs = events ? run : null;
    }

    /** A step that was stored. */
    ShownStep(Expansion expansion) {
        this.expansion = expansion;
    }

    /** Writes the state and its derivative at a time. */
    void evaluate(double time, double[] state, double[] rate) {
        expansion.evaluate(time, state, rate);
        if (signs != null) {
            signs.keepSigns(time, state);
        }
    }

    /** Lets go of the run. */
    void release() {
        signs = null;
    }
}
