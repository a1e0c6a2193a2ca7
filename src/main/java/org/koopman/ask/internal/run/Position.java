package org.koopman.ask.internal.run;

import org.koopman.ask.internal.control.Counters;
import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Settings;
import org.koopman.ask.internal.control.StepBounds;
import org.koopman.ask.internal.control.ZeroCrossings;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;

/** The time and the state of a run, with the derivative there. */
final class Position implements RunState {
    private final Field field;
    private final Settings settings;
    private final Counters counters;
    private final ErrorBudget budget;
    private final StepBounds bounds = new StepBounds(this);
    private final double origin;
    private final double direction;
    private final double end;
    private final double[] state;
    private final double[] rate;
    private double time;
    /** The time at which the derivative was taken, or NaN if it has not been. */
    private double rateTime = Double.NaN;
    private double[] fallback;
    private final ZeroCrossings crossings;
    private boolean reset;
    private boolean jumped;

    Position(Field field, Settings settings, Counters counters, double time, double[] state, double end) {
        this.field = field;
        this.settings = settings;
        this.counters = counters;
        this.time = time;
        this.state = state.clone();
        this.end = end;
        origin = time;
        direction = end < time ? -1 : 1;
        rate = new double[state.length];
        budget = new ErrorBudget(0, settings.tolerance().dimension());
        crossings = new ZeroCrossings(this, settings.tolerance().dimension());
        bounds.clearWaypoint();
    }

    /** Moves on. The fallback stands in if the new state proves to lie outside the domain, and may be null. */
    void moveTo(double newTime, double[] newState, double[] newFallback) {
        time = newTime;
        System.arraycopy(newState, 0, state, 0, state.length);
        fallback = newFallback;
        rateTime = Double.NaN;
        reset = false;
        jumped = false;
        bounds.advance();
    }

    /** Records that an event has reset the derivative here, and maybe the state. */
    void observeReset(boolean moved) {
        reset = true;
        jumped = moved;
        fallback = null;
        bounds.clearWaypoint();
    }

    @Override
    public boolean isUnbroken() {
        return !reset && bounds.rateTime() == time;
    }

    @Override
    public boolean hasJumped() {
        return jumped;
    }

    @Override
    public double callLength() {
        return span();
    }

    @Override
    public ZeroCrossings crossings() {
        return crossings;
    }

    @Override
    public double[] rate() {
        double when = bounds.rateTime();
        if (rateTime != when) {
            if (!field.trial(Purpose.START, when, state, rate)) {
                if (fallback == null) {
                    throw field.fault();
                }
                System.arraycopy(fallback, 0, state, 0, state.length);
                field.evaluate(Purpose.START, when, state, rate);
            }
            rateTime = when;
            fallback = null;
        }
        return rate;
    }

    @Override
    public double time() {
        return time;
    }

    @Override
    public double end() {
        return end;
    }

    @Override
    public double direction() {
        return direction;
    }

    @Override
    public double origin() {
        return origin;
    }

    @Override
    public double[] state() {
        return state;
    }

    @Override
    public Field field() {
        return field;
    }

    @Override
    public Settings settings() {
        return settings;
    }

    @Override
    public ErrorBudget budget() {
        return budget;
    }

    @Override
    public StepBounds bounds() {
        return bounds;
    }

    @Override
    public Counters counters() {
        return counters;
    }
}
