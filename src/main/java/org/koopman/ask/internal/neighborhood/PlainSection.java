package org.koopman.ask.internal.neighborhood;

import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Extrapolation;
import org.koopman.ask.internal.spectral.SegmentRule;

/** The section with J = 0. The generator is then nilpotent, the path is a polynomial, and all work is linear in d. */
final class PlainSection implements Section {
    /** Taylor term k + 1 of the path is this multiple of Legendre coefficient k of its derivative: Catalan's numbers. */
    private static final double[] TAYLOR_PER_LEGENDRE = {1, 1, 2, 5, 14, 42, 132};
    /**
     * A prediction is fitted to this many more values than it has terms. An interpolant through the clustered nodes
     * amplifies their errors from node to node, and then costs a second sweep.
     */
    private static final int SPARE_VALUES = Integer.getInteger("extra", 4);

    private final Nodes nodes;
    private final double[] scratch;
    private Extrapolation prediction;

    PlainSection(Nodes nodes, int dimension) {
        this.nodes = nodes;
        scratch = new double[dimension];
    }

    @Override
    public void begin(int block) {
        int terms = nodes.rule.points + (block > 2 ? Integer.getInteger("bd", -1) : Integer.getInteger("dd", 1));
        prediction = nodes.extrapolation(block, terms, terms + SPARE_VALUES);
    }

    @Override
    public void predict(int node, double[] state) {
        Vectors.combine(prediction.integral[node], nodes.rates, Nodes.ORIGIN + prediction.first[node], state);
        Vectors.step(nodes.states[Nodes.ORIGIN], nodes.length, state, state);
    }

    @Override
    public void follow(int node, double[] state) {
        Vectors.combine(nodes.rule.integral[node], nodes.rates, Nodes.ORIGIN, state);
        Vectors.step(nodes.states[Nodes.ORIGIN], nodes.length, state, state);
    }

    @Override
    public void absorb(int node) {
        // R is the derivative itself, which the nodes hold.
    }

    @Override
    public void effect(int degree, double[] error) {
        Vectors.combine(nodes.rule.analysis[degree], nodes.rates, Nodes.ORIGIN, error);
        double factor = nodes.length * nodes.rule.integralShare;
        for (int i = 0; i < error.length; i++) {
            error[i] *= factor;
        }
    }

    @Override
    public void measure(double[] weights, double[] terms) {
        for (int k = 0; k < Pace.DEGREE; k++) {
            Vectors.combine(nodes.rule.analysis[k], nodes.rates, Nodes.ORIGIN, scratch);
            terms[k + 1] = TAYLOR_PER_LEGENDRE[k] * Math.abs(nodes.length) * Tolerance.norm(scratch, weights);
        }
    }

    @Override
    public Expansion expansion() {
        SegmentRule rule = nodes.rule;
        int n = rule.points;
        double[][] legendre = Vectors.matrix(n, scratch.length);
        for (int k = 0; k < n; k++) {
            Vectors.combine(rule.analysis[k], nodes.rates, Nodes.ORIGIN, legendre[k]);
        }
        double unit = nodes.length / 2;
        double[][] coefficients = Vectors.matrix(scratch.length, n + 1);
        for (int p = n - 1; p >= 0; p--) {
            // Integrates the power p, and divides by the factor that vanishes at the start.
            Vectors.combine(rule.toPowers[p], legendre, 0, scratch);
            for (int i = 0; i < scratch.length; i++) {
                coefficients[i][p + 1] = unit * scratch[i] / (p + 1) - (p + 1 < n ? coefficients[i][p + 2] : 0);
            }
        }
        for (int i = 0; i < scratch.length; i++) {
            coefficients[i][0] = nodes.states[Nodes.ORIGIN][i];
        }
        return new PowerSeries(nodes.times[Nodes.ORIGIN], unit, 1, coefficients);
    }
}
