package org.koopman.ask.internal.run;

import java.util.Arrays;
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
    private final ZeroCrossings crossings;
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
    /** The time at which the derivative was taken, or NaN if it has not been. */
    private double rateTime = Double.NaN;
    /** Whether it was taken before the handlers saw the latest step. */
    private boolean inherited;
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
        crossings = new ZeroCrossings(this, settings.tolerance().dimension());
        beginCall(end);
    }

    /** Begins a call that ends at a time. */
    void beginCall(double newEnd) {
        past = Math.abs(time - origin);
        end = newEnd;
        watch = new Watch(this, switches);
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

    /** Moves on, to a point whose derivative may be known and is null otherwise. */
    void moveTo(double newTime, double[] newState, double[] newRate) {
        time = newTime;
        Vectors.copy(newState, state);
        inherited = newRate != null;
        rateTime = inherited ? time : Double.NaN;
        if (inherited) {
            Vectors.copy(newRate, rate);
        }
        broken = false;
        bounds.advance();
    }

    /** Records that the equations may have changed here, and the state too. */
    void observeBreak() {
        broken = true;
        inherited = false;
        crossings.forget();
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
            field.evaluate(Purpose.START, when, bounds.rateState(), rate);
            rateTime = when;
            inherited = false;
        }
        return rate;
    }

    @Override
    public boolean hasChanged() {
        if (!inherited) {
            return false;
        }
        double[] before = rate.clone();
        rateTime = Double.NaN;
        boolean changed = !Arrays.equals(before, rate());
        broken |= changed;
        return changed;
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
