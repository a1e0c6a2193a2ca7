package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.spectral.SegmentRule;

/** Reads a tube's error and the pace from the Legendre coefficients of its derivative, for one group of equations. */
final class PathError {
    /** The decay of the coefficients is never trusted to be faster than this. */
    private static final double FASTEST_DECAY = 0.1;
    /** Taylor term k + 1 of the path is this multiple of its derivative's coefficient k (Catalan numbers). */
    private static final double[] TAYLOR_PER_LEGENDRE = {1, 1, 2, 5, 14, 42, 132};
    /** The coefficients hold up to this multiple of the error that the sweeps have left. */
    private static final double NOISE = 8;
    /** Coefficients that fall by less than this from one degree to the next are rough. */
    private static final double ROUGH = 0.65;

    private final ErrorBudget budget;
    /** The norms of the coefficients, times the step, and of the path's Taylor terms. */
    private final double[] sizes = new double[SegmentRule.MOST_IN_STEP];
    private final double[] terms = new double[Pace.DEGREE + 1];
    private double error;
    private double decay;
    /** What roughness adds to every coefficient. */
    private double rough;

    PathError(ErrorBudget budget) {
        this.budget = budget;
    }

    /**
     * Estimates the effect of the first coefficient that the rule lacks, from the last three. It bounds the error
     * anywhere in the step. At a jump or a kink they do not decay, and the estimate is twice the last.
     */
    void estimate(Nodes nodes) {
        SegmentRule rule = nodes.rule;
        budget.normsOfCoefficients(rule, nodes.rates, Nodes.ORIGIN, Math.abs(nodes.length), sizes);
        // The mean derivative can vanish by chance, where the motion does not.
        sizes[0] += sizes[1];
        double top = sizes[rule.points - 1];
        double below = sizes[rule.points - 3];
        decay = top < below ? Math.max(FASTEST_DECAY, Math.sqrt(top / below)) : 1;
        rough = 2 * decay * decay * top;
        error = rule.integralShare * 2 * decay * Math.max(top, decay * sizes[rule.points - 2]);
    }

    /** That estimate, in tolerances. */
    double error() {
        return error;
    }

    /** Whether the coefficients decay as fast as is ever trusted. */
    boolean isSmooth() {
        return decay == FASTEST_DECAY;
    }

    /** Whether they hardly decay, as at a jump or a kink, or in noise. */
    boolean isRough() {
        return decay > ROUGH;
    }

    /** Tells the budget of the pace, where the sweeps have left an error. */
    void observePace(double length, double left) {
        double noise = NOISE * (left + ErrorBudget.roundOff(NOISE * sizes[0])) + rough;
        terms[1] = sizes[0];
        terms[2] = sizes[1];
        for (int k = 2; k < Pace.DEGREE; k++) {
            // A term that the noise hides is taken to fall as those before it do, and as an exponential's would.
            double continued = terms[k] * terms[k] * k / (terms[k - 1] * (k + 1));
            double whole = TAYLOR_PER_LEGENDRE[k] * sizes[k];
            double clear = whole - TAYLOR_PER_LEGENDRE[k] * noise;
            terms[k + 1] = continued >= whole ? whole : continued > clear ? continued : Math.max(clear, 0);
        }
        budget.observePace(length * Pace.of(terms), length);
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
