package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.StepBounds;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Locates an input that switches, by bisection, so that one step can end just before the switch and the next start just
 * after it. The calls move only the time and the clocks: those components whose derivative is constant.
 */
final class SwitchLocator {
    /** The share of a change that stays in one half of an interval if it is a jump. A smooth one leaves 0.5. */
    private static final double SHARP = 0.75;
    /** A switch is located until what is left moves the state by this share of the tolerance. */
    private static final double NEGLIGIBLE = 0.01;

    private final RunState run;
    /** The derivatives at the two ends of an interval, and at its middle. */
    private final double[][] rates;
    private final double[] state;
    private double[] clocks;

    SwitchLocator(RunState run) {
        this.run = run;
        rates = Vectors.matrix(3, run.dimension());
        state = new double[run.dimension()];
    }

    /** Looks for a jump from the start of the step up to a time. The bounds and the watch are told of one. */
    boolean locate(double limit, double[] constantRates) {
        Vectors.copy(run.rate(), rates[0]);
        clocks = constantRates;
        if (!call(limit, rates[1])) {
            return false;
        }
        double[] ends = {run.bounds().rateTime(), limit};
        double finest = 2 * StepBounds.resolution(Math.max(Math.abs(run.time()), Math.abs(limit)));
        double change = run.budget().distance(rates[0], rates[1]);
        double width = run.direction() * (ends[1] - ends[0]);
        boolean halved = false;
        for (; width > finest && width * change > NEGLIGIBLE; width /= 2) {
            double middle = ends[0] + (ends[1] - ends[0]) / 2;
            double kept = halve(ends, middle);
            if (SHARP * kept > change) {
                // The middle differs from both ends, as it does within a pulse.
                run.watch().revisit(middle);
                return false;
            }
            if (!(kept >= SHARP * change)) {
                return false;
            }
            change = kept;
            halved = true;
        }
        // What switches back at once is no input, but chatter.
        halved &= ends[0] != run.bounds().rateTime() || ends[0] == run.time();
        if (halved) {
            run.bounds().expectSwitch(ends[0], ends[1], clocks);
            run.watch().observeSwitch(ends[0], ends[1]);
        }
        return halved;
    }

    private boolean call(double time, double[] rate) {
        Vectors.step(run.state(), time - run.time(), clocks, state);
        return run.field().trial(Purpose.CHECK, time, state, rate);
    }

    /** Keeps the half of an interval over which the derivative changes more, and returns that change. */
    private double halve(double[] ends, double middle) {
        if (!call(middle, rates[2])) {
            return Double.NaN;
        }
        double early = run.budget().distance(rates[0], rates[2]);
        double late = run.budget().distance(rates[2], rates[1]);
        int side = early >= late ? 1 : 0;
        ends[side] = middle;
        Vectors.copy(rates[2], rates[side]);
        return Math.max(early, late);
    }
}
