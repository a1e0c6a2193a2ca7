package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Extrapolation;
import org.koopman.ask.internal.spectral.SegmentRule;

/**
 * The path that the derivatives at the {@link Nodes} imply. With no linear part, the generator acts on the state as
 * K x = R(s), where R interpolates those derivatives. It is then nilpotent, and the path is a polynomial.
 */
final class LobattoPath {
    /**
     * A prediction is fitted to this many more values than it has terms. An interpolant through the clustered nodes
     * amplifies their errors from node to node, and then costs a second sweep.
     */
    private static final int SPARE_VALUES = 4;
    /** A step that is allowed less than this share of the tolerance is short enough to bear one more term. */
    private static final double SHORT = 1e-3;
    private static final int FEWEST_TERMS = 2;

    private final RunState run;
    private final Nodes nodes;
    /** Null where the nodes have been filled from a step that an event cut short. */
    private Extrapolation prediction;
    private double[][] weights = {{}};
    private int mostTerms = Integer.MAX_VALUE;

    LobattoPath(RunState run, Nodes nodes) {
        this.run = run;
        this.nodes = nodes;
    }

    /**
     * Where stiffness keeps the steps short, few terms predict the slow solution, and more would only amplify the fast
     * modes. Takes the solution's rate per step, or 1 to lift the limit, and its motion in tolerances.
     */
    void limitTerms(double ownRate, double motion) {
        mostTerms = ownRate >= 1 ? Integer.MAX_VALUE
                : Math.max(FEWEST_TERMS, (int) (Math.log(1 + motion / run.budget().allowed()) / -Math.log(ownRate)));
    }

    /** Prepares for the nodes that have just been laid, which will be predicted {@code block} at a time. */
    void begin(int block) {
        if (nodes.refill()) {
            prediction = null;
            return;
        }
        // At loose tolerances, steps are so long that one term fewer predicts better.
        ErrorBudget budget = run.budget();
        int terms = nodes.rule.points + (budget.allowed() < SHORT ? 1 : budget.isLoose() ? -1 : 0);
        // Pairs reach twice as far ahead, and need more damping.
        terms = Math.min(block == 2 ? terms - 1 : terms, mostTerms);
        prediction = nodes.extrapolation(block, terms, terms + (block == 2 ? 2 * SPARE_VALUES : SPARE_VALUES));
    }

    /** Whether the prediction reaches back to the step before. */
    boolean hasHistory() {
        return prediction != null && prediction.first[1] < 0;
    }

    /** Writes the path at a node, with R extrapolated from the nodes before. */
    void predict(int node, double[] state) {
        if (prediction == null) {
            follow(node, state);
        } else {
            Vectors.combine(nodes.states[Nodes.ORIGIN], nodes.length, prediction.integral[node], nodes.rates,
                    Nodes.ORIGIN + prediction.first[node], state);
        }
    }

    /** Writes the path at a node, with R from all nodes. */
    void follow(int node, double[] state) {
        Vectors.combine(nodes.states[Nodes.ORIGIN], nodes.length, nodes.rule.integral[node], nodes.rates, Nodes.ORIGIN,
                state);
    }

    /** Writes the path and its slope at any time in the step. */
    void evaluate(double time, double[] state, double[] slope) {
        if (weights[0].length != nodes.rule.points) {
            weights = Vectors.matrix(2, nodes.rule.points);
        }
        nodes.rule.path.weightsAt((time - nodes.times[Nodes.ORIGIN]) / nodes.length, 1, weights[0], weights[1]);
        Vectors.combine(nodes.states[Nodes.ORIGIN], nodes.length, weights[0], nodes.rates, Nodes.ORIGIN, state);
        Vectors.combine(weights[1], nodes.rates, Nodes.ORIGIN, slope);
    }

    /** Writes its end. A constant derivative comes out exactly, so that clocks among the states do. */
    void end(double[] state) {
        follow(nodes.rule.points - 1, state);
        double[] first = nodes.rates[Nodes.ORIGIN];
        double[] last = nodes.rates[nodes.last()];
        for (int i = 0; i < state.length; i++) {
            if (first[i] == last[i] && isConstant(i)) {
                state[i] = nodes.states[Nodes.ORIGIN][i] + nodes.length * first[i];
            }
        }
    }

    private boolean isConstant(int component) {
        for (int row = nodes.last() - 1; row > Nodes.ORIGIN; row--) {
            if (nodes.rates[row][component] != nodes.rates[Nodes.ORIGIN][component]) {
                return false;
            }
        }
        return true;
    }

    /** The path as a lasting function of time. */
    PowerSeries expansion() {
        SegmentRule rule = nodes.rule;
        int n = rule.points;
        double[] start = nodes.states[Nodes.ORIGIN];
        double[] first = nodes.rates[Nodes.ORIGIN];
        double[][] coefficients = Vectors.matrix(start.length, n + 1);
        double[] changes = new double[n];
        for (int i = 0; i < start.length; i++) {
            for (int j = 1; j < n; j++) {
                changes[j] = nodes.rates[Nodes.ORIGIN + j][i] - first[i];
            }
            for (int p = 0; p < n; p++) {
                coefficients[i][p + 1] = Vectors.dot(rule.path.rows[p], changes, 0, n);
            }
            coefficients[i][0] = start[i];
            coefficients[i][1] += first[i];
        }
        return new PowerSeries(nodes.times[Nodes.ORIGIN], nodes.length / 2, 1, coefficients);
    }
}
