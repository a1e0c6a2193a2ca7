package org.koopman.ask.internal.tube;

import java.util.Arrays;
import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.StepBounds;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Finds inputs that come and go, by calls at new times and an unchanged state. Stiffness keeps DP853's steps short, so
 * it sees every dose, where a stiff step of ours could pass over it. An input that switches is located by bisection, so
 * that one step can end just before the switch and the next start just after it.
 */
final class InputProbe {
    /** What a step says of the solution between its nodes. */
    interface Path {
        /** Writes the state and its derivative at a time in the step. */
        void evaluate(double time, double[] state, double[] rate);

        /** The error, in tolerances, that a defect in the derivative would leave over the step. */
        double effect(double[] defect);
    }

    /** The longest gap between calls, as a share of the span, and the shortest that an input can ask for. */
    private static final double WIDEST = 1.0 / 128;
    private static final double FINEST = 1.0 / 65_536;
    /** The share of a change that stays in one half of an interval if it is a jump. A smooth one leaves 0.5. */
    private static final double SHARP = 0.75;
    /** A switch is located until what is left moves the state by this share of the allowed error. */
    private static final double NEGLIGIBLE = 0.01;
    /** The defect of a path within the tolerances has an effect of up to this many. */
    private static final double OWN_DEFECT = 2;

    private final RunState run;
    /** The derivatives at the two ends of an interval, and at its middle. */
    private final double[][] rates;
    private final double[] state;
    private double inputGap = Double.POSITIVE_INFINITY;
    private double latestSwitch;

    InputProbe(RunState run) {
        this.run = run;
        rates = Vectors.matrix(3, run.dimension());
        state = new double[run.dimension()];
        latestSwitch = run.origin();
    }

    /** The longest gap between calls in a stiff step, where DP853 would be stable up to the given step. */
    double gap(double stable) {
        if (run.settings().autonomous()) {
            return Double.POSITIVE_INFINITY;
        }
        double wanted = Math.max(FINEST * run.span(), Math.min(WIDEST * run.span(), inputGap));
        return Math.max(wanted, Pace.GAP * Math.min(stable, run.budget().pace()));
    }

    /**
     * Fills the time between two nodes with probes, and tells whether they show nothing that the path lacks. Otherwise
     * a waypoint makes the next attempt meet it.
     *
     * @param node a state at which the equations were called at the later time, and {@code rate} the result
     */
    boolean isClear(double from, double to, double gap, double[] node, double[] rate, Path path) {
        double parts = Math.ceil(Math.abs(to - from) / gap);
        boolean varies = false;
        for (int k = 1; k < parts; k++) {
            double time = from + (to - from) * k / parts;
            varies = varies || !run.field().trial(Purpose.CHECK, time, node, rates[0])
                    || !Arrays.equals(rates[0], rate);
            if (varies && !follows(path, time)) {
                if (!locateSwitch(time)) {
                    inputGap = Math.min(inputGap, gap / 2);
                    run.bounds().setWaypoint(time);
                }
                return false;
            }
        }
        return true;
    }

    private boolean follows(Path path, double time) {
        path.evaluate(time, state, rates[1]);
        if (!run.field().trial(Purpose.CHECK, time, state, rates[0])) {
            // The path may graze the edge of the domain, and the nodes have vouched for it.
            return true;
        }
        Vectors.step(rates[0], -1, rates[1], rates[0]);
        return path.effect(rates[0]) <= OWN_DEFECT;
    }

    /** Looks for a jump of the equations in time, from the start of the step on. The bounds are told of one. */
    boolean locateSwitch(double limit) {
        if (run.settings().autonomous() || !run.field().trial(Purpose.CHECK, limit, run.state(), rates[1])) {
            return false;
        }
        System.arraycopy(run.rate(), 0, rates[0], 0, state.length);
        double[] ends = {run.bounds().rateTime(), limit};
        double finest = 2 * StepBounds.resolution(Math.max(Math.abs(run.time()), Math.abs(limit)));
        double change = run.budget().distance(rates[0], rates[1]);
        double width = run.direction() * (ends[1] - ends[0]);
        boolean halved = false;
        for (; width > finest && width * change > NEGLIGIBLE * run.budget().allowed(); width /= 2) {
            double kept = halve(ends);
            if (!(kept >= SHARP * change && SHARP * kept <= change)) {
                return false;
            }
            change = kept;
            halved = true;
        }
        if (halved) {
            run.bounds().expectSwitch(ends[0], ends[1]);
            double length = run.direction() * (ends[0] - latestSwitch);
            inputGap = length > 0 ? Math.min(inputGap, length / 2) : inputGap;
            latestSwitch = ends[1];
        }
        return halved;
    }

    /** Keeps the half of an interval over which the derivative changes more, and returns that change. */
    private double halve(double[] ends) {
        double middle = ends[0] + (ends[1] - ends[0]) / 2;
        if (!run.field().trial(Purpose.CHECK, middle, run.state(), rates[2])) {
            return Double.NaN;
        }
        double early = run.budget().distance(rates[0], rates[2]);
        double late = run.budget().distance(rates[2], rates[1]);
        int side = early >= late ? 1 : 0;
        ends[side] = middle;
        System.arraycopy(rates[2], 0, rates[side], 0, state.length);
        return Math.max(early, late);
    }
}
