package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.spectral.SegmentRule;

/** Judges, for one group of equations, whether a tube's sweeps have converged and how large the path's error is. */
final class SweepConvergence {
    /** Sweeps that contract more slowly than this are given up ... */
    private static final double SLOWEST = 0.7;
    /** ... unless they move the path by less than this share of the allowed error. */
    private static final double JITTER = 0.3;
    /** Corrections that do not contract are the equations' noise if they are below this share of the state. */
    private static final double NOISY = 1e-4;
    /** One sweep leaves about this share of h L of its correction as error, and at most the next share is assumed. */
    private static final double CONTRACTION_PER_STRAIN = 0.3;
    private static final double UNKNOWN_CONTRACTION = 0.5;
    /** The field's rate L is seen along one direction at a time, so old readings fade by this factor per step. */
    private static final double FADING = 0.7;
    /** The decay of the Legendre coefficients is never trusted to be faster than this. */
    private static final double FASTEST_DECAY = 0.1;
    /** Taylor term k + 1 of the path is this multiple of its derivative's Legendre coefficient k (Catalan numbers). */
    private static final double[] TAYLOR_PER_LEGENDRE = {1, 1, 2, 5, 14, 42, 132};
    /** Those coefficients hold up to this multiple of the error that the sweeps have left. */
    private static final double NOISE = 8;

    final ErrorBudget budget;

    /** The norms of the derivative's Legendre coefficients, times the step, and of the path's Taylor terms. */
    private final double[] sizes = new double[SegmentRule.MOST_IN_STEP];
    private final double[] terms = new double[Pace.DEGREE + 1];
    /** How far the latest sweep, and the one before, have left a node from the path, in tolerances. */
    private double moved;
    private double before;
    private double firstLeft;
    /** The error that the latest sweep is thought to have left. */
    private double left;
    /** The estimated error of the path, in tolerances, and the ratio of its last Legendre coefficients. */
    private double error;
    private double decay;
    /** The field's rate L, or NaN. */
    private double fieldRate = Double.NaN;

    SweepConvergence(ErrorBudget budget) {
        this.budget = budget;
    }

    /** Takes in the derivatives at two states at one time. */
    void observeRate(double[] state, double[] rate, double[] otherState, double[] otherRate) {
        double apart = budget.distance(state, otherState);
        if (apart > 0) {
            double seen = budget.distance(rate, otherRate) / apart;
            fieldRate = FADING * fieldRate > seen ? FADING * fieldRate : seen;
        }
    }

    void forgetRate() {
        fieldRate = Double.NaN;
    }

    double fieldRate() {
        return fieldRate;
    }

    /** Takes in the path and the evaluated state at the first node that a new sweep is judged by. */
    void beginSweep(double[] onPath, double[] evaluated) {
        before = moved;
        moved = budget.distance(onPath, evaluated);
    }

    /** The same at another node. */
    void observeNode(double[] onPath, double[] evaluated) {
        double distance = budget.distance(onPath, evaluated);
        moved = distance > moved ? distance : moved;
    }

    /** Records a sweep that could not be finished. */
    void fail() {
        moved = Double.POSITIVE_INFINITY;
        decay = 0;
    }

    /** Judges a sweep in a step of this length. It is settled, has diverged, or is to be repeated. */
    Outcome judge(int sweep, boolean last, double length) {
        double ratio = moved / before;
        if (sweep == 1) {
            double strain = CONTRACTION_PER_STRAIN * fieldRate * length;
            ratio = strain < UNKNOWN_CONTRACTION ? strain : UNKNOWN_CONTRACTION;
        }
        left = ratio < SLOWEST ? moved * ratio / (1 - ratio) : moved;
        firstLeft = sweep == 1 ? left / budget.leftOver() : firstLeft;
        if (budget.isRoundOff(moved)) {
            return Outcome.SETTLED;
        }
        if (!(ratio <= SLOWEST && moved < Double.POSITIVE_INFINITY)) {
            return judgeStalled(sweep);
        }
        if (left <= (last ? ErrorBudget.LEFT_OVER : budget.leftOver())) {
            return Outcome.SETTLED;
        }
        return last ? Outcome.DIVERGED : Outcome.REPEAT;
    }

