package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.Pace;

/**
 * Judges, for one group of equations, what a tube's sweeps have left. A guess says when it is worth asking. The answer
 * comes from a call at the end of the path: it shows how the derivative responds to the latest correction.
 */
final class SweepConvergence {
    /** A stall may be noise up to this many tolerances. */
    private static final double MOST_NOISE = 8;
    /** Noise is expected for this many attempts after it has last been shown. */
    private static final int NOISY = 6;
    /** A call that tells noise from stiffness lies this many times as far off as the sweeps move. */
    private static final double FAR = 16;
    /**
     * A first sweep contracts by about this share of h L, where L is the rate at which the field changes with the
     * state. Later ones contract twice as fast.
     */
    private static final double CONTRACTION_PER_RATE = 0.26;
    /** One direction cannot show a faster contraction than this, since the next correction may take another. */
    private static final double FASTEST = 0.1;

    final ErrorBudget budget;
    final PathError path;

    /** How far the latest sweep has left a node from the path, and the last node, in tolerances. */
    private double moved;
    private double movedAtEnd;
    /** The former over that of the sweep before, or NaN for the first. */
    private double ratio;
    /** The error that the latest sweep has left, as guessed or measured. */
    private double left;
    /** The correction that the call at the end asks for next. */
    private double next;
    /** The share of h L by which the latest sweep contracts. */
    private double share;
    /** L as last measured, and as this attempt has shown it, or 0. */
    private double fieldRate;
    private double shownRate;
    /** The attempts for which noise is still expected. */
    private int noisy;

    SweepConvergence(ErrorBudget budget) {
        this.budget = budget;
        path = new PathError(budget);
    }

    /** Takes in the path and the evaluated state at the last node after a sweep. */
    void observeEnd(double[] onPath, double[] evaluated, boolean first) {
        ratio = first ? Double.NaN : moved;
        movedAtEnd = budget.distance(onPath, evaluated);
        moved = movedAtEnd;
    }

    /** The same at another node. */
    void observeNode(double[] onPath, double[] evaluated) {
        double distance = budget.distance(onPath, evaluated);
        moved = distance > moved ? distance : moved;
    }

    /** Guesses what the sweep has left in a step of this length, once all nodes have been observed. */
    void guess(double length) {
        share = ratio >= 0 ? CONTRACTION_PER_RATE / 2 : CONTRACTION_PER_RATE;
        ratio = moved / ratio;
        leave(share * fieldRate * length, 0);
    }

    /** Measures it, from the derivatives at the end of the path and at the last node. */
    void measure(double[] onPath, double[] evaluated, double length) {
        double response = budget.distance(onPath, evaluated);
        next = share * length * response;
        if (budget.isRoundOff(movedAtEnd)) {
            leave(1, 0);
        } else {
            fieldRate = response / movedAtEnd;
            shownRate = fieldRate;
            leave(next / movedAtEnd, next);
        }
    }

    private void leave(double contraction, double least) {
        double seen = ratio >= 0 ? ratio : path.isRough() ? Collocation.SLOWEST * Collocation.SLOWEST : FASTEST;
        double most = contraction > seen ? contraction : seen;
        left = most < 0.5 ? moved * most / (1 - most) : Math.max(moved, least);
    }

    /** What may be left. Sweeps below the error of the rule itself would buy nothing. */
    private double aim() {
        return Math.max(budget.leftOver(), Math.min(ErrorBudget.LEFT_OVER, path.error()));
    }

    /** Whether the sweeps contract, by their own ratio or by the call at the end. */
    boolean contracts() {
        return !isStalled() && left < moved;
    }

    /** Whether noise or chatter could explain what is left. */
    boolean mayBeNoise() {
        return (isNoisy() || isStalled()) && left <= MOST_NOISE;
    }

    /** Whether a recent stall was noise, so that further sweeps are not expected to help. */
    boolean isNoisy() {
        return noisy > 0;
    }

    void setNoisy(boolean shown) {
        noisy = shown ? NOISY : 0;
    }

    void beginAttempt() {
        noisy -= noisy > 0 ? 1 : 0;
        shownRate = 0;
    }

    /** How far off a call can tell noise from stiffness, in tolerances. */
    private double farDistance() {
        return FAR * Math.max(moved, next);
    }

    /** The same as a multiple of the last correction. */
    double farMultiple() {
        return movedAtEnd > 0 ? farDistance() / movedAtEnd : 0;
    }

    /** Whether the response to that call is too weak for stiffness to explain the stall. */
    boolean isWeak(double response, double length) {
        return CONTRACTION_PER_RATE * length * response < Collocation.SLOWEST * farDistance();
    }

    /**
     * Whether it is in proportion to the distance, as that of noise or chatter is not. A fast oscillation can stall the
     * sweeps and yet respond weakly in one direction.
     */
    boolean isProportional(double response) {
        double expected = shownRate * farDistance();
        return response > Collocation.SLOWEST * expected && expected > Collocation.SLOWEST * response;
    }

    /** Whether what is left is small beside the tolerances, which alone may reject a step. */
    boolean isTolerable() {
        return left <= ErrorBudget.LEFT_OVER;
    }

    /** What is left, as a share of that. */
    double excess() {
        return isExact() ? 0 : left / aim();
    }

    /** Whether the nodes lie on the path to within round-off. */
    boolean isExact() {
        return budget.isRoundOff(moved);
    }

    boolean isRough() {
        return isNoisy() || path.isRough();
    }

    boolean isSettled() {
        return left <= aim() || isExact();
    }

    boolean isStalled() {
        return ratio > Collocation.SLOWEST;
    }

    /** Whether so many more sweeps would not even bring the path within the tolerances. */
    boolean isHopeless(int sweeps) {
        return isStalled() || left * Math.pow(ratio, sweeps) > ErrorBudget.LEFT_OVER;
    }

    /** Whether no further sweep could bring the path within the tolerances. */
    boolean isUnresolved() {
        return !(path.error() <= 1 + left);
    }

    /** Tells the budget of the pace, in a step of this length. */
    void observePace(double length) {
        path.observePace(length, left);
        budget.observeStability(Pace.STABLE / fieldRate);
    }

    double shownRate() {
        return shownRate;
    }
}
