package org.koopman.ask.internal.guard;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Norm;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Tube;

/**
 * Locates an input that switches, by bisection, so that one step can end just before the switch and the next start just
 * after it. The calls move only the time and the clocks: those components whose derivative is constant.
 */
final class SwitchLocator {
    /** The share of a change that stays in one half of an interval if it is a jump. A smooth one leaves 0.5. */
    private static final double SHARP = 0.75;
    /** A switch is located until what is left moves the state by this share of the tolerance. */
    private static final double NEGLIGIBLE = 0.01;

    private final Field field;
    private final Position start;
    private final Limits limits;
    /** The derivatives at the two ends of an interval, and at its middle. */
    private final double[][] rates;
    private final double[] state;
    private double[] clocks;

    SwitchLocator(Field field, Position start, Limits limits) {
        this.field = field;
        this.start = start;
        this.limits = limits;
        rates = Vectors.matrix(3, start.state.length);
        state = new double[start.state.length];
    }

    /** Looks for a jump from the start of a tube's trial up to a time. One that is found becomes the waypoint. */
    boolean locate(Tube tube, Norm norm, double limit) {
        Vectors.copy(start.rate(), rates[0]);
        findClocks(tube);
        if (!call(limit, rates[1])) {
            return false;
        }
        double[] ends = {start.rateTime(), limit};
        double finest = 2 * Settings.resolution(Math.max(Math.abs(start.time()), Math.abs(limit)));
        double change = norm.distance(rates[0], rates[1]);
        double width = start.direction * (ends[1] - ends[0]);
        boolean halved = false;
        for (; width > finest && width * change > NEGLIGIBLE; width /= 2) {
            double middle = ends[0] + (ends[1] - ends[0]) / 2;
            double kept = halve(ends, middle, norm);
            if (SHARP * kept > change) {
                // The middle differs from both ends, as it does within a pulse.
                limits.peer.watch.revisit(middle);
                return false;
            }
            if (!(kept >= SHARP * change)) {
                return false;
            }
            change = kept;
            halved = true;
        }
        // What switches back at once is no input, but chatter.
        if (!halved || start.isAtSwitch() && ends[0] == start.rateTime()) {
            return false;
        }
        if (ends[0] != start.time()) {
            limits.setWaypoint(ends[0]);
        }
        start.expectSwitch(ends[0], ends[1], clocks);
        limits.peer.watch.observeSwitch(ends[0], ends[1]);
        return true;
    }

    /** Finds the derivative of each clock, and takes 0 for the other components. */
    private void findClocks(Tube tube) {
        clocks = new double[state.length];
        for (int i = 0; i < clocks.length; i++) {
            // The start counts too: a rate that is constant only after it has passed a threshold of the state.
            clocks[i] = rates[0][i];
            for (int node = 0; node < tube.nodes() && clocks[i] != 0; node++) {
                clocks[i] = tube.nodeRate(node, i) == clocks[i] ? clocks[i] : 0;
            }
        }
    }

    private boolean call(double time, double[] rate) {
        Vectors.step(start.state, time - start.time(), clocks, state);
        return field.trial(Purpose.CHECK, time, state, rate);
    }

    /** Keeps the half of an interval over which the derivative changes more, and returns that change. */
    private double halve(double[] ends, double middle, Norm norm) {
        if (!call(middle, rates[2])) {
            return Double.NaN;
        }
        double early = norm.distance(rates[0], rates[2]);
        double late = norm.distance(rates[2], rates[1]);
        int side = early >= late ? 1 : 0;
        ends[side] = middle;
        Vectors.copy(rates[2], rates[side]);
        return Math.max(early, late);
    }
}
