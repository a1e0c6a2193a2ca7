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

    /** More nodes than match DP853's order pay below this relative accuracy. The gaps are bounded, so nine do. */
    private static final double FINE = 1e-6;
    /** A step that something keeps below this share of its natural length needs no more than match that order. */
    private static final double CRAMPED = 0.7;
    /** The error, in tolerances, that a step aims at before the safety factor. */
    private static final double AIM = 0.1;
    /** The same for a rough path, whose estimate is a bound already. */
    private static final double ROUGH_AIM = 0.8;
    /** A step this far below its natural length grows freely, though it then has no history to predict from. */
    private static final double FAR_BELOW = 25;
    /** The most nodes are kept until a first sweep leaves less than this share of what it may. */
    private static final double AMPLE = 0.01;
    private static final double LEAST_SAFETY = 0.75;
    /** A first sweep aims to leave this share of what it may. */
    private static final double LEFT_AIM = 0.9;
    /** A trend of the step is continued, within this ratio and its reciprocal. */
    private static final double STEEPEST_TREND = 0.6;

    private final RunState run;
    private final Step step;
    private final Nodes nodes;
    private final Sweeps sweeps;
    private double proposal;
    private int points;
    private int coldPoints = Pace.DEGREE;
    private double allowedBefore;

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
        coldPoints = count;
        return nodes.rule == null || nodes.rule.points < count;
    }

    /** The end of the next step: the proposal within its bounds, at a tabulated ratio if nothing else shapes it. */
    double landing() {
        StepBounds bounds = run.bounds();
        double length = bounds.bounded(nodes.unpassed() > 0 ? Math.min(proposal, nodes.unpassed()) : proposal);
        if (!nodes.hasHistory()) {
            // A step with nothing to predict from takes many sweeps at any length.
            points = Math.min(points, coldPoints);
            coldPoints = Pace.DEGREE;
        }
        double even = bounds.evenly(length);
        if (even == length && length < run.settings().maxStep() && length < run.remaining()
                && run.settings().maxGrowth() > StepRatios.SPACING) {
            double rounded = nodes.rounded(length);
            even = rounded >= bounds.shortest() ? rounded : length;
        }
        return bounds.landing(even);
    }

    private boolean wantsMostPoints(double natural) {
        if (sweeps.primary().isNoisy()) {
            return false;
        }
        if (Math.min(run.room(), run.settings().maxGrowth() * step.length()) >= CRAMPED * natural) {
            return run.budget().relativeTolerance() <= FINE;
        }
        // They predict better, which can spare one sweep. Of more than three, that does not pay for them.
        return sweeps.hasHistory() && sweeps.count() <= 3 && sweeps.primary().path.isSmooth()
                && sweeps.firstExcess() > (points > Pace.DEGREE ? AMPLE : 1);
    }

    private boolean isRough() {
        return sweeps.primary().isRough();
    }

    private double shareFor(double error) {
        // The error has about the eighth order, and half of that on a rough path.
        double share = isRough() ? Math.sqrt(Math.sqrt(ROUGH_AIM / error)) : Pace.eighthRoot(AIM / error);
        // A low safety factor cannot aim below the noise.
        return Math.max(run.settings().safety(), LEAST_SAFETY) * share;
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
        if (step.end() == run.end() && !retried && 2 * length < proposal * settings.minReduction()) {
            // A step that the final time has cut this short says little of the next.
            return;
        }
        double accurate = length * shareFor(sweeps.error());
        double pace = run.safePace();
        points = wantsMostPoints(Math.min(pace, accurate)) ? SegmentRule.MOST_IN_STEP : Pace.DEGREE;

        double paces = settings.events() ? 1 : Pace.GAP / SegmentRule.of(points).widestGap;
        double allowed = sweeps.primary().isNoisy() ? accurate : Math.min(accurate, pace * paces);
        double trend = allowedBefore > 0 && !isRough()
                ? Math.max(STEEPEST_TREND, Math.min(allowed / allowedBefore, 1 / STEEPEST_TREND)) : 1;
        allowedBefore = allowed < settings.maxGrowth() * length ? allowed : 0;
        proposal = cheapest(Math.min(allowed * Math.min(1, trend), run.room()), Math.max(1, trend));
        boolean free = proposal > FAR_BELOW * length && !sweeps.primary().isNoisy();
        proposal = Math.min(proposal, retried ? length : free ? proposal : StepRatios.MOST * length);
        proposal = Math.max(proposal, settings.minReduction() * length);
    }

    /**
     * The length, up to a limit, that takes the fewest calls for its time. What the first sweep leaves grows like the
     * eighth power of the length, and each further sweep contracts that in proportion to the length. A cut by
     * more than a step could grow back costs more than the sweeps that it saves.
     */
    private double cheapest(double longest, double rise) {
        double length = step.length();
        if (longest == run.room() || run.field().isBatched() || isRough()) {
            return longest;
        }
        if (!sweeps.hasHistory()) {
            return Math.min(longest, Math.max(length, longest / StepRatios.MOST));
        }
        // That is partly noise from the step before, so only half of what it calls for is done at once.
        double share = Math.sqrt(Pace.eighthRoot(LEFT_AIM / sweeps.firstExcess()));
        return Math.min(longest, Math.max(length * share * rise, longest / StepRatios.MOST));
    }
}
