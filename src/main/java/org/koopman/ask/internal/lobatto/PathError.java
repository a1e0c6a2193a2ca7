package org.koopman.ask.internal.lobatto;

import static org.koopman.ask.internal.linear.Scalars.max;

import org.koopman.ask.internal.peer.Allowance;
import org.koopman.ask.internal.peer.Pace;
import org.koopman.ask.internal.spectral.SegmentRule;
import org.koopman.ask.internal.step.Norm;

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

    /** The norms of the coefficients, times the step, and of the path's Taylor terms. */
    private final double[] sizes = new double[SegmentRule.MOST];
    private final double[] terms = new double[TAYLOR_PER_LEGENDRE.length + 1];
    private double error;
    private double decay;
    /** What roughness adds to every coefficient. */
    private double rough;

    /**
     * Estimates the effect of the first coefficient that the rule lacks, from the last three. It bounds the error
     * anywhere in the step. At a jump or a kink they do not decay, and the estimate is twice the last.
     */
    void estimate(Nodes nodes, Norm norm) {
        nodes.measureCoefficients(norm, sizes);
        // The mean derivative can vanish by chance, where the motion does not.
        sizes[0] += sizes[1];
        int last = nodes.last();
        double top = sizes[last];
        decay = top < sizes[last - 2] ? max(Math.sqrt(top / sizes[last - 2]), FASTEST_DECAY) : 1;
        rough = 2 * decay * decay * top;
        error = nodes.rule.integralShare * 2 * decay * max(decay * sizes[last - 1], top);
    }

    /** That estimate, in tolerances. */
    double error() {
        return error;
    }

    /** Whether the coefficients hardly decay, as at a jump or a kink, or in noise. */
    boolean isRough() {
        return decay > ROUGH;
    }

    /** The pace as a multiple of the step, where the sweeps have left an error. */
    double pace(double left) {
        double noise = NOISE * (left + Allowance.roundOff(NOISE * sizes[0])) + rough;
        terms[1] = sizes[0];
        terms[2] = sizes[1];
        for (int k = 2; k < TAYLOR_PER_LEGENDRE.length; k++) {
            double term = TAYLOR_PER_LEGENDRE[k] * sizes[k];
            if (NOISE * noise > sizes[k]) {
                // A term that the noise hides is taken to fall as those before it do, and as an exponential's would.
                double continued = terms[k] * terms[k] * k / (terms[k - 1] * (k + 1));
                term = continued >= term ? term : max(continued, max(term - TAYLOR_PER_LEGENDRE[k] * noise, 0));
            }
            terms[k + 1] = term;
        }
        return Pace.of(terms[3], terms[4], terms[5], terms[6], terms[7]);
    }

    /** The motion over the step, in tolerances. */
    double motion() {
        return sizes[0];
    }

    /** The rate, per step, at which the solution itself changes. Call {@link #pace} first. */
    double ownRate(double allowed) {
        return Pace.ownRate(sizes[0], terms[3], allowed);
    }
}
