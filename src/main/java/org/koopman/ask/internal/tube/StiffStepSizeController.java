package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.control.StepBounds;
import org.koopman.ask.internal.jacobian.Resolvent;
import org.koopman.ask.internal.spectral.RadauRule;

/** Chooses the length and the number of nodes of the next step of a stiff tube. */
final class StiffStepSizeController {
    /** The relative error from which on the most nodes pay. */
    private static final double FINE = 1e-8;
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
        accurateBefore = 0;
        radiusBefore = 0;
    }

    double proposal() {
        return proposal;
    }

    RadauRule rule() {
        // Where factors are costly, an odd number of nodes would take one more for a single node.
        boolean fine = run.budget().relativeError() <= FINE;
        points = resolvent.factorCost() > COSTLY / 2 ? fine ? 6 : 4 : fine ? RadauRule.MAX_POINTS : 5;
        points = Math.min(points, 2 * resolvent.maxShifts());
        return RadauRule.of(points);
    }

    /** The end of the next step. */
    double landing() {
        StepBounds bounds = run.bounds();
        return bounds.landing(bounds.evenly(bounds.bounded(proposal)));
    }

    private double lengthFor(double error) {
        return step.length() * run.settings().safety() * Math.pow(error, -1.0 / (points + 1));
    }

    /** Tells the budget of DP853's step, from a step that has this error. */
    void observePace(double error) {
        run.budget().observePace(lengthFor(error), step.length());
        // The Jacobian is from late in the step, and that of the step before speaks for its start.
        run.budget().observeStability(Pace.STABLE / Math.max(radiusBefore, resolvent.radius()));
    }

    /** Plans the retry of a step that has failed. A new Jacobian may well be all that it takes. */
    void reject(Outcome outcome, double error, boolean fresh) {
        double cut = outcome == Outcome.DIVERGED && !fresh ? StepSizeController.LEAST_CUT : StepSizeController.RETREAT;
        if (outcome == Outcome.UNRESOLVED && error < Double.POSITIVE_INFINITY) {
            cut = Math.min(StepSizeController.LEAST_CUT, lengthFor(error) / step.length());
            // After a jump, the error is that of a transient, and hardly falls until the step resolves it.
            cut = history.isKnown() ? cut : Math.min(cut, Pace.STABLE / (resolvent.radius() * step.length()));
        }
        proposal = step.length() * Math.max(cut, run.settings().minReduction());
    }

    /** Plans the step after one that has been accepted, within a further limit. */
    void accept(double error, boolean retried, double limit) {
        double length = step.length();
        double accurate = lengthFor(error);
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
    }
}
