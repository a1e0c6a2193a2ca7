package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Settings;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.spectral.SegmentRule;

/** Chooses the length and the number of nodes of a tube's next step. */
final class StepSizeController {
    /** The fewest nodes whose widest gap is within {@link Pace#GAP} of a step. */
    private static final int FEWEST_POINTS = 7;
    /** More nodes pay below this relative accuracy. Past nine they are no cheaper, since the gaps are bounded. */
    private static final double FINE = 1e-6;
    private static final int FINE_POINTS = 9;
    /** A step that something keeps below this share of its natural length needs only the fewest. */
    private static final double CRAMPED = 0.7;
    /** The error, in tolerances, that a step aims at before the safety factor. */
    private static final double AIM = 0.1;
    /** No safety factor aims lower than this, which is what the sweeps' noise alone can show. */
    private static final double LEAST_AIM = 0.01;
    /** In a system that is stiff for the other method too, a step may be this many paces of the slow solution. */
    private static final double STIFF_PACES = 5;
    /** A step that would cover more than this share of what remains, and leave a sliver, covers the next share. */
    private static final double NEARLY_ALL = 0.8;
    private static final double BEFORE_LAST = 0.6;
    /** The share of a step that is tried after its sweeps have failed. */
    private static final double RETREAT = 0.4;
    /** A failed step is cut to at most this share, whatever the safety factor. */
    private static final double LEAST_CUT = 0.85;
    /** Stiff steps without a Jacobian stay below this share of one that diverged; it rises by the next factor. */
    private static final double CEILING = 0.55;
    private static final double CEILING_RISE = 1.05;
    /** From this many sweeps on a step does not grow, and with more it shrinks. */
    private static final int MANY_SWEEPS = 4;
    /** A falling trend of the step is continued, down to this ratio. */
    private static final double STEEPEST_TREND = 0.6;

    /** The length to try next. */
    double proposal;
    int points;

    private final RunState run;
    private final Step step;
    private final Nodes nodes;
    private final StiffnessDetector stiffness;
    private double ceiling = Double.POSITIVE_INFINITY;
    private double allowedBefore;

    StepSizeController(RunState run, Step step, Nodes nodes, StiffnessDetector stiffness) {
        this.run = run;
        this.step = step;
        this.nodes = nodes;
        this.stiffness = stiffness;
    }

    /** Starts afresh with a length. */
    void restart(double length) {
        proposal = length;
        points = FEWEST_POINTS;
        allowedBefore = 0;
    }

    /** The end of the next step: the proposal, within a further limit and all the course's, and on a rung if it can. */
    double landing(double limit, boolean first) {
        double length = run.bounds().bounded(Math.min(proposal, limit));
        double remaining = run.remaining();
        if (!first && length < remaining && length > NEARLY_ALL * remaining) {
            length = run.bounds().bounded(BEFORE_LAST * remaining);
        }
        double rung = nodes.onRung(length);
        boolean free = length < run.settings().maxStep() && length < remaining && rung >= run.bounds().shortest()
                && run.settings().maxGrowth() > Nodes.RUNG;
        return run.bounds().landing(free ? rung : length);
    }

    private double shareFor(double error) {
        double aim = AIM;
        for (int k = 0; k < points; k++) {
            aim *= run.settings().safety();
        }
        return Math.pow(Math.max(aim, LEAST_AIM) / error, 1.0 / points);
    }

    /** Plans the retry of a step that has failed. */
    void retreat(Sweeps.Outcome outcome, double error) {
        double cut = RETREAT;
        if (outcome == Sweeps.Outcome.UNRESOLVED) {
            cut = Math.min(LEAST_CUT, shareFor(error));
        } else if (outcome == Sweeps.Outcome.DIVERGED) {
            // A new Jacobian may well be all that it takes.
            cut = stiffness.isDue() ? LEAST_CUT : RETREAT;
            ceiling = CEILING * step.length();
        }
        // An error that has overflowed says nothing of how far to cut.
        proposal = step.length() * Math.max(cut > 0 ? cut : RETREAT, run.settings().minReduction());
    }

    /** Plans the step after one that has been accepted, with this error and after this many sweeps. */
    void proceed(double error, int sweeps, boolean retried) {
        Settings settings = run.settings();
        double length = step.length();
        double accurate = length * shareFor(error);
        double room = Math.min(Math.min(settings.maxStep(), settings.maxGrowth() * length),
                Math.abs(run.end() - step.end()));
        boolean cramped = room < CRAMPED * Math.min(run.budget().pace(), accurate);
        points = run.budget().relativeTolerance() > FINE || cramped ? FEWEST_POINTS : FINE_POINTS;

        double allowed = Math.min(accurate, run.safePace() * (settings.events() ? 1 : paces()));
        double trend = allowed < allowedBefore ? Math.max(STEEPEST_TREND, allowed / allowedBefore) : 1;
        allowedBefore = allowed < settings.maxGrowth() * length ? allowed : 0;
        ceiling = stiffness.isOn() ? Double.POSITIVE_INFINITY : ceiling * CEILING_RISE;
        proposal = Math.min(allowed * trend, stiffness.isStrained() ? ceiling : Double.POSITIVE_INFINITY);
        if (retried || sweeps >= MANY_SWEEPS) {
            proposal = Math.min(proposal, sweeps > MANY_SWEEPS ? LEAST_CUT * length : length);
        }
        proposal = Math.max(proposal, settings.minReduction() * length);
    }

    /** The paces that a step may cover with its nodes as close together as the other method's stages. */
    private double paces() {
        double dense = Pace.GAP / SegmentRule.of(points).widestGap;
        return Math.max(dense, Math.min(STIFF_PACES, dense * stiffness.radius() * run.budget().pace() / Pace.STABLE));
    }
}
