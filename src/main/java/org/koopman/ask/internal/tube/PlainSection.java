package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Extrapolation;
import org.koopman.ask.internal.spectral.SegmentRule;

/** The section with J = 0. The generator is then nilpotent, the path is a polynomial, and all work is linear in d. */
final class PlainSection implements Section {
    /** Taylor term k + 1 of the path is this multiple of its derivative's Legendre coefficient k (Catalan numbers). */
    private static final double[] TAYLOR_PER_LEGENDRE = {1, 1, 2, 5, 14, 42, 132};
    /**
     * A prediction is fitted to this many more values than it has terms. An interpolant through the clustered nodes
     * amplifies their errors from node to node, and then costs a second sweep.
     */
    private static final int SPARE_VALUES = 4;
    /** A prediction has this many terms, and the next number more for each bit of accuracy. */
    private static final double BASE_TERMS = 5.5;
    private static final double TERMS_PER_BIT = 0.15;
    private static final int FEWEST_TERMS = 2;

    private final RunState run;
    private final Nodes nodes;
    private final double[] scratch;
    private Extrapolation prediction;
    private int mostTerms = Integer.MAX_VALUE;

    PlainSection(RunState run, Nodes nodes) {
        this.run = run;
        this.nodes = nodes;
        scratch = new double[run.dimension()];
    }

    /**
     * Where stiffness keeps the steps short, few terms predict the slow solution, and more would only amplify the fast
     * modes. Takes the norms of the latest step's Taylor terms, or null to lift the limit.
     */
    void limitTerms(double[] terms) {
        double own = terms == null ? 1 : Pace.ownRate(terms[1], terms[3], run.budget());
        mostTerms = own >= 1 ? Integer.MAX_VALUE
                : Math.max(FEWEST_TERMS, (int) (Math.log(1 + terms[1] / run.budget().allowed()) / -Math.log(own)));
    }

    @Override
    public void begin(int block) {
        int terms = (int) (BASE_TERMS - TERMS_PER_BIT * Math.getExponent(run.budget().relativeError()));
        terms = Math.min(terms, nodes.rule.points + 1);
        // Pairs reach twice as far ahead, and need more damping.
        terms = Math.min(block == 2 ? terms - 1 : terms, mostTerms);
        prediction = nodes.extrapolation(block, terms, terms + (block == 2 ? 2 * SPARE_VALUES : SPARE_VALUES));
    }

    @Override
    public void predict(int node, double[] state) {
        Vectors.combine(prediction.integral[node], nodes.rates, Nodes.ORIGIN + prediction.first[node], state);
        Vectors.step(nodes.states[Nodes.ORIGIN], nodes.length, state, state);
    }

    @Override
    public void follow(int node, double[] state) {
        if (node == nodes.rule.points - 1) {
            mean(state);
        } else {
            Vectors.combine(nodes.rule.integral[node], nodes.rates, Nodes.ORIGIN, state);
        }
        Vectors.step(nodes.states[Nodes.ORIGIN], nodes.length, state, state);
    }

    /** The mean derivative over the step. A constant one comes out exactly, so that clocks among the states are. */
    private void mean(double[] mean) {
        Vectors.combine(nodes.rule.integral[nodes.rule.points - 1], nodes.rates, Nodes.ORIGIN, mean);
        for (int i = 0; i < mean.length; i++) {
            mean[i] = isConstant(i) ? nodes.rates[Nodes.ORIGIN][i] : mean[i];
        }
    }

    private boolean isConstant(int component) {
        for (int row = nodes.last(); row > Nodes.ORIGIN; row--) {
            if (nodes.rates[row][component] != nodes.rates[Nodes.ORIGIN][component]) {
                return false;
            }
        }
        return true;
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
    public void measure(ErrorBudget budget, double[] terms) {
        terms[1] = Math.abs(nodes.length) * budget.norm(nodes.rates[Nodes.ORIGIN + nodes.rule.points / 2]);
        for (int k = 2; k < Pace.DEGREE; k++) {
            Vectors.combine(nodes.rule.analysis[k], nodes.rates, Nodes.ORIGIN, scratch);
            double size = budget.norm(scratch);
            terms[k + 1] = TAYLOR_PER_LEGENDRE[k] * Pace.signal(k + 1, nodes.length * size, budget);
        }
    }

    @Override
    public Expansion expansion() {
        SegmentRule rule = nodes.rule;
        int n = rule.points;
        double[][] changes = Vectors.matrix(n, scratch.length);
        double[][] legendre = Vectors.matrix(n, scratch.length);
        for (int j = 1; j < n; j++) {
            Vectors.step(nodes.rates[Nodes.ORIGIN + j], -1, nodes.rates[Nodes.ORIGIN], changes[j]);
        }
        for (int k = 0; k < n; k++) {
            Vectors.combine(rule.analysis[k], changes, 0, legendre[k]);
        }
        Vectors.addScaled(1, nodes.rates[Nodes.ORIGIN], legendre[0], 0, scratch.length);
        double[][] coefficients = Vectors.matrix(scratch.length, n + 1);
        for (int p = n - 1; p >= 0; p--) {
            // Integrates the power p, and divides by the factor that vanishes at the start.
            Vectors.combine(rule.toPowers[p], legendre, 0, scratch);
            for (int i = 0; i < scratch.length; i++) {
                coefficients[i][p + 1] = scratch[i] / (p + 1) - (p + 1 < n ? coefficients[i][p + 2] : 0);
            }
        }
        for (int i = 0; i < scratch.length; i++) {
            coefficients[i][0] = nodes.states[Nodes.ORIGIN][i];
        }
        return new PowerSeries(nodes.times[Nodes.ORIGIN], nodes.length / 2, 1, coefficients);
    }
}
