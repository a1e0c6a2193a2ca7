package org.koopman.ask.internal.peer;

import static org.koopman.ask.internal.linear.Scalars.eighthRoot;
import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;
import static org.koopman.ask.internal.linear.Scalars.square;

import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.options.Tolerance;

/** What DP853 would do where a run stands, as far as our own steps have shown it. */
public final class Peer {
    /** A pace is not believed beyond this multiple of the step that it was read from. */
    private static final double FARTHEST = 100;
    /** DP853 takes a state or a derivative for zero below this sum of squares, in tolerances. */
    private static final double NOTHING = 1e-10;
    /** Where its cautious first step does not cover a short call, its longest covers about this share. */
    private static final double LONGEST_IN_CALL = 0.7;

    /** The error that it would make in the primary equations. */
    public final Allowance allowance = new Allowance();
    /** How densely it would look at the equations and the event functions. */
    public final Watch watch;

    private final Settings settings;
    private double pace = Double.MIN_NORMAL;
    private double callLength;
    private double firstStep;
    /** The latest {@link #share()}, and the size that it is for. */
    private double share;
    private double sizeOfShare = Double.NaN;

    /** The peer of a run in a direction of time. */
    public Peer(Settings settings, double direction) {
        this.settings = settings;
        watch = new Watch(this, settings, direction);
    }

    /** Begins a call of the integrator, whose length may be infinite. */
    public void beginCall(double time, double length) {
        callLength = length;
        watch.beginCall(time);
    }

    /**
     * Works out the step with which DP853 would begin the call, up to a limit. It takes a probe that moves the state by
     * a hundredth, and makes h<sup>8</sup> times the larger of two derivatives that small too. The pace stands in for
     * the second derivative, which would cost a call.
     */
    public void planFirstStep(double time, double[] state, double[] rate, double limit) {
        Tolerance tolerance = settings.tolerance();
        double size = 0;
        double speed = 0;
        for (int i = 0; i < tolerance.dimension(); i++) {
            double scale = tolerance.scale(i, Math.abs(state[i]));
            double weight = scale > Tolerance.LEAST_SCALE ? 1 / scale : 0;
            size += square(state[i] * weight);
            speed += square(rate[i] * weight);
        }
        double steepest = Math.sqrt(speed) * max(share() / pace, 1);
        double step = min(size > NOTHING && speed > NOTHING ? Math.sqrt(size / speed) : Pace.BLIND / Pace.PROBE,
                steepest > 0 ? eighthRoot(Pace.PROBE / steepest) : Pace.BLIND);
        step = max(step, max(Pace.BLIND * Pace.BLIND * Math.abs(time), settings.shortestStep(time)));
        firstStep = min(limit, settings.initialStep > 0 ? settings.initialStep : step);
    }

    /** Readies the allowance for a step, since handlers may have changed the settings. */
    public void beginStep() {
        double inCall = max(LONGEST_IN_CALL * callLength, min(firstStep, callLength));
        allowance.hold(min(settings.maxStep(), inCall), settings.safetyShare());
    }

    /** Takes in what a step of some length has measured. */
    public void observe(Allowance measured, double length) {
        allowance.copy(measured);
        pace = min(measured.pace(), max(FARTHEST * length, pace));
    }

    /** The latest estimate of the pace, as far as it is believed. */
    public double pace() {
        return pace;
    }

    /** The pace, as the user's safety factor changes it. */
    public double safePace() {
        return pace * settings.safetyShare();
    }

    /** A typical solution's pace at the run's tolerances, as a share of its time scale. */
    public double share() {
        // An eighth root hardly moves with the size.
        double size = allowance.size();
        if (!(Math.abs(size - sizeOfShare) <= sizeOfShare / 4)) {
            sizeOfShare = size;
            share = Pace.share(allowance.relativeTolerance());
        }
        return share;
    }

    /** The longest step that the user's maximal step and calls allow. */
    public double cap() {
        return min(settings.maxStep(), callLength);
    }

    double callLength() {
        return callLength;
    }

    double firstStep() {
        return firstStep;
    }
}