    private Outcome judgeStalled(int sweep) {
        if (moved <= JITTER * budget.allowed()) {
            return Outcome.SETTLED;
        }
        // The second sweep often moves more than the first.
        if (sweep == 2 && moved < Double.POSITIVE_INFINITY) {
            return Outcome.REPEAT;
        }
        if (moved <= JITTER && moved <= NOISY * budget.size()) {
            budget.observeNoise(moved / JITTER);
            return Outcome.SETTLED;
        }
        return Outcome.DIVERGED;
    }

    /** What the first sweep left, as a share of what may be left. */
    double firstLeftOver() {
        return firstLeft;
    }

    /** Whether the path is within the tolerances themselves. */
    boolean isTolerable() {
        return moved <= JITTER && error <= 1;
    }

    /**
     * Estimates the effect of the first Legendre coefficient that the rule lacks, from the last three. It bounds the
     * error anywhere in the step. At a jump or a kink they do not decay, and the estimate is twice the last.
     */
    double estimate(Nodes nodes) {
        SegmentRule rule = nodes.rule;
        budget.normsOfCoefficients(rule, nodes.rates, Nodes.ORIGIN, Math.abs(nodes.length), sizes);
        // The mean derivative can vanish by chance, where the motion does not.
        sizes[0] += sizes[1];
        decay = decayWith(rule);
        error = errorWith(rule, decay);
        return error;
    }

    private double decayWith(SegmentRule rule) {
        double top = sizes[rule.points - 1];
        double below = sizes[rule.points - 3];
        // Few nodes are held to round-off, which leaves a wide margin for chance.
        double fastest = rule.points < Pace.DEGREE ? FASTEST_DECAY * FASTEST_DECAY : FASTEST_DECAY;
        return top < below ? Math.max(fastest, Math.sqrt(top / below)) : 1;
    }

    private double errorWith(SegmentRule rule, double ratio) {
        return rule.integralShare * 2 * ratio * Math.max(sizes[rule.points - 1], ratio * sizes[rule.points - 2]);
    }

    /** What that estimate would be with a rule of no more nodes than the one that was used. */
    double errorWith(SegmentRule rule) {
        return errorWith(rule, decayWith(rule));
    }

    double decay() {
        return decay;
    }

    /**
     * Tells the budget of the pace, and returns whether the sweeps still pass under it. A rule with few nodes does not
     * show the pace, and is used only far below it.
     */
    boolean observePace(int points, double length) {
        double noise = NOISE * left + ErrorBudget.roundOff(sizes[0]);
        terms[1] = sizes[0];
        terms[2] = sizes[1];
        for (int k = 2; k < Pace.DEGREE; k++) {
            // A term that the noise hides is taken to fall as those before it do, and as an exponential's would.
            double continued = terms[k] * terms[k] / terms[k - 1] * k / (k + 1);
            double whole = k < points ? TAYLOR_PER_LEGENDRE[k] * sizes[k] : 0;
            double clear = whole - TAYLOR_PER_LEGENDRE[k] * noise;
            terms[k + 1] = continued >= whole ? whole : continued > clear ? continued : Math.max(clear, 0);
        }
        budget.observePace(points < Pace.DEGREE ? Double.POSITIVE_INFINITY : length * Pace.of(terms), length);
        budget.observeStability(Pace.STABLE / fieldRate);
        return left <= JITTER * budget.allowed() || budget.isRoundOff(moved);
    }

    /** The motion over the step, in tolerances. */
    double motion() {
        return sizes[0];
    }

    /** The rate, per step, at which the solution itself changes. Call {@link #observePace} first. */
    double ownRate() {
        return Pace.ownRate(sizes[0], terms[3], budget);
    }
}
