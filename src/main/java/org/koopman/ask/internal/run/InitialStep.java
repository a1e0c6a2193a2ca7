package org.koopman.ask.internal.run;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.peer.Pace;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Norm;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;

/** Sizes the first step, and guesses the pace, from the derivative at the start and at one point nearby. */
final class InitialStep {
    /** The first step is this share of the guessed pace. Multistep methods start from it, so it stays modest. */
    private static final double FIRST_SHARE = 0.35;

    private InitialStep() {
    }

    /** Sets the pace and the longest first step, and returns the second derivative of the state. */
    static double[] plan(Field field, Position start, Limits limits, Trial trial) {
        double[] rate = start.rate();
        Tolerance tolerance = limits.settings.tolerance();
        Norm norm = trial.norm;
        norm.weighAt(tolerance, start.state);
        norm.ignoreZeros(start.state);
        double size = norm.of(start.state);
        double speed = norm.of(rate);
        double probe = Pace.probe(size, speed, limits.remaining());
        probe = min(max(probe, Settings.resolution(start.time())), limits.settings.maxStep());
        probe = min(probe, limits.remaining() * Field.PROBE_SHARE);

        double[] ahead = trial.state;
        double[] acceleration = new double[rate.length];
        double guess = probe;
        Vectors.step(start.state, start.direction * probe, rate, ahead);
        if (field.trial(Purpose.START, start.time() + start.direction * probe, ahead, trial.rate)) {
            for (int i = 0; i < rate.length; i++) {
                acceleration[i] = (trial.rate[i] - rate[i]) / (start.direction * probe);
            }
            guess = Pace.guess(size, speed, norm.of(acceleration));
        }
        if (guess > probe && guess < Double.POSITIVE_INFINITY) {
            // A component near zero has a tight tolerance only at first, since a step is judged by its larger end.
            Vectors.step(start.state, start.direction * min(guess, limits.remaining()), rate, ahead);
            norm.weigh(tolerance, start.state, ahead);
            norm.ignoreZeros(ahead);
            guess = Pace.guess(norm.of(start.state), norm.of(rate), norm.of(acceleration));
        }
        trial.observe(guess > 0 ? guess : probe, 0, norm.weigh(tolerance, start.state, ahead));
        limits.peer.observe(trial.allowance, guess < Double.POSITIVE_INFINITY ? max(probe, guess) : probe);
        double pace = limits.peer.safePace();
        limits.setLongest(pace >= limits.remaining() ? limits.remaining() : FIRST_SHARE * pace);
        return acceleration;
    }
}
