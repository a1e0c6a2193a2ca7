package org.koopman.ask.internal.tube;

import java.util.Arrays;
import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.ForcedModes;
import org.koopman.ask.internal.koopman.Phi;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Extrapolation;
import org.koopman.ask.internal.spectral.SegmentRule;
import org.koopman.ask.internal.stiff.Jacobian;

/**
 * The section with a Jacobian J = V Lambda V^-1. With x = x0 + V z, each mode obeys z' = lambda z + R(s) and is
 * integrated exactly, however fast it is. R is whatever the field leaves over, so J need not be right.
 */
final class ModalSection implements Section {
    /** Stiff modes pass a prediction's noise on undamped, so it uses few values. */
    private static final int DEPTH = 6;
    /** Taylor term k of the path is this multiple of its Legendre coefficient k: the central binomials. */
    private static final double[] TAYLOR_PER_LEGENDRE = {1, 2, 6, 20, 70, 252, 924, 3432};
    /** A mode that turns this many radians in a step and in its life can resonate with an error, which then adds up. */
    private static final double RINGING = 10;

    private final Nodes nodes;
    private final int size;
    private final double[] scratch;
    private final double[] other;
    /** z at each node. */
    private final double[][] amplitudes;
    /** R at each node, in the rows of {@link Nodes}. */
    private final double[][] forcing;
    /** For each gap, the gap's length times psi_p(lambda times that length): one row for each p. */
    private final Factors[] psi = new Factors[SegmentRule.MAX_POINTS];
    /** For each node, what R at each node adds to z there: one row for each of those. */
    private final Factors[] response = new Factors[SegmentRule.MAX_POINTS];
    private final double[][] local;
    private final double[][] damping;
    private final double[] phiReal = new double[SegmentRule.MAX_POINTS];
    private final double[] phiImaginary = new double[SegmentRule.MAX_POINTS];
    private Jacobian jacobian;
    private Extrapolation prediction;

    /** Complex factors for all modes, in rows. */
    private static final class Factors {
        final double[][] real;
        final double[][] imaginary;

        Factors(int size) {
            real = Vectors.matrix(SegmentRule.MAX_POINTS, size);
            imaginary = Vectors.matrix(SegmentRule.MAX_POINTS, size);
        }
    }

    ModalSection(Nodes nodes, int size) {
        this.nodes = nodes;
        this.size = size;
        scratch = new double[size];
        other = new double[size];
        amplitudes = Vectors.matrix(SegmentRule.MAX_POINTS, size);
        forcing = Vectors.matrix(nodes.rates.length, size);
        local = Vectors.matrix(DEPTH, size);
        damping = Vectors.matrix(2, size);
        Arrays.setAll(psi, j -> new Factors(size));
        Arrays.setAll(response, j -> new Factors(size));
    }

    void use(Jacobian newJacobian) {
        jacobian = newJacobian;
    }

    @Override
    public void begin(int block) {
        prediction = nodes.extrapolation(block, DEPTH, DEPTH);
        SegmentRule rule = nodes.rule;
        for (int gap = 0; 2 * gap < rule.points - 1; gap++) {
            tabulate(psi[gap], nodes.length * (rule.nodes[gap + 1] - rule.nodes[gap]));
        }
        for (int gap = 0; gap + 1 < rule.points; gap++) {
            extendResponse(gap);
        }
        for (int row = Nodes.ORIGIN + prediction.first[1]; row <= Nodes.ORIGIN; row++) {
            Vectors.step(nodes.states[row], -1, nodes.states[Nodes.ORIGIN], scratch);
            jacobian.toModes(scratch, other);
            remainder(row, other);
        }
    }

    private void tabulate(Factors table, double span) {
        int n = nodes.rule.points;
        for (int m = 0; m < size; m++) {
            Phi.evaluate(jacobian.real[m] * span, jacobian.imaginary[m] * span, n, phiReal, phiImaginary);
            for (int p = 0; p < n; p++) {
                table.real[p][m] = span * phiReal[p];
                table.imaginary[p][m] = span * phiImaginary[p];
            }
        }
    }

    /** The rule is symmetric, so each table serves two gaps. */
    private Factors psiOf(int gap) {
        return psi[Math.min(gap, nodes.rule.points - 2 - gap)];
    }

    /** The response at a gap's end is the one at its start, decayed over the gap, plus what the gap itself adds. */
    private void extendResponse(int gap) {
        Factors table = psiOf(gap);
        Factors from = response[gap];
        Factors to = response[gap + 1];
        for (int m = 0; m < size; m++) {
            scratch[m] = 1 + jacobian.real[m] * table.real[0][m] - jacobian.imaginary[m] * table.imaginary[0][m];
            other[m] = jacobian.real[m] * table.imaginary[0][m] + jacobian.imaginary[m] * table.real[0][m];
        }
        for (int k = 0; k < nodes.rule.points; k++) {
            double[] taylor = nodes.rule.localByNode[gap][k];
            Vectors.combine(taylor, table.real, 0, to.real[k]);
            addProduct(1, scratch, from.real[k], to.real[k]);
            if (jacobian.oscillates) {
                addProduct(-1, other, from.imaginary[k], to.real[k]);
                Vectors.combine(taylor, table.imaginary, 0, to.imaginary[k]);
                addProduct(1, scratch, from.imaginary[k], to.imaginary[k]);
                addProduct(1, other, from.real[k], to.imaginary[k]);
            }
        }
    }

