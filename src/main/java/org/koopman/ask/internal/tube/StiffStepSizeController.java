package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.control.StepBounds;
import org.koopman.ask.internal.spectral.RadauRule;
import org.koopman.ask.internal.stiff.Resolvent;

/** Chooses the length and the number of nodes of the next step of a stiff tube. */
final class StiffStepSizeController {
    /** The error, in tolerances, that a step aims at before the safety factor. */
    private static final double AIM = 0.7;
    /** The relative errors from which on five nodes pay, and the most. */
    private static final double FAIR = 3e-4;
    private static final double FINE = 1e-8;
    private static final int FEWEST_POINTS = 3;
    /** No step grows by more than this, since its nodes are extrapolated from the step before. */
    private static final double PREDICTABLE = 4;
    /** A factorization that costs this many solves is kept until the step can double. */
    private static final double COSTLY = 16;

    private final RunState run;
    private final Step step;
    private final Resolvent resolvent;
    private final RadauPath history;
    private double proposal;
    private int points;
    private double accurateBefore;
    private double radiusBefore;

    StiffStepSizeController(RunState run, Step step, Resolvent resolvent, RadauPath history) {
        this.run = run;
        this.step = step;
        this.resolvent = resolvent;
        this.history = history;
    }

    /** Starts afresh with a length. */
    void restart(double length) {
        proposal = length;
        points = mostPoints();
        accurateBefore = 0;
        radiusBefore = 0;
    }

    double proposal() {
        return proposal;
    }

    RadauRule rule() {
        points = Math.min(points, 2 * resolvent.maxShifts());
        return RadauRule.of(points);
    }

    /** The end of the next step. */
    double landing() {
        StepBounds bounds = run.bounds();
        return bounds.landing(bounds.evenly(bounds.bounded(proposal)));
    }

    private double lengthFor(double error, int nodes) {
        return step.length() * run.settings().safety() * Math.pow(AIM / error, 1.0 / (nodes + 1));
    }

    /** Tells the budget of DP853's step, from a step that has this error. */
    void observePace(double error) {
        run.budget().observePace(lengthFor(error, points), step.length());
        // The Jacobian may be from the step's end, and that of the step before speaks for its start.
        run.budget().observeStability(Pace.STABLE / Math.max(radiusBefore, resolvent.radius()));
    }

    /** Plans the retry of a step that has failed. A new Jacobian may well be all that it takes. */
    void reject(Outcome outcome, double error, boolean fresh) {
        double cut = outcome == Outcome.DIVERGED && !fresh ? StepSizeController.LEAST_CUT : StepSizeController.RETREAT;
        if (outcome == Outcome.UNRESOLVED && error < Double.POSITIVE_INFINITY) {
            cut = Math.min(StepSizeController.LEAST_CUT, lengthFor(error, points) / step.length());
            // After a jump, the error is that of a transient, and hardly falls until the step resolves it.
            cut = history.isKnown() ? cut : Math.min(cut, Pace.STABLE / (resolvent.radius() * step.length()));
        }
        proposal = step.length() * Math.max(cut, run.settings().minReduction());
    }

    /** Plans the step after one that has been accepted, within a further limit. */
    void accept(double error, boolean retried, double limit) {
        double length = step.length();
        double accurate = lengthFor(error, points);
        // A falling trend of the step is continued.
        double trend = accurate < accurateBefore ? accurate / accurateBefore : 1;
        radiusBefore = resolvent.radius();
        accurateBefore = accurate < 2 * length ? accurate : 0;
        proposal = Math.min(Math.min(accurate * trend, limit), retried ? length : PREDICTABLE * length);
        double slack = Math.min(1, resolvent.factorCost() / COSTLY);
        if (proposal < length * (1 + slack) && accurate > length * (1 - slack / 10)) {
            proposal = slack > 0 ? Math.min(length, limit) : proposal;
        } else if (proposal < length) {
            proposal *= 1 - slack / 4;
        }
        proposal = Math.max(proposal, run.settings().minReduction() * length);
        choosePoints(accurate);
    }

    private int mostPoints() {
        double accuracy = run.budget().relativeError();
        if (resolvent.factorCost() > COSTLY / 2) {
            // An odd number of nodes would take one more factorization for a single node.
            return accuracy > FINE ? 4 : 6;
        }
        return accuracy > FAIR ? 4 : accuracy > FINE ? 5 : RadauRule.MAX_POINTS;
    }

    /** Where the user keeps the steps short, the nodes are as few as the budget allows. */
    private void choosePoints(double accurate) {
        int most = mostPoints();
        double room = run.room();
        double allowed = run.budget().allowed();
        if (points > most
                || points > FEWEST_POINTS && lengthFor(2 * history.size(points) / allowed, points - 1) > room) {
            points--;
        } else if (points < most && accurate * Math.pow(allowed, 1.0 / (points + 1)) < room) {
            points++;
        }
    }
}
