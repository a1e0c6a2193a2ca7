package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Settings;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.control.StepBounds;
import org.koopman.ask.internal.spectral.SegmentRule;

/** Chooses the length and the number of nodes of the next step of a tube with no Jacobian. */
final class StepSizeController {
    /** The share of a step that is tried after its iteration has failed. */
    static final double RETREAT = 0.4;
    /** A failed step is cut to at most this share, whatever the safety factor. */
    static final double LEAST_CUT = 0.85;

    /** The fewest nodes that look at the equations about as densely as DP853's stages do, and the fewest of all. */
    private static final int DENSE_POINTS = 5;
    private static final int FEWEST_POINTS = 3;
    /** More nodes than match DP853's order pay below this relative accuracy. The gaps are bounded, so nine do. */
    private static final double FINE = 1e-6;
    /** A step that something keeps below this share of its natural length needs no more than match that order. */
    private static final double CRAMPED = 0.7;
    /** The error, in tolerances, that a step aims at before the safety factor. */
    private static final double AIM = 0.1;
    private static final double LEAST_SAFETY = 0.75;
    /** A second sweep costs about this multiple of a step with one. */
    private static final double SECOND_SWEEP = 1.8;
    /** With the most nodes and no events, a smaller cut saves as many calls, in about as few steps as DP853's. */
    private static final double SLIGHT_CUT = 1.15;
    /** A first sweep aims to leave this share of what it may. */
    private static final double LEFT_AIM = 0.35;
    /** A falling trend of the step is continued, down to this ratio. */
    private static final double STEEPEST_TREND = 0.6;

    private final RunState run;
    private final Step step;
    private final Nodes nodes;
    private final Sweeps sweeps;
    private double proposal;
    private int points;
    private double allowedBefore;
    private double singleSweep;

    StepSizeController(RunState run, Step step, Nodes nodes, Sweeps sweeps) {
        this.run = run;
        this.step = step;
        this.nodes = nodes;
        this.sweeps = sweeps;
    }

    /** Starts afresh with a length. */
    void restart(double length) {
        proposal = length;
        points = Pace.DEGREE;
        allowedBefore = 0;
        singleSweep = Double.POSITIVE_INFINITY;
    }

    double proposal() {
        return proposal;
    }

    int points() {
        return points;
    }

    /** Takes so many nodes, and tells whether that is more than the latest attempt had. */
    boolean takePoints(int count) {
        points = count;
        return nodes.rule == null || nodes.rule.points < count;
    }

    /** The end of the next step: the proposal within the run's bounds, and on a rung if nothing else shapes it. */
    double landing() {
        StepBounds bounds = run.bounds();
        double length = bounds.bounded(nodes.unpassed() > 0 ? Math.min(proposal, nodes.unpassed()) : proposal);
        double even = bounds.evenly(length);
        if (even == length && length < run.settings().maxStep() && length < run.remaining()
                && run.settings().maxGrowth() > StepRatios.RUNG) {
            double rung = nodes.onRung(length);
            even = rung >= bounds.shortest() ? rung : length;
        }
        return bounds.landing(even);
    }

    private double shareFor(double error) {
        // The error has about the eighth order, and a low safety factor cannot aim below the noise.
        return Math.max(run.settings().safety(), LEAST_SAFETY) * Pace.eighthRoot(AIM / error);
    }

    /** Plans the retry of a step that has failed. */
    void reject(Outcome outcome) {
        double cut = outcome == Outcome.UNRESOLVED ? Math.min(LEAST_CUT, shareFor(sweeps.error())) : RETREAT;
        // An error that has overflowed says nothing of how far to cut.
        proposal = step.length() * Math.max(cut > 0 ? cut : RETREAT, run.settings().minReduction());
    }

    /** Plans the step after one that has been accepted. */
    void accept(boolean retried) {
        Settings settings = run.settings();
        double length = step.length();
        double accurate = length * shareFor(sweeps.error());
        double pace = run.safePace();
        points = choosePoints(run.room(), accurate, pace);

        double paces = settings.events() ? 1 : Pace.GAP / SegmentRule.of(Math.max(points, Pace.DEGREE)).widestGap;
        double allowed = Math.min(accurate, pace * paces);
        double trend = allowed < allowedBefore ? Math.max(STEEPEST_TREND, allowed / allowedBefore) : 1;
        allowedBefore = allowed < settings.maxGrowth() * length ? allowed : 0;
        observeSweeps();
        double longest = allowed * trend;
        double shortest = longest / (points > Pace.DEGREE && !settings.events() ? SLIGHT_CUT : SECOND_SWEEP);
        proposal = Math.min(longest, Math.max(shortest, singleSweep));
        proposal = retried ? Math.min(proposal, length) : proposal;
        proposal = Math.max(proposal, settings.minReduction() * length);
    }

    /** Estimates the length that one sweep would settle. Each further one costs more than the length that it gains. */
    private void observeSweeps() {
        if (sweeps.hasHistory() && !run.field().isVectorized() && !run.field().isThreaded()) {
            double left = sweeps.firstLeftOver();
            double share = Pace.eighthRoot(LEFT_AIM / left);
            // While one sweep does, what it leaves is mostly noise from the step before, and says little of the length.
            share = left < LEFT_AIM ? Math.max(share, StepRatios.RUNG) : left < 2 * LEFT_AIM ? 1 : share;
            singleSweep = step.length() * share;
        }
    }

    private int choosePoints(double room, double accurate, double pace) {
        double length = step.length();
        if (Math.min(room, run.settings().maxGrowth() * length) >= CRAMPED * Math.min(pace, accurate)) {
            return run.budget().relativeTolerance() > FINE ? Pace.DEGREE : SegmentRule.MOST_IN_STEP;
        }
        if (points > Pace.DEGREE || length < CRAMPED * room) {
            return Pace.DEGREE;
        }
        // The step is as long as it may be, and the budget says how many nodes it needs.
        int fewest = run.settings().autonomous() ? FEWEST_POINTS : DENSE_POINTS;
        if (points > fewest && sweeps.excessWith(SegmentRule.of(points - 1)) < AIM * 3) {
            return points - 1;
        }
        return points < Pace.DEGREE && sweeps.excess() > CRAMPED ? points + 1 : points;
    }
}
