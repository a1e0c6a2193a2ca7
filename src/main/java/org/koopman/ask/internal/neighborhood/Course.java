package org.koopman.ask.internal.neighborhood;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;

/** Where a run stands, and the step that it is about to accept. All neighborhoods of the run share it. */
public final class Course {
    /** Times this many units in the last place apart cannot be told apart by the nodes of a step. */
    private static final int RESOLUTION = 4;
    /** How much less accurate than the tightest a component may be in a box. */
    private static final double UNEVEN = 100;

    /** The state at {@link #time}. */
    public final double[] state;
    /** The state at {@link #nextTime}. */
    public final double[] next;
    /** The time that has been reached. */
    public double time;
    /** The end of the step that a neighborhood has just taken. */
    public double nextTime;

    final Field field;
    final Settings settings;
    final Tally tally;
    final double end;
    /** 1 forwards in time and -1 backwards. */
    final double direction;
    /** The reciprocal of each primary component's error scale, as last computed. */
    final double[] weights;
    /** The tightest relative accuracy that the tolerances ask for at the current state. */
    double accuracy;
    /** The latest estimate of the {@link Pace}. */
    double pace;
    /** The longest next step that the limit on growth allows. */
    double reach;
    /** A time that some step must end at: the final one, or one at which the equations did something unforeseen. */
    double waypoint;
    /**
     * A state that is known to lie in the domain and is as good as the current one, or null. A tube's last correction
     * can carry a component that has decayed to nothing just below zero.
     */
    double[] refuge;

    private final double[] rate;
    private boolean rateKnown;

    Course(Field field, Settings settings, Tally tally, double time, double[] state, double end) {
        this.field = field;
        this.settings = settings;
        this.tally = tally;
        this.time = time;
        this.state = state.clone();
        this.end = end;
        next = new double[state.length];
        rate = new double[state.length];
        weights = new double[settings.tolerance.dimension()];
        direction = end < time ? -1 : 1;
        waypoint = end;
    }

    /** The derivative at the current state, evaluated after the handlers have run. Not a copy. */
    double[] rate() {
        if (!rateKnown) {
            if (!field.trial(Purpose.START, time, state, rate)) {
                if (refuge == null) {
                    throw field.fault();
                }
                System.arraycopy(refuge, 0, state, 0, state.length);
                field.evaluate(Purpose.START, time, state, rate);
            }
            rateKnown = true;
        }
        return rate;
    }

    /** The length of the step that has just been taken. */
    double stepLength() {
        return Math.abs(nextTime - time);
    }

    double remaining() {
        return Math.abs(end - time);
    }

    /** The shortest step that the arithmetic allows at a time. */
    static double resolution(double when) {
        return RESOLUTION * Math.ulp(when);
    }

    /** The shortest step that the user and the arithmetic allow. */
    double shortest() {
        return Math.max(settings.minStep, resolution(time));
    }

    /** A length brought within the limits on growth and on the step. */
    double bounded(double length) {
        return Math.min(Math.max(Math.min(length, reach), shortest()), Math.max(settings.maxStep, Math.ulp(time)));
    }

    /**
     * The error that a box may leave in a component of the given size. Loose tolerances on one component do not make
     * it much worse than the others, since they would not in a method that takes one step for all.
     */
    double evenScale(int component, double size) {
        double tightest = Double.POSITIVE_INFINITY;
        for (int i = 0; i < state.length; i++) {
            tightest = Math.min(tightest, settings.tolerance.scale(i, Math.abs(state[i])));
        }
        return Math.min(settings.tolerance.scale(component, Math.abs(state[component])),
                Math.max(tightest, UNEVEN * accuracy * size));
    }

    /** The pace, as the user's safety factor changes it. */
    double safePace() {
        return pace * settings.safety / Settings.USUAL_SAFETY;
    }

    /** The time after a step of the given length, cut short at the waypoint and never leaving a sliver before it. */
    double landing(double length) {
        double sliver = resolution(waypoint);
        double distance = direction * (waypoint - time);
        if (waypoint != end && distance < shortest()) {
            waypoint = end;
            return landing(Math.min(length, shortest()));
        }
        return length >= distance - sliver ? waypoint : time + direction * length;
    }

    /** Moves to the accepted end of the step, which an event may have brought forward. */
    void accept(double reached) {
        reach = settings.maxGrowth * stepLength();
        time = reached;
        waypoint = direction * (waypoint - time) > 0 ? waypoint : end;
        System.arraycopy(next, 0, state, 0, state.length);
        rateKnown = false;
    }
}
