package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.Tolerance;

/** Judges, for one group of equations, whether a tube's sweeps have converged and how large the path's error is. */
final class SweepConvergence {
    /** What is to be done after a sweep, from best to worst. */
    enum Verdict { SETTLED, UNSETTLED, DIVERGED }

    /** The share of the allowed error that the sweeps may leave. It adds up over steps, unlike the dense output's. */
    private static final double LEFT_OVER = 0.05;
    /** Sweeps that contract more slowly than this are given up ... */
    private static final double SLOWEST = 0.7;
    /** ... unless they move the path by less than this share of the allowed error. */
    private static final double JITTER = 0.3;
    /** Corrections that do not contract are the equations' noise if they are below this share of the state. */
    private static final double NOISY = 1e-4;
    /** With a Jacobian, corrections whose contraction is unknown or slow must be this many times smaller. */
    private static final double STIFF_DOUBT = 20;
    /** The second sweep often moves more than the first, so it is given up only past this ratio. */
    private static final double WILD = 2;
    /** One sweep leaves about this share of h L of its correction as error, and at most the next share is assumed. */
    private static final double CONTRACTION_PER_STRAIN = 0.3;
    private static final double UNKNOWN_CONTRACTION = 0.5;
    /** The field's rate L is seen along one direction at a time, so old readings fade by this factor per step. */
    private static final double FADING = 0.7;
    /** The decay of the Legendre coefficients is never trusted to be faster than this. */
    private static final double FASTEST_DECAY = 0.1;

    final ErrorBudget budget;
    /** The norms of the path's Taylor terms over the latest step. */
    final double[] terms = new double[Pace.DEGREE + 1];
    /** How far the latest sweep has left a node from the path, in tolerances. */
    double moved;
    /** The estimated error of the path, in tolerances, and the ratio of its last Legendre coefficients. */
    double error;
    double decay;
    /** The field's rate L, or NaN. */
    double fieldRate = Double.NaN;

    private double before;

    SweepConvergence(ErrorBudget budget) {
        this.budget = budget;
    }

    /** Takes in the derivatives at two states at one time. */
    void observeRate(double[] state, double[] rate, double[] otherState, double[] otherRate) {
        double apart = budget.distance(state, otherState);
        if (apart > 0) {
            double seen = budget.distance(rate, otherRate) / apart;
            fieldRate = fieldRate >= 0 ? Math.max(seen, FADING * fieldRate) : seen;
        }
    }

    /** Judges the sweep that has set {@link #moved}, in a step of this length. */
    Verdict judge(int sweep, boolean last, double length, boolean stiff) {
        double ratio = moved / before;
        if (sweep == 1) {
            ratio = !stiff && fieldRate >= 0 ? Math.min(UNKNOWN_CONTRACTION, CONTRACTION_PER_STRAIN * fieldRate * length)
                    : UNKNOWN_CONTRACTION;
        }
        before = moved;
        if (moved <= 2 * Tolerance.ROUND_OFF * budget.size()) {
            return Verdict.SETTLED;
        }
        if (!(ratio <= SLOWEST && moved < Double.POSITIVE_INFINITY)) {
            return judgeStalled(sweep, ratio, stiff ? STIFF_DOUBT * moved : moved);
        }
        double left = (stiff && sweep == 1 ? STIFF_DOUBT * moved : moved) * ratio / (1 - ratio);
        if (left <= LEFT_OVER * (last ? 1 : budget.allowed())) {
            return Verdict.SETTLED;
        }
        return last ? Verdict.DIVERGED : Verdict.UNSETTLED;
    }

    private Verdict judgeStalled(int sweep, double ratio, double feared) {
        if (feared <= JITTER * budget.allowed()) {
            return Verdict.SETTLED;
        }
        if (feared <= JITTER && moved <= NOISY * budget.size()) {
            budget.observeNoise(moved / JITTER);
            return Verdict.SETTLED;
        }
        return sweep == 2 && ratio <= WILD ? Verdict.UNSETTLED : Verdict.DIVERGED;
    }

    /** Whether the path is within the tolerances themselves, which is all that is asked of the shortest step. */
    boolean isTolerable() {
        return moved <= JITTER && error <= 1;
    }

    /**
     * Estimates the effect of the first Legendre coefficient that the rule lacks, from those of the last three. It
     * bounds the error anywhere in the step. At a jump or a kink they do not decay, and nothing is taken off.
     */
    void estimate(double[] third, double[] second, double[] last) {
        double top = budget.norm(last);
        double below = budget.norm(third);
        decay = top < below ? Math.max(FASTEST_DECAY, Math.sqrt(top / below)) : 1;
        error = Math.min(1, 2 * decay) * Math.max(top, decay * budget.norm(second));
    }
}
