package org.koopman.ask.internal.run;

import org.koopman.ask.internal.control.Neighborhood;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.PowerSeries;

/** The step of length zero that is left when an event resets at the final time. Step handlers await it as the last. */
final class ZeroStep implements Neighborhood {
    private final RunState run;
    private Expansion tangent;

    ZeroStep(RunState run) {
        this.run = run;
    }

    @Override
    public Step advance() {
        double[] rate = run.rate();
        Step step = new Step(this, rate.length);
        step.cover(run.time(), run.time());
        double[][] coefficients = new double[rate.length][];
        for (int i = 0; i < rate.length; i++) {
            coefficients[i] = new double[] {run.state()[i], rate[i]};
            step.state()[i] = run.state()[i];
        }
        tangent = new PowerSeries(run.time(), 1, 0, coefficients);
        return step;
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
