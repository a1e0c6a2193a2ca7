package org.koopman.ask.internal.run;

import org.koopman.ask.internal.control.Checks;
import org.koopman.ask.internal.control.Counters;
import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Settings;
import org.koopman.ask.internal.control.StepBounds;
import org.koopman.ask.internal.control.Watch;
import org.koopman.ask.internal.control.ZeroCrossings;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;

/** The time and the state of a run, with the derivative there. */
final class Position implements RunState {
    private final Field field;
    private final Settings settings;
    private final Counters counters = new Counters();
    private final ErrorBudget budget;
    private final StepBounds bounds = new StepBounds(this);
    private final Checks checks;
    private final Watch.Switches switches = new Watch.Switches();
    private final double origin;
    private final double direction;
    private final double[] state;
    private final double[] rate;
    private double time;
    private double end;
    /** The time that earlier calls have covered. */
    private double past;
    private Watch watch;
    private ZeroCrossings crossings;
    /** The time at which the derivative was taken, or NaN if it has not been. */
    private double rateTime = Double.NaN;
    private double[] fallback;
    private boolean broken;

    Position(Field field, Settings settings, double time, double[] state, double end) {
        this.field = field;
        this.settings = settings;
        this.time = time;
        this.state = state.clone();
        origin = time;
        direction = end < time ? -1 : 1;
        rate = new double[state.length];
        budget = new ErrorBudget(0, settings.tolerance().dimension());
        checks = new Checks(this);
        beginCall(end);
    }

    /** Begins a call that ends at a time. */
    void beginCall(double newEnd) {
        past = Math.abs(time - origin);
        end = newEnd;
        watch = new Watch(this, switches);
        crossings = new ZeroCrossings(this, settings.tolerance().dimension());
        bounds.clearWaypoint();
    }

    /** Takes the derivative from elsewhere, if it is sound. */
    void supplyRate(double[] given) {
        if (bounds.rateTime() == time && Vectors.firstNonFinite(given) < 0) {
            Vectors.copy(given, rate);
            rateTime = time;
            field.remember(time, state, rate);
        }
    }

    /** Moves on. The fallback stands in if the new state proves to lie outside the domain, and may be null. */
    void moveTo(double newTime, double[] newState, double[] newFallback) {
        time = newTime;
        Vectors.copy(newState, state);
        fallback = newFallback;
        rateTime = Double.NaN;
        broken = false;
        bounds.advance();
    }

    /** Records that the equations may have changed here, and the state too. */
    void observeBreak() {
        broken = true;
        rateTime = Double.NaN;
        bounds.clearWaypoint();
    }

    @Override
    public boolean isUnbroken() {
        return !broken && bounds.rateTime() == time;
    }

    @Override
    public double horizon() {
        return remaining() + past;
    }

    @Override
    public Watch watch() {
        return watch;
    }

    @Override
    public Checks checks() {
        return checks;
    }

    @Override
    public ZeroCrossings crossings() {
        return crossings;
    }

    @Override
    public double[] rate() {
        double when = bounds.rateTime();
        if (rateTime != when) {
            if (!field.trial(Purpose.START, when, bounds.rateState(), rate)) {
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
