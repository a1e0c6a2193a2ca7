package org.koopman.ask.internal.run;

import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.step.Path;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;

/** The step of length zero that is left when an event resets at the final time. Step handlers await it as the last. */
final class ZeroStep implements Path {
    private final Expansion tangent;

    /** Leaves the step in a trial. */
    ZeroStep(Position start, Trial trial) {
        double[] rate = start.rate();
        trial.cover(start.time(), start.time());
        trial.hasRate = false;
        double[][] coefficients = new double[rate.length][];
        for (int i = 0; i < rate.length; i++) {
            coefficients[i] = new double[] {start.state[i], rate[i]};
            trial.state[i] = start.state[i];
        }
        tangent = new PowerSeries(start.time(), 1, 0, coefficients);
    }

    @Override
    public Expansion expansion() {
        return tangent;
    }

    @Override
    public int order() {
        return 1;
    }
}
