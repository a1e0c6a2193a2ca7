package org.koopman.ask.internal.control;

import java.util.Arrays;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.paper.Generator;

/** Sizes the first step, and guesses the pace, from the derivative at the start and at one point nearby. */
public final class InitialStep {
    /** The first step is this share of the guessed pace. Multistep methods start from it, so it stays modest. */
    private static final double FIRST_SHARE = 0.35;

    private InitialStep() {
    }

    /** Sets the run's pace and its longest first step, and returns the second derivative of the state. */
    public static double[] plan(RunState run) {
        double[] rate = run.rate();
        ErrorBudget budget = run.budget();
        budget.setTolerance(run.settings().tolerance());
        budget.weighAt(run.state());
        budget.ignoreZeros(run.state());
        double[] ahead = new double[rate.length];
        double size = budget.norm(run.state());
        double speed = budget.norm(rate);
        double probe = size > 1 && speed > 0 ? Pace.PROBE * size / speed
                : Pace.BLIND * Math.min(1, run.remaining());
        probe = Math.min(Math.max(probe, StepBounds.resolution(run.time())), run.settings().maxStep());
        probe = Math.min(probe, run.remaining() * Generator.PROBE_SHARE);

        double[] acceleration = new double[rate.length];
        double guess = probe;
        Vectors.step(run.state(), run.direction() * probe, rate, ahead);
        if (run.field().trial(Purpose.START, run.time() + run.direction() * probe, ahead, acceleration)) {
            for (int i = 0; i < rate.length; i++) {
                acceleration[i] = (acceleration[i] - rate[i]) / (run.direction() * probe);
            }
            guess = pace(size, speed, budget.norm(acceleration));
        } else {
            Arrays.fill(acceleration, 0);
        }
        if (guess > probe && guess < Double.POSITIVE_INFINITY) {
            // A component near zero has a tight tolerance only at first, since a step is judged by its larger end.
            Vectors.step(run.state(), run.direction() * Math.min(guess, run.remaining()), rate, ahead);
            budget.weigh(run.state(), ahead);
            budget.ignoreZeros(ahead);
            guess = pace(budget.norm(run.state()), budget.norm(rate), budget.norm(acceleration));
        }
        double believed = guess < Double.POSITIVE_INFINITY ? Math.max(probe, guess) : probe;
        budget.observePace(guess > 0 ? guess : probe, believed);
        budget.weigh(run.state(), ahead);
        run.bounds().setLongest(run.safePace() >= run.remaining() ? run.remaining() : FIRST_SHARE * run.safePace());
        return acceleration;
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
