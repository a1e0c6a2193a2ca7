package org.koopman.ask.internal.radau;

import static org.koopman.ask.internal.linear.Scalars.eighthRoot;
import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.jacobian.Resolvent;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.peer.Allowance;
import org.koopman.ask.internal.peer.Pace;
import org.koopman.ask.internal.spectral.RadauRule;
import org.koopman.ask.internal.step.Trial;
import org.koopman.ask.internal.step.Tube;
import org.koopman.ask.trace.Attempt;

/** Chooses the length and the number of nodes of the next step of a stiff tube. */
final class RadauControl {
    /** Where factors are costly, six nodes repay their third factorization from this relative error on. */
    private static final double FINE = 1e-8;
    /** No step grows by more than this, since its nodes are extrapolated from the step before. */
    private static final double PREDICTABLE = 4;
    /** A factorization that costs this many solves is kept until the step can double. */
    private static final double COSTLY = 16;

    private final Settings settings;
    private final Resolvent resolvent;
    private double proposal;
    private Attempt.Bound bound;
    private RadauRule rule;
    /** The length that the error of the latest converged trial allows, and that of the step before, or 0. */
    private double accurate;
    private double accurateBefore;
    private double radiusBefore;
    /** The start of the latest trial whose error was too large. */
    private double failedAt = Double.NaN;

    RadauControl(Settings settings, Resolvent resolvent) {
        this.settings = settings;
        this.resolvent = resolvent;
    }

    /** Starts afresh with a length. */
    void restart(double length) {
        proposal = length;
        bound = Attempt.Bound.GROWTH;
        accurateBefore = 0;
        radiusBefore = 0;
    }

    double proposal() {
        return proposal;
    }

    Attempt.Bound bound() {
        return bound;
    }

    /** Chooses the rule of an attempt. */
    RadauRule rule(Allowance allowance) {
        boolean few = resolvent.factorCost() > COSTLY / 2 && allowance.relativeError() > FINE;
        rule = RadauRule.of(Math.min(few ? 4 : RadauRule.MAX_POINTS, 2 * resolvent.maxShifts()));
        return rule;
    }

    /** The error of n nodes has the order n + 1. Powers of the eighth root come close to that root, and are quick. */
    private double lengthFor(Trial trial, double error) {
        double root = eighthRoot(error);
        return trial.length * settings.safety() / (root * (rule.points > 4 ? eighthRoot(root) : Math.sqrt(root)));
    }

    /** Works out DP853's step, from a trial that has this error. */
    void observePace(Trial trial, double error) {
        accurate = lengthFor(trial, error);
        // The Jacobian is from late in the step, and that of the step before speaks for its start.
        trial.observe(accurate, max(radiusBefore, resolvent.radius()), trial.allowance.size());
    }

    /** Plans the retry of a step whose error is too large. */
    void rejectError(Trial trial, double error, boolean predicted) {
        double share = Tube.RETREAT;
        if (error < Double.POSITIVE_INFINITY) {
            share = min(Tube.LEAST_CUT, lengthFor(trial, error) / trial.length);
            // A second failure shows that the error falls more slowly than its order says, as at a kink.
            share = trial.start == failedAt ? min(share, Tube.RETREAT) : share;
            failedAt = trial.start;
            // After a jump, the error is that of a transient, and hardly falls until the step resolves it.
            share = predicted ? share : min(share, Pace.stableLimit(resolvent.radius()) / trial.length);
        }
        cut(trial, share);
    }

    /** Plans a retry at a share of the length. */
    void cut(Trial trial, double share) {
        proposal = trial.length * max(share, settings.minReduction());
    }

    /** Plans the step after one that has been accepted, within the limit that growing modes set. */
    void accept(Trial trial, double error, boolean retried, double limit) {
        double length = trial.length;
        accurate = lengthFor(trial, error);
        // A falling trend of the step is continued.
        double expected = accurate < accurateBefore ? accurate * accurate / accurateBefore : accurate;
        double grown = retried ? length : PREDICTABLE * length;
        radiusBefore = resolvent.radius();
        accurateBefore = accurate < 2 * length ? accurate : 0;
        proposal = min(min(expected, limit), grown);
        bound = proposal == expected ? Attempt.Bound.ACCURACY : proposal == limit ? Attempt.Bound.GROWING_MODE
                : retried ? Attempt.Bound.REJECTION : Attempt.Bound.GROWTH;
        double slack = min(1, resolvent.factorCost() / COSTLY);
        if (proposal < length * (1 + slack) && accurate > length * (1 - slack / 10)) {
            proposal = slack > 0 ? min(length, limit) : proposal;
        } else if (proposal < length) {
            proposal *= 1 - slack / 4;
        }
        proposal = max(proposal, settings.minReduction() * length);
    }
}
