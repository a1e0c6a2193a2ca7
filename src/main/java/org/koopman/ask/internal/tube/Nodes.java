package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Extrapolation;
import org.koopman.ask.internal.spectral.SegmentRule;

/** The nodes along a tube, with the state and the derivative at each, behind the derivatives of the step before. */
final class Nodes {
    /** The row of a step's first node. The rows before it belong to the step before. */
    static final int ORIGIN = SegmentRule.MOST_IN_STEP - 1;

    /** The points at which the equations were evaluated. Only derivatives reach back before the origin. */
    final double[][] states = new double[ORIGIN + SegmentRule.MOST_IN_STEP][];
    final double[] times = new double[states.length];
    double[][] rates = new double[states.length][];
    SegmentRule rule;
    /** The signed length of the step. */
    double length;

    private final int dimension;
    private final StepRatios ratios = new StepRatios();
    /** The derivatives of the step before, in the same rows. The two tables take turns, so that no row is moved. */
    private double[][] history = new double[states.length][];
    /** The end of the history, moved to the places that the tabulated weights expect. */
    private final double[][] resampled = new double[ORIGIN][];
    private double[] weights = {};
    private double[] jump;
    private SegmentRule before;
    /** The length of the step before, and the share of it that the run has passed through. */
    private double lengthBefore;
    private double passed;

    Nodes(int dimension) {
        this.dimension = dimension;
    }

    /** Lays the nodes of a step. */
    void lay(SegmentRule newRule, RunState run, Step step) {
        rule = newRule;
        length = step.end() - step.start();
        for (int row = last(); row >= ORIGIN && rates[row] == null; row--) {
            states[row] = present(states[row]);
            rates[row] = new double[dimension];
        }
        for (int j = 0; j < rule.points; j++) {
            times[ORIGIN + j] = step.start() + rule.nodes[j] * length;
        }
        times[last()] = step.end();
        Vectors.copy(run.rate(), rates[ORIGIN]);
        Vectors.copy(run.state(), states[ORIGIN]);
    }

    private double[] present(double[] row) {
        return row == null ? new double[dimension] : row;
    }

    /** The row of the step's last node. */
    int last() {
        return ORIGIN + rule.points - 1;
    }

    /** Makes this step the step before. */
    void shift() {
        before = rule;
        lengthBefore = Math.abs(length);
        passed = 1;
        double[][] held = history;
        history = rates;
        rates = held;
    }

    /** The same up to a time where the derivative jumps to a new one. Adds the jump to the history, and returns it. */
    double[] shiftAcross(double time, double[] rate) {
        if (isSliver()) {
            passed += Math.abs(time - times[ORIGIN]) / lengthBefore;
        } else {
            shift();
            passed = (time - times[ORIGIN]) / length;
        }
        jump = present(jump);
        interpolate(passed, jump);
        Vectors.step(rate, -1, jump, jump);
        for (int row = ORIGIN; row < ORIGIN + before.points; row++) {
            Vectors.step(history[row], 1, jump, history[row]);
        }
        return jump;
    }

    /** Whether this step hardly reaches past the step before, which then stays the better history. */
    private boolean isSliver() {
        return before != null && passed >= 1 && passed + Math.abs(length) / lengthBefore < StepRatios.SPACING;
    }

    private void interpolate(double share, double[] rate) {
        weights = weights.length == before.points ? weights : new double[before.points];
        before.weightsAt(share, weights);
        Vectors.combine(weights, history, ORIGIN, rate);
    }

    /**
     * If the run has left the step before too early for that to serve as history, the length that it has not passed
     * through, and otherwise 0. The derivatives there are then the better guess.
     */
    double unpassed() {
        return before != null && 2 * passed < 1 ? (1 - passed) * lengthBefore : 0;
    }

    /** Fills the nodes from that part, and tells whether they lie in it. */
    boolean refill() {
        if (!(Math.abs(length) <= StepRatios.SPACING * unpassed())) {
            return false;
        }
        for (int j = 1; j < rule.points; j++) {
            interpolate(passed + rule.nodes[j] * Math.abs(length) / lengthBefore, rates[ORIGIN + j]);
        }
        return true;
    }

    boolean hasHistory() {
        return before != null;
    }

    void forgetHistory() {
        before = null;
    }

    /** A length rounded down to a tabulated ratio, if it is in their range. */
    double rounded(double wanted) {
        int index = before == null || passed != 1 ? -1 : StepRatios.below(wanted / lengthBefore);
        double rounded = index < 0 ? wanted : StepRatios.ratio(index) * lengthBefore;
        return wanted < StepRatios.SPACING * rounded ? rounded : wanted;
    }

    /** Fills the rows before the origin, and returns the weights that predict this step's nodes from them. */
    Extrapolation extrapolation(int block, int terms, int depth) {
        int index = before == null ? -1 : recall();
        return ratios.weights(rule, index < 0 ? null : before, Math.max(0, index), block, terms, depth);
    }

    /** The index of this step's ratio, or -1. Between two, the end of the history poses as a whole shorter step. */
    private int recall() {
        double ratio = Math.abs(length) / (lengthBefore * passed);
        int index = StepRatios.below(ratio);
        int past = before.points - 1;
        if (index >= 0 && passed == 1 && ratio <= StepRatios.ratio(index) * StepRatios.SAME) {
            if (rates[ORIGIN - past] != history[ORIGIN] || rates[ORIGIN - 1] != history[ORIGIN + past - 1]) {
                System.arraycopy(history, ORIGIN, rates, ORIGIN - past, past);
            }
            return index;
        }
        if (!StepRatios.exists(++index) || !(ratio > 0)) {
            return -1;
        }
        for (int j = 0; j < past; j++) {
            resampled[j] = present(resampled[j]);
            interpolate(passed * (1 - (1 - before.nodes[j]) * ratio / StepRatios.ratio(index)), resampled[j]);
            rates[ORIGIN - past + j] = resampled[j];
        }
        return index;
    }
}
