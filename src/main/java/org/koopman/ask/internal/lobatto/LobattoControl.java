package org.koopman.ask.internal.lobatto;

import static org.koopman.ask.internal.linear.Scalars.eighthRoot;
import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.peer.Allowance;
import org.koopman.ask.internal.peer.Pace;
import org.koopman.ask.internal.spectral.SegmentRule;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Trial;
import org.koopman.ask.internal.step.Tube;
import org.koopman.ask.trace.Attempt;

/** Chooses the length, the number of nodes and the terms of the prediction for the next step of a plain tube. */
final class LobattoControl {
    /** Seven nodes give a path whose error has DP853's order, eight. */
    private static final int FEW = 7;
    /** Nine take fewer calls below this relative tolerance, and with pairs below the next. More would need checks. */
    private static final double FINE = 1e-6;
    private static final double FINE_WITH_PAIRS = 1e-5;
    /** A step that a limit holds below this share of its accurate length gains nothing from nine nodes. */
    private static final double CRAMPED = 0.7;
    /** The error, in tolerances, that a step aims at before the safety factor. A higher aim is rejected too often. */
    private static final double AIM = 0.1;
    /** The same for a path with a kink or noise, whose estimate is an upper bound already. */
    private static final double ROUGH_AIM = 0.8;
    /** Nine nodes aim at this share of DP853's widest gap, since the pace wavers and a wider gap costs checks. */
    private static final double GAP_AIM = 0.93;
    /** A step may outgrow the range of the predictions only by this factor or more, which repays starting cold. */
    private static final double FAR_BELOW = 25;
    /** The user's safety factor counts down to this. A lower one would aim below the noise of the estimate. */
    private static final double LEAST_SAFETY = 0.75;
    /** Steps are sized so that the first sweep leaves this share of what it may, and no second one is needed. */
    private static final double LEFT_AIM = 0.9;
    /** The ratio of successive accurate lengths is extrapolated, but only between this and its reciprocal. */
    private static final double STEEPEST_TREND = 0.6;
    /** A step that is allowed less than this share of the tolerance is short, so one more term predicts it better. */
    private static final double SHORT = 1e-3;
    /** Pairs bear that term only while h times the feedback of the velocities is below this. Else it amplifies it. */
    private static final double WEAK_FEEDBACK = 0.1;
    /** Sweeps diverge once h times the field's rate L passes about 2.5, so steps aim at no more than this. */
    private static final double CONVERGENT = 1.3;
    /** A step that has converged at this multiple of that limit shows that a jump has feigned the rate. */
    private static final double FEIGNED = 4;

    private final Field field;
    private final Pairs pairs;
    private final History history;
    private final Sweeps sweeps;
    private final Convergence primary;
    private double proposal;
    private Attempt.Bound bound;
    private SegmentRule rule;
    private int mostTerms = Integer.MAX_VALUE;
    private double naturalBefore;

    LobattoControl(Field field, Pairs pairs, History history, Sweeps sweeps) {
        this.pairs = pairs;
        this.field = field;
        this.history = history;
        this.sweeps = sweeps;
        primary = sweeps.primary;
    }

    /** Starts afresh with a length. */
    void restart(double length) {
        proposal = length;
        bound = Attempt.Bound.GROWTH;
        rule = SegmentRule.of(FEW);
        naturalBefore = 0;
    }

    double proposal() {
        return proposal;
    }

    Attempt.Bound bound() {
        return bound;
    }

    SegmentRule rule() {
        return rule;
    }

    void takeMostNodes() {
        rule = SegmentRule.of(SegmentRule.MOST);
    }

    /**
     * At loose tolerances, steps are so long that one term fewer predicts better. Short steps bear one more, and so do
     * pairs, whose double integral damps what the extra term amplifies.
     *
     * @param feedback the step times the rate at which errors in the velocities come back
     */
    int terms(Allowance allowance, double feedback) {
        int extra = (allowance.isLoose() ? -1 : 0) + (pairs.count > 0 && feedback < WEAK_FEEDBACK ? 1 : 0);
        return Math.min(mostTerms, rule.points + (allowance.allowed() < SHORT ? 1 : extra));
    }

    /**
     * Where stiffness keeps the steps short, few terms predict the slow solution, and more would only amplify the fast
     * modes. Takes the solution's rate per step, or 1 to lift the limit.
     */
    void limitTerms(double ownRate, double allowed) {
        mostTerms = ownRate >= 1 ? Integer.MAX_VALUE
                : Math.max(2, (int) (Math.log(1 + primary.path.motion() / allowed) / -Math.log(ownRate)));
    }

