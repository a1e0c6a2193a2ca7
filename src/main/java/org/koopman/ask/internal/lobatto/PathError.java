package org.koopman.ask.internal.lobatto;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.square;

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
        measure(nodes, norm);
        // The mean derivative can vanish by chance, where the motion does not.
        sizes[0] += sizes[1];
        int last = nodes.last();
        double top = sizes[last];
        decay = top < sizes[last - 2] ? max(Math.sqrt(top / sizes[last - 2]), FASTEST_DECAY) : 1;
        rough = 2 * decay * decay * top;
        error = nodes.rule.integralShare * 2 * decay * max(decay * sizes[last - 1], top);
    }

    /** Even degrees see only the sums of mirrored values, and odd ones their differences. */
    private void measure(Nodes nodes, Norm norm) {
        double[] f = nodes.rates;
        double[] w = nodes.rule.folded;
        int last = nodes.last();
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        double s4 = 0;
        double s5 = 0;
        double s6 = 0;
        double s7 = 0;
        double s8 = 0;
        for (int i = norm.first; i < norm.weights.length; i++) {
            int at = i * Nodes.STRIDE + Nodes.ORIGIN;
            double weight = norm.weights[i];
            double a = f[at] + f[at + last];
            double b = f[at + 1] + f[at + last - 1];
            double c = f[at + 2] + f[at + last - 2];
            double d = f[at + 3] + f[at + last - 3];
            double middle = f[at + 4];
            s8 += square(weight * even(w, 8, a, b, c, d, middle));
            s6 += square(weight * even(w, 6, a, b, c, d, middle));
            s4 += square(weight * even(w, 4, a, b, c, d, middle));
            s2 += square(weight * even(w, 2, a, b, c, d, middle));
            s0 += square(weight * even(w, 0, a, b, c, d, middle));
            a = f[at] - f[at + last];
            b = f[at + 1] - f[at + last - 1];
            c = f[at + 2] - f[at + last - 2];
            d = f[at + 3] - f[at + last - 3];
            s7 += square(weight * odd(w, 7, a, b, c, d));
            s5 += square(weight * odd(w, 5, a, b, c, d));
            s3 += square(weight * odd(w, 3, a, b, c, d));
            s1 += square(weight * odd(w, 1, a, b, c, d));
        }
        double factor = Math.abs(nodes.length) * norm.rootPerComponent;
        sizes[8] = factor * Math.sqrt(s8);
        sizes[6] = factor * Math.sqrt(s6);
        sizes[7] = factor * Math.sqrt(s7);
        sizes[5] = factor * Math.sqrt(s5);
        sizes[4] = factor * Math.sqrt(s4);
        sizes[3] = factor * Math.sqrt(s3);
        sizes[2] = factor * Math.sqrt(s2);
        sizes[1] = factor * Math.sqrt(s1);
        sizes[0] = factor * Math.sqrt(s0);
    }

    private static double odd(double[] w, int degree, double a, double b, double c, double d) {
        int row = degree * SegmentRule.FOLDED;
        return w[row] * a + (w[row + 1] * b + (w[row + 2] * c + w[row + 3] * d));
    }

    private static double even(double[] w, int degree, double a, double b, double c, double d, double middle) {
        return odd(w, degree, a, b, c, d) + w[degree * SegmentRule.FOLDED + 4] * middle;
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
