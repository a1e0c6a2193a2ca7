package org.koopman.ask.internal.control;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;

/** Where a run stands, and the step that it is about to accept. All neighborhoods of the run share it. */
public final class RunState {
    /** Times this many units in the last place apart cannot be told apart by the nodes of a step. */
    private static final int RESOLUTION = 4;
    /** Secondary equations limit the step only at this share of the largest, which a poor finite difference meets. */
    private static final double SECONDARY_GUARD = 1e-4;
    /** In stiff steps, which are far longer than DP853's, they follow the tolerances down to this share. */
    private static final double STIFF_SECONDARY_GUARD = 1e-8;

    /** The state at {@link #time}. */
    public final double[] state;
    /** The state at {@link #nextTime}. */
    public final double[] next;
    /** The time that has been reached. */
    public double time;
    /** The end of the step that a neighborhood has just taken. */
    public double nextTime;

    public final Field field;
    public final Settings settings;
    public final Counters counters;
    public final double end;
    /** 1 forwards in time and -1 backwards. */
    public final double direction;
    /** Where the run began. */
    public final double origin;
    /** The budget of the primary equations, and a list of that and the secondary ones' if there are any. */
    public final ErrorBudget budget;
    public final ErrorBudget[] budgets;
    /** The {@link Pace}, as far as it is believed for the length of a step. */
    public double pace;
    /** The longest next step that the limit on growth allows. */
    public double reach;
    /** A time that some step must end at: the final one, or one at which the equations did something unforeseen. */
    public double waypoint;
    /**
     * A state that is known to lie in the domain and is as good as the current one, or null. A tube's last correction
     * can carry a component that has decayed to nothing just below zero.
     */
    public double[] refuge;

    private final double[] rate;
    private boolean rateKnown;
    /** The equations switch between these two times, which are as good as one. */
    private double beforeSwitch = Double.NaN;
    private double afterSwitch;
    /** The start of the run or the latest reset, and the time between that and the one before. */
    private double resetTime;
    private double resetInterval = Double.POSITIVE_INFINITY;

    public RunState(Field field, Settings settings, Counters counters, double time, double[] state, double end) {
        this.field = field;
        this.settings = settings;
        this.counters = counters;
        this.time = time;
        nextTime = time;
        this.state = state.clone();
        this.end = end;
        next = new double[state.length];
        rate = new double[state.length];
        origin = time;
        resetTime = time;
        int primary = settings.tolerance.dimension();
        budget = new ErrorBudget(0, primary);
        budgets = primary == state.length ? new ErrorBudget[] {budget}
                : new ErrorBudget[] {budget, new ErrorBudget(primary, state.length)};
        direction = end < time ? -1 : 1;
        waypoint = end;
    }

    /** The derivative at the current state, evaluated after the handlers have run. Not a copy. */
    public double[] rate() {
        if (!rateKnown) {
            if (!field.trial(Purpose.START, rateTime(), state, rate)) {
                if (refuge == null) {
                    throw field.fault();
                }
                System.arraycopy(refuge, 0, state, 0, state.length);
                field.evaluate(Purpose.START, rateTime(), state, rate);
            }
            rateKnown = true;
        }
        return rate;
    }

    /** The time at which that derivative is taken: just after a switch, if the run stands at one. */
    public double rateTime() {
        return time == beforeSwitch ? afterSwitch : time;
    }

    /** Makes a step end before a switch of the equations, and the next one start after it. */
    public void expectSwitch(double before, double after) {
        boolean here = before == rateTime();
        beforeSwitch = here ? time : before;
        afterSwitch = after;
        waypoint = here ? waypoint : before;
        rateKnown &= !here;
    }

    /** The length of the whole run. */
    public double span() {
        return Math.abs(end - origin);
    }

    /** Takes in the pace that a step of this length has shown. */
    public void observePace(double shown, double length) {
        budget.setPace(shown);
        pace = Math.min(shown, Pace.FARTHEST * length);
    }

    /** Weighs the errors of the step from the state to the next, and allots the budgets anew. */
    public void weigh(boolean stiff) {
        budget.weigh(state, next);
        if (budgets.length > 1) {
            double guard = stiff ? Math.max(STIFF_SECONDARY_GUARD, budget.relativeTolerance()) : SECONDARY_GUARD;
            budgets[1].weighEvenly(state, next, Math.min(guard, SECONDARY_GUARD), 1 / budget.weights[0]);
        }
        allot();
    }

    /** Allots the budgets for the step that DP853 would take. It divides even a short call, to find its first step. */
    public void allot() {
        double room = Math.min(Math.min(settings.maxStep, span() / 2),
                Math.max(resetInterval, Math.abs(time - resetTime)));
        double length = Math.min(room / Pace.DOUBT, budget.pace() * settings.safety / Settings.USUAL_SAFETY);
        for (ErrorBudget each : budgets) {
            each.allot(length);
        }
    }

    /** Records that an event has reset the state or the derivative at the current time. */
    public void observeReset() {
        resetInterval = Math.abs(time - resetTime);
        resetTime = time;
        waypoint = end;
        refuge = null;
    }

    /** The length of the step that has just been taken. */
    public double stepLength() {
        return Math.abs(nextTime - time);
    }

    public double remaining() {
        return Math.abs(end - time);
    }

    /** The shortest step that the arithmetic allows at a time. */
    public static double resolution(double when) {
        return RESOLUTION * Math.ulp(when);
    }

    /** The shortest step that the user and the arithmetic allow. */
    public double shortest() {
        return Math.max(settings.minStep, resolution(time));
    }

    /** A length brought within the limits on growth and on the step. */
    public double bounded(double length) {
        return Math.min(Math.max(Math.min(length, reach), shortest()), Math.max(settings.maxStep, Math.ulp(time)));
    }

    /** The pace, as the user's safety factor changes it. */
    public double safePace() {
        return pace * settings.safety / Settings.USUAL_SAFETY;
    }

    /** The time after a step of the given length, cut short at the waypoint and never leaving a sliver before it. */
    public double landing(double length) {
        double sliver = resolution(waypoint);
        double distance = direction * (waypoint - time);
        if (waypoint != end && distance < shortest()) {
            waypoint = end;
            return landing(Math.min(length, shortest()));
        }
        return length >= distance - sliver ? waypoint : time + direction * length;
    }

    /** Moves to the accepted end of the step, which an event may have brought forward. */
    public void accept(double reached) {
        reach = settings.maxGrowth * stepLength();
        time = reached;
        nextTime = reached;
        waypoint = direction * (waypoint - time) > 0 ? waypoint : end;
        System.arraycopy(next, 0, state, 0, state.length);
        rateKnown = false;
        for (ErrorBudget each : budgets) {
            each.advance();
        }
    }
}