    /** The end of the next step: the proposal within its limits, at a tabulated ratio if nothing else shapes it. */
    double landing(Limits limits) {
        double length = limits.bounded(min(proposal, history.reach()));
        double even = limits.evenly(length);
        if (even == length && length < limits.settings.maxStep() && length < limits.remaining()
                && limits.settings.maxGrowth() > Predictions.SPACING) {
            double suited = history.suited(length);
            even = suited >= limits.shortest() ? suited : length;
        }
        return limits.landing(even);
    }

    private boolean isRough() {
        return primary.isNoisy() || primary.path.isRough();
    }

    /** The multiple of the latest step that its error allows. */
    private double accurateShare(Settings settings) {
        // The error has about the eighth order, and half of that on a rough path.
        double share = isRough() ? Math.sqrt(Math.sqrt(ROUGH_AIM / sweeps.error())) : eighthRoot(AIM / sweeps.error());
        return max(settings.safety(), LEAST_SAFETY) * share;
    }

    /** Plans the retry of a step that has failed. */
    void reject(Settings settings, double length, Outcome outcome) {
        double cut = outcome == Outcome.UNRESOLVED ? min(Tube.LEAST_CUT, accurateShare(settings)) : Tube.RETREAT;
        // An error that has overflowed says nothing of how far to cut.
        proposal = length * max(cut > 0 ? cut : Tube.RETREAT, settings.minReduction());
    }

    /** Plans the step after one that has been accepted. */
    void accept(Limits limits, Trial trial, boolean retried) {
        Settings settings = limits.settings;
        double length = trial.length;
        if (trial.end == limits.end() && !retried && 2 * length < proposal * settings.minReduction()) {
            // A step that the final time has cut this short says little of the next.
            return;
        }
        double accurate = length * accurateShare(settings);
        double pace = limits.peer.safePace();
        double cap = limits.peer.cap();
        double grown = settings.maxGrowth() * length;
        boolean most = min(cap, grown) >= CRAMPED * min(pace, accurate) && isFine(trial.allowance);
        rule = SegmentRule.of(most ? SegmentRule.MOST : FEW);
        double watched = Pace.gapOf(pace) * ((most ? GAP_AIM : 1) / rule.widestGap);
        double natural = primary.isNoisy() ? accurate : min(accurate, watched);
        double trend = naturalBefore > 0 && !isRough()
                ? max(STEEPEST_TREND, min(natural / naturalBefore, 1 / STEEPEST_TREND)) : 1;
        naturalBefore = natural < grown ? natural : 0;
        double longest = natural * min(1, trend);
        proposal = longest >= cap ? cap : cheapest(length, longest, max(1, trend));
        bound = proposal < longest ? Attempt.Bound.CONVERGENCE
                : natural < accurate ? Attempt.Bound.WATCH : Attempt.Bound.ACCURACY;
        restrain(settings, length, retried);
    }

    /** Holds the proposal within reach of the step before. */
    private void restrain(Settings settings, double length, boolean retried) {
        limit(convergent(length), Attempt.Bound.CONVERGENCE);
        boolean free = proposal > FAR_BELOW * length && !primary.isNoisy();
        if (retried) {
            limit(length, Attempt.Bound.REJECTION);
        } else if (!free) {
            limit(Predictions.MOST * length, Attempt.Bound.GROWTH);
        }
        proposal = max(proposal, settings.minReduction() * length);
    }

    private void limit(double length, Attempt.Bound reason) {
        if (length < proposal) {
            proposal = length;
            bound = reason;
        }
    }

    /**
     * The longest step whose sweeps are expected to converge. Noise and jumps can feign any L, so a step is cut only
     * by half, and only if it was smooth and took several sweeps. Any other may still grow a little.
     */
    private double convergent(double length) {
        double least = sweeps.count() > 1 && !isRough() ? length / 2 : Predictions.SPACING * length;
        double longest = CONVERGENT / primary.sweptRate();
        return primary.isNoisy() || length > FEIGNED * longest ? Double.POSITIVE_INFINITY : max(longest, least);
    }

    private boolean isFine(Allowance allowance) {
        return allowance.size() * (pairs.count > 0 ? FINE_WITH_PAIRS : FINE) >= 1 && !primary.isNoisy();
    }

    /**
     * The length, up to a limit, that takes the fewest calls for its time. What the first sweep leaves grows like the
     * eighth power of the length, and each further sweep contracts that in proportion to the length. A cut by
     * more than a step could grow back costs more than the sweeps that it saves.
     */
    private double cheapest(double length, double longest, double rise) {
        if (field.isBatched() || isRough()) {
            return longest;
        }
        // What is left is partly noise from the step before, so only half of what it calls for is done at once.
        double share = history.isUsed() ? Math.sqrt(eighthRoot(LEFT_AIM / sweeps.firstExcess())) * rise : 1;
        return min(longest, max(length * share, longest * (1 / Predictions.MOST)));
    }
}
