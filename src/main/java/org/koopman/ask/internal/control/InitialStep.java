package org.koopman.ask.internal.control;

import java.util.Arrays;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.koopman.Generator;
import org.koopman.ask.internal.linear.Vectors;

/** Sizes the first step, and guesses the pace, from the derivative at the start and at one point nearby. */
public final class InitialStep {
    /** The probe moves the state by about this share of its size. */
    private static final double PROBE_MOTION = 0.01;
    /** With no size to go by, the probe covers this share of the span, and at most this much time. */
    private static final double BLIND_PROBE = 1e-6;
    /** The first step is this share of the guessed pace. Multistep methods start from it, so it stays modest. */
    private static final double FIRST_SHARE = 0.25;
    /**
     * Nor is it longer than the other method's, which makes h^8 times the larger derivative this small. In a slow
     * system that is far below the pace, and programs rely on it to catch an input that comes early.
     */
    private static final double CUSTOMARY = 0.01;

    private InitialStep() {
    }

    /** Sets the run's pace and reach, and returns the second derivative of the state. */
    public static double[] plan(RunState run) {
        double[] rate = run.rate();
        ErrorBudget budget = run.budget();
        budget.setTolerance(run.settings().tolerance());
        budget.weighAt(run.state());
        budget.ignoreUnscaled();
        double[] ahead = new double[rate.length];
        double size = budget.norm(run.state());
        double speed = budget.norm(rate);
        double probe = size > 1 && speed > 0 ? PROBE_MOTION * size / speed
                : BLIND_PROBE * Math.min(1, run.remaining());
        probe = Math.min(Math.max(probe, StepBounds.resolution(run.time())), run.settings().maxStep());
        probe = Math.min(probe, run.remaining() * Generator.PROBE_SHARE);

        double[] acceleration = new double[rate.length];
        double guess = probe;
        double bend = 0;
        Vectors.step(run.state(), run.direction() * probe, rate, ahead);
        if (run.field().trial(Purpose.START, run.time() + run.direction() * probe, ahead, acceleration)) {
            for (int i = 0; i < rate.length; i++) {
                acceleration[i] = (acceleration[i] - rate[i]) / (run.direction() * probe);
            }
            bend = budget.norm(acceleration);
            guess = pace(size, speed, bend);
        } else {
            Arrays.fill(acceleration, 0);
        }
        run.budget().observePace(guess > 0 ? guess : probe, probe);
        budget.weigh(run.state(), ahead);
        run.bounds().setReach(firstStep(run, Math.max(speed, bend)));
        return acceleration;
    }

    private static double firstStep(RunState run, double steepest) {
        return Math.min(FIRST_SHARE * run.safePace(), Pace.eighthRoot(CUSTOMARY / steepest));
    }

    /** Takes the solution for a smooth swing, with the fastest rate that the three norms suggest. */
    private static double pace(double size, double speed, double acceleration) {
        double swing = Math.max(speed, Math.sqrt(acceleration * Math.max(size, 1)));
        double rate = Math.max(acceleration / swing, size > 1 ? speed / size / 2 : 0);
        if (!(rate > 0)) {
            return Double.POSITIVE_INFINITY;
        }
        return Pace.eighthRoot(Pace.TYPICAL * rate / swing) / rate;
    }
}
