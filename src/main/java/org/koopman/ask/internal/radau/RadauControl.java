package org.koopman.ask.internal.radau;

import org.koopman.ask.internal.jacobian.Resolvent;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.peer.Pace;
import org.koopman.ask.internal.spectral.RadauRule;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Trial;
import org.koopman.ask.internal.step.Tube;

/** Chooses the length and the number of nodes of the next step of a stiff tube. */
final class RadauControl {
    /** The relative error from which on the most nodes pay. */
    private static final double FINE = 1e-8;
    /** No step grows by more than this, since its nodes are extrapolated from the step before. */
    private static final double PREDICTABLE = 4;
    /** A factorization that costs this many solves is kept until the step can double. */
    private static final double COSTLY = 16;

    private final Settings settings;
    private final Trial trial;
    private final Resolvent resolvent;
    private final RadauPath history;
    private double proposal;
    private int points;
    private double accurateBefore;
    private double radiusBefore;

    RadauControl(Settings settings, Trial trial, Resolvent resolvent, RadauPath history) {
        this.settings = settings;
        this.trial = trial;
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
        boolean fine = trial.allowance.relativeError() <= FINE;
        points = resolvent.factorCost() > COSTLY / 2 ? fine ? 6 : 4 : fine ? RadauRule.MAX_POINTS : 5;
        points = Math.min(points, 2 * resolvent.maxShifts());
        return RadauRule.of(points);
    }

    private double lengthFor(double error) {
        return trial.length * settings.safety() * Math.pow(error, -1.0 / (points + 1));
    }

    /** Works out DP853's step, from a trial that has this error. */
    void observePace(double error) {
        // The Jacobian is from late in the step, and that of the step before speaks for its start.
        trial.observe(lengthFor(error), Math.max(radiusBefore, resolvent.radius()), trial.allowance.size());
    }

    /** Plans the retry of a step that has failed. A new Jacobian may well be all that it takes. */
    void reject(Outcome outcome, double error, boolean fresh) {
        double cut = outcome == Outcome.DIVERGED && !fresh ? Tube.LEAST_CUT : Tube.RETREAT;
        if (outcome == Outcome.UNRESOLVED && error < Double.POSITIVE_INFINITY) {
            cut = Math.min(Tube.LEAST_CUT, lengthFor(error) / trial.length);
            // After a jump, the error is that of a transient, and hardly falls until the step resolves it.
            cut = history.isKnown() ? cut : Math.min(cut, Pace.STABLE / (resolvent.radius() * trial.length));
        }
        proposal = trial.length * Math.max(cut, settings.minReduction());
    }

    /** Plans the step after one that has been accepted, within a further limit. */
    void accept(double error, boolean retried, double limit) {
        double length = trial.length;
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
        proposal = Math.max(proposal, settings.minReduction() * length);
    }
}
