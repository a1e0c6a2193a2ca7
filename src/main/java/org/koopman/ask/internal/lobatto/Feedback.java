package org.koopman.ask.internal.lobatto;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.square;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.step.Trial;

/**
 * Measures how fast an error in the velocities comes back through the equations, as it does with dampers and with
 * Coriolis and magnetic forces. Pairs gain by making an error pass through the equations twice, which such forces undo.
 * Worse, their feedback may nearly cancel that of the positions, and pairs would take the two apart.
 */
final class Feedback {
    /** Pairs are given up where this rate passes a share of the frequency at which the positions feed back. */
    private static final double STRONG = 0.7;
    /** The steps from one measurement to the next grow by this factor, so that they cost next to no calls. */
    private static final int RARER = 12;
    /** A probe moves each component by a tolerance, or by this share of the state if round-off would hide that. */
    private static final double VISIBLE = 1e-8;

    private final Field field;
    private final Pairs pairs;
    private double rate;
    private boolean suspended;
    private long steps;
    private long due = 1;

    Feedback(Field field, Pairs pairs) {
        this.field = field;
        this.pairs = pairs;
    }

    /** The rate among all components but the positions, as last measured. */
    double rate() {
        return rate;
    }

    /** Takes in an accepted step that others will follow, and measures at its end if the time has come. */
    void observe(Trial trial) {
        if (++steps < due || !trial.hasRate || pairs.count == 0 && !suspended) {
            return;
        }
        due = RARER * steps;
        if (suspended) {
            pairs.reopen();
            pairs.search(trial.state, trial.rate);
        }
        double[] response = respond(trial, false);
        double[] weights = trial.norm.weights;
        double damping = 0;
        rate = 0;
        for (int i = 0; i < weights.length; i++) {
            double back = pairs.velocities[i] < 0 ? weighed(response[i], weights[i]) : 0;
            rate = max(back, rate);
            damping = pairs.moved[i] >= 0 ? max(back, damping) : damping;
        }
        suspended = damping > 0 && square(damping) > square(STRONG) * squaredFrequency(trial);
        if (suspended) {
            pairs.suspend();
        }
    }

    private double squaredFrequency(Trial trial) {
        double[] response = respond(trial, true);
        double[] weights = trial.norm.weights;
        double largest = 0;
        for (int q = 0; q < weights.length; q++) {
            largest = pairs.velocities[q] < 0 ? largest
                    : max(weighed(response[pairs.velocities[q]], weights[q]), largest);
        }
        return largest;
    }

    /** A zero with no absolute tolerance has no scale to measure by. */
    private static double weighed(double response, double weight) {
        return weight < 1 / Tolerance.NO_SCALE ? Math.abs(response) * weight : 0;
    }

    /** The change of the derivative for each tolerance by which the positions move, or else all other components. */
    private double[] respond(Trial trial, boolean positions) {
        double tolerances = max(VISIBLE * trial.allowance.size(), 1);
        double[] point = trial.state.clone();
        for (int i = 0; i < trial.norm.weights.length; i++) {
            // Uneven shares, since a common shift of neighbors would stretch no spring between them.
            double share = 1 - 0.75 * (i * Field.PROBE_SHARE % 1);
            // While the search is open, a component outside the pairs may yet be a position.
            boolean moves = pairs.velocities[i] >= 0 ? positions
                    : !positions && (pairs.moved[i] >= 0 || !pairs.isOpen());
            point[i] += moves ? share * tolerances * trial.norm.scale(i) : 0;
        }
        boolean answered = field.trial(Purpose.CHECK, trial.end, point, point);
        for (int i = 0; i < point.length; i++) {
            point[i] = answered ? (point[i] - trial.rate[i]) / tolerances : 0;
        }
        return point;
    }
}
