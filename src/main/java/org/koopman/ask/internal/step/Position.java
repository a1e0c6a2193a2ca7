package org.koopman.ask.internal.step;

import java.util.Arrays;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Settings;

/** Where a run stands, and so where its next step starts. Schemes only read it. */
public final class Position {
    /** A component that is kept from crossing zero keeps this share of its overshoot, so that it can grow again. */
    public static final double REMNANT = 1e-3;

    /** 1 forwards in time and -1 backwards. */
    public final double direction;
    /** The state. Not to be written. */
    public final double[] state;

    private final Field field;
    private final double[] rate;
    /** For each primary component, whether the equations have been seen to carry it down across zero, and up. */
    private final boolean[] crosses;
    private double time;
    private boolean hasRate;
    private boolean broken;
    /** The equations switch between these two times, which are as good as one. */
    private double beforeSwitch = Double.NaN;
    private double afterSwitch;
    /** The derivatives of the clocks among the components, which pass the switch along with the time. */
    private double[] clockRates;

    /** The start of a run. */
    public Position(Field field, double time, double[] state, double direction) {
        this.field = field;
        this.time = time;
        this.state = state.clone();
        this.direction = direction;
        rate = new double[state.length];
        crosses = new boolean[2 * field.primaryDimension()];
    }

    public double time() {
        return time;
    }

    /** The derivative: that at the end of the latest step, or else called for on first use. Not to be written. */
    public double[] rate() {
        if (!hasRate) {
            callForRate();
        }
        return rate;
    }

    private void callForRate() {
        double[] point = state;
        if (isAtSwitch()) {
            point = new double[state.length];
            Vectors.step(state, afterSwitch - beforeSwitch, clockRates, point);
        }
        field.evaluate(Purpose.START, rateTime(), point, rate);
        hasRate = true;
    }

    /** The time for the derivative: just after a switch, if the run stands at one. */
    public double rateTime() {
        return isAtSwitch() ? afterSwitch : time;
    }

    public boolean isAtSwitch() {
        return time == beforeSwitch;
    }

    /** Whether a switch lies between two times that the clock can hardly tell apart. */
    public boolean switchesBetween(double from, double to) {
        return from == beforeSwitch && to == afterSwitch && Math.abs(to - from) <= 2 * Settings.resolution(to);
    }

    /** Whether nothing can have changed the state or the equations since the latest step. */
    public boolean isUnbroken() {
        return !broken && !isAtSwitch();
    }

    /** Whether a component may go from one value to another. Zero itself counts as positive. */
    public boolean mayMove(int component, double from, double to) {
        // The signs of many oscillations defeat branch prediction, so the two usual cases are told without them.
        return state.length >= Vectors.WIDE && (crosses[2 * component] & crosses[2 * component + 1] || from * to > 0)
                || (from < 0 ? !(to > 0) || crosses[2 * component + 1] : !(to < 0) || crosses[2 * component]);
    }

    /** Records that the equations carry a component across zero from its present side. */
    public void allowCrossing(int component) {
        crosses[2 * component + (state[component] < 0 ? 1 : 0)] = true;
    }

    /** The value for a component that must not go from one value across zero to another. */
    public static double shortOfZero(double from, double to) {
        return Math.copySign(REMNANT * Math.min(Math.abs(from), Math.abs(to)), -to);
    }

    /** Moves on, to a point whose derivative may be known and is null otherwise. */
    public void moveTo(double newTime, double[] newState, double[] newRate) {
        time = newTime;
        Vectors.copy(newState, state);
        hasRate = newRate != null && !isAtSwitch();
        if (hasRate) {
            Vectors.copy(newRate, rate);
        }
        broken = false;
    }

    /** Takes the derivative from a host that has called for it anyway, if it is sound. */
    public void supplyRate(double[] given) {
        if (!isAtSwitch() && Vectors.firstNonFinite(given) < 0) {
            Vectors.copy(given, rate);
            hasRate = true;
            field.remember(time, state, rate);
        }
    }

    /** Records that the equations may have changed here, and the state too. */
    public void observeBreak() {
        broken = true;
        hasRate = false;
        Arrays.fill(crosses, false);
    }

    /** Forgets a switch here that the clock can resolve and that is wider than a step. It is a smooth onset. */
    public void dropSwitchWiderThan(double length) {
        double width = Math.abs(afterSwitch - beforeSwitch);
        if (isAtSwitch() && width > length && width > 4 * Settings.resolution(time)) {
            beforeSwitch = Double.NaN;
            hasRate = false;
            broken = true;
        }
    }

    /** Has the step that starts at one time take its derivative at another, just after a switch. */
    public void expectSwitch(double before, double after, double[] clocks) {
        beforeSwitch = before;
        afterSwitch = after;
        clockRates = clocks;
        hasRate &= !isAtSwitch();
    }
}
