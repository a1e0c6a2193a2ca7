package org.koopman.ask.internal.jacobian;

import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;

/**
 * Tests J at points of a stiff step, with one call each. The resolvent makes a defect in a fast mode look small. Where
 * J takes a mode for much faster than it is, as past a stop or beside a pole, that freezes the mode while the iteration
 * seems to settle. So J may excuse a defect only at a point where it has passed a test.
 */
public final class JacobianTests {
    /** A round of Newton's iteration must shrink an error to this share, or J does not hold. */
    private static final double SHRUNK = 0.3;

    private final Resolvent resolvent;
    private final Position start;
    /** The error that is put through the iteration, and the two parts of what the round keeps of it. */
    private double[] error = {};
    private double[] kept;
    private double[] imaginary;

    /** The tests of a run's resolvent. */
    public JacobianTests(Resolvent resolvent, Position start) {
        this.resolvent = resolvent;
        this.start = start;
    }

    /**
     * Tells whether J holds for the components of a defect that are above a bound, in tolerances per unit of time. The
     * error that is tried moves each of them the way its defect pushes. It also lies along the correction, since a
     * spring answers a defect in the force with a change of the position.
     */
    public boolean holdsAt(double time, double[] state, double[] rate, double[] defect, double bound) {
        double[] weights = resolvent.weights();
        boolean any = false;
        for (int i = 0; i < weights.length; i++) {
            any |= Math.abs(defect[i]) * weights[i] > bound;
        }
        if (!any || resolvent.jacobian().matrix() == null) {
            return true;
        }
        Differences differences = center(time, state, rate);
        for (int i = 0; i < weights.length; i++) {
            error[i] = Math.abs(defect[i]) * weights[i] > bound ? defect[i] : 0;
            imaginary[i] = 0;
        }
        if (!resolvent.factors().solveFirst(error, imaginary)) {
            return false;
        }
        double share = 1 / (differences.length(error) + Double.MIN_NORMAL);
        for (int i = 0; i < weights.length; i++) {
            error[i] = error[i] * share + (Math.abs(defect[i]) * weights[i] <= bound ? 0
                    : Math.copySign(differences.increment(i), start.direction * defect[i]));
        }
        if (!iterate(differences)) {
            return false;
        }
        for (int i = 0; i < weights.length; i++) {
            // A component that has hardly been moved may take up much of its own size from the others.
            kept[i] = Math.abs(error[i]) > SHRUNK * differences.increment(i) ? kept[i] : 0;
        }
        return differences.length(kept) <= SHRUNK * differences.length(error);
    }

    /**
     * Tells whether J can be trusted to show the growing modes at the end of a trial. The tolerances say nothing of
     * components that move by less or end below them, so their rest may have turned unstable unseen. Where their
     * residual outweighs their motion or their size, one call must show that J has changed by less than its modes are
     * damped.
     */
    public boolean showsGrowthAt(Trial trial, double[] residual) {
        boolean any = false;
        for (int i = 0; i < resolvent.weights().length; i++) {
            any |= isQuiet(trial, i) && trial.length * Math.abs(residual[i]) > visible(trial, i);
        }
        if (!any || resolvent.jacobian().matrix() == null) {
            return true;
        }
        Differences differences = center(trial.end, trial.state, trial.rate);
        for (int i = 0; i < error.length; i++) {
            error[i] = isQuiet(trial, i) ? differences.floor(i) : 0;
        }
        if (!iterate(differences)) {
            return false;
        }
        double change = 0;
        for (int i = 0; i < error.length; i++) {
            change = error[i] == 0 ? change : Math.max(Math.abs(kept[i]) / (SHRUNK * error[i]), change);
        }
        // Damping ratios lie between that of a neutral mode and 1.
        return change <= GrowingModes.NEUTRAL || change <= 1 && change <= resolvent.findDamping(trial.rate);
    }

    private boolean isQuiet(Trial trial, int i) {
        return visible(trial, i) * resolvent.weights()[i] < 1 && trial.rate[i] != 0;
    }

    /** The lesser of a component's motion and its size at the end. */
    private double visible(Trial trial, int i) {
        return min(Math.abs(trial.state[i] - start.state[i]), Math.abs(trial.state[i]));
    }

    private Differences center(double time, double[] state, double[] rate) {
        Differences differences = resolvent.jacobian().differences();
        if (error.length != differences.size()) {
            error = new double[differences.size()];
            kept = new double[error.length];
            imaginary = new double[error.length];
        }
        differences.center(time, state, rate);
        return differences;
    }

    /** Works out what a round of Newton's iteration keeps of the error. */
    private boolean iterate(Differences differences) {
        if (!differences.respond(error, 1, kept)) {
            return false;
        }
        resolvent.jacobian().multiply(error, imaginary);
        for (int i = 0; i < kept.length; i++) {
            kept[i] -= imaginary[i];
            imaginary[i] = 0;
        }
        return resolvent.factors().solveFirst(kept, imaginary);
    }
}