    private static void addProduct(double sign, double[] a, double[] b, double[] out) {
        for (int m = 0; m < out.length; m++) {
            out[m] += sign * a[m] * b[m];
        }
    }

    /** Sets {@code out} to the sum over the first rows of factors times modal vectors. */
    private void apply(Factors factors, double[][] vectors, int first, int count, double[] out) {
        Arrays.fill(out, 0);
        for (int k = 0; k < count; k++) {
            jacobian.addProduct(factors.real[k], factors.imaginary[k], vectors[first + k], out);
        }
    }

    /** R at a row, from the derivative and z there. */
    private void remainder(int row, double[] z) {
        Arrays.fill(scratch, 0);
        jacobian.addProduct(jacobian.real, jacobian.imaginary, z, scratch);
        jacobian.toModes(nodes.rates[row], forcing[row]);
        Vectors.addScaled(-1, scratch, forcing[row], 0, size);
    }

    @Override
    public void predict(int node, double[] state) {
        double[][] taylor = prediction.local(node);
        for (int p = 0; p < taylor.length; p++) {
            Vectors.combine(taylor[p], forcing, Nodes.ORIGIN + prediction.first[node], local[p]);
        }
        jacobian.addProduct(jacobian.real, jacobian.imaginary, amplitudes[node - 1], local[0]);
        apply(psiOf(node - 1), local, 0, taylor.length, amplitudes[node]);
        Vectors.addScaled(1, amplitudes[node - 1], amplitudes[node], 0, size);
        place(node, state);
    }

    @Override
    public void follow(int node, double[] state) {
        apply(response[node], forcing, Nodes.ORIGIN, nodes.rule.points, amplitudes[node]);
        place(node, state);
    }

    private void place(int node, double[] state) {
        jacobian.fromModes(amplitudes[node], state);
        Vectors.addScaled(1, nodes.states[Nodes.ORIGIN], state, 0, size);
    }

    @Override
    public void absorb(int node) {
        remainder(Nodes.ORIGIN + node, amplitudes[node]);
    }

    /**
     * A mode integrates an error in R over the step, or over its own life if that is shorter. The damping is a
     * rational function of lambda, so that what cancels between nearly parallel modes still cancels after it.
     */
    @Override
    public void effect(int degree, double[] error) {
        double h = nodes.length;
        for (int m = 0; m < size; m++) {
            double re = 1 / nodes.rule.integralShare - h * jacobian.real[m];
            double im = h * jacobian.imaginary[m];
            boolean rings = Math.abs(im) > RINGING * (1 + Math.abs(h * jacobian.real[m]));
            damping[0][m] = rings ? h / (1 + Math.abs(h * jacobian.real[m])) : h * Phi.reciprocalPart(re, im);
            damping[1][m] = rings ? 0 : h * Phi.reciprocalPart(im, re);
        }
        Vectors.combine(nodes.rule.analysis[degree], forcing, Nodes.ORIGIN, scratch);
        Arrays.fill(other, 0);
        jacobian.addProduct(damping[0], damping[1], scratch, other);
        jacobian.fromModes(other, error);
    }

    /** The path, for probes between the nodes. */
    InputProbe.Path path(ErrorBudget budget) {
        return new InputProbe.Path() {
            @Override
            public void evaluate(double time, double[] state, double[] rate) {
                expansion().evaluate(time, state, rate);
            }

            @Override
            public double effect(double[] defect, double duration) {
                jacobian.toModes(defect, other);
                for (int m = 0; m < size; m++) {
                    other[m] *= duration / (1 + duration * Math.hypot(jacobian.real[m], jacobian.imaginary[m]));
                }
                jacobian.fromModes(other, scratch);
                return budget.norm(scratch);
            }
        };
    }

    @Override
    public void measure(ErrorBudget budget, double[] terms) {
        Arrays.fill(terms, 0);
        for (int k = 1; k <= Pace.DEGREE && k < nodes.rule.points; k++) {
            Vectors.combine(nodes.rule.analysis[k], amplitudes, 0, scratch);
            jacobian.fromModes(scratch, other);
            terms[k] = TAYLOR_PER_LEGENDRE[k] * Pace.signal(k, budget.norm(other), budget);
        }
    }

    @Override
    public Expansion expansion() {
        int n = nodes.rule.points;
        return new ForcedModes(nodes.times[Nodes.ORIGIN], nodes.length, nodes.states[Nodes.ORIGIN].clone(),
                new double[][] {jacobian.real, jacobian.imaginary}, jacobian.vectors,
                Vectors.transpose(Arrays.copyOf(amplitudes, n)),
                Vectors.transpose(Arrays.copyOfRange(forcing, Nodes.ORIGIN, Nodes.ORIGIN + n)));
    }
}
