package org.koopman.ask.internal.lobatto;

import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.SegmentRule;
import org.koopman.ask.internal.step.Norm;
import org.koopman.ask.internal.step.Position;

/**
 * The derivatives that a step is predicted from. They lie in the columns before the {@link Nodes}' origin, at the nodes
 * of an earlier step that ends there. Where an event has cut that step short early, the part that the run has not
 * passed through is the better guess. It is then kept instead, as if it had been a step backwards.
 */
final class History {
    /** Up to this share of the derivative, a jump between two steps leaves the history a good guess. */
    private static final double SLIGHT = 0.01;

    private final Nodes nodes;
    private final Predictions predictions = new Predictions();
    /** Null if there is no history. */
    private SegmentRule rule;
    private double length;
    private boolean ahead;
    /** Scratch space for moving it: a row of weights for each new value. */
    private double[][] weights;
    /** The index of the ratio that the latest length was suited to, or -1. */
    private int suitedIndex = -1;
    /** Whether the latest prediction has reached back into it. */
    private boolean used;

    History(Nodes nodes) {
        this.nodes = nodes;
    }

    void forget() {
        rule = null;
    }

    /**
     * Makes the latest step the history of the next. The derivative at the start tests it where an event or the caller
     * may have cut the step short, moved the state or changed the equations.
     */
    void link(Position start, Norm norm) {
        rule = nodes.rule;
        length = Math.abs(nodes.length);
        ahead = false;
        nodes.shift();
        boolean whole = start.time() == nodes.times[nodes.last()];
        if (!whole) {
            double passed = (start.time() - nodes.times[0]) / nodes.length;
            ahead = 2 * passed < 1;
            move(ahead ? 1 : 0, passed, Nodes.ORIGIN - nodes.last(), rule);
            length *= ahead ? 1 - passed : passed;
        }
        if (!(whole && start.isUnbroken())) {
            addJump(start.rate(), norm);
        }
    }

    /** Takes in a derivative at the origin that may differ from the one that the history leads to. */
    void addJump(double[] rate, Norm norm) {
        if (rule == null || !(nodes.distance(rate, 0, norm) <= SLIGHT * norm.of(rate))) {
            forget();
            return;
        }
        nodes.addJump(rate, rule.points);
    }

    /** Interpolates the history at a rule's nodes between two shares of it, and writes that from a column on. */
    private void move(double from, double to, int column, SegmentRule onto) {
        weights = weights == null ? Vectors.matrix(SegmentRule.MOST, SegmentRule.MOST) : weights;
        for (int j = 0; j < onto.points; j++) {
            rule.weightsAt(from + (to - from) * onto.nodes[j], weights[j]);
        }
        nodes.interpolate(weights, Nodes.ORIGIN + 1 - rule.points, column, onto.points);
    }

    /** The nearest length, not above the one wanted, that the history serves as it is. */
    double suited(double wanted) {
        suitedIndex = rule == null || ahead ? -1 : Predictions.below(wanted * (1 / length));
        double rounded = suitedIndex < 0 ? wanted : Predictions.ratio(suitedIndex) * length;
        return wanted < Predictions.SPACING * rounded ? rounded : wanted;
    }

    /** How far ahead the derivatives are known, or infinity if they are not. */
    double reach() {
        return rule != null && ahead ? length : Double.POSITIVE_INFINITY;
    }

    /** The weights that predict the nodes which have just been laid, or null if their derivatives are filled in. */
    double[] predict(int block, int terms) {
        double step = Math.abs(nodes.length);
        used = rule != null && !ahead && suitedIndex >= 0 && isTabulated(step, suitedIndex);
        return used ? predictions.weights(nodes.rule, rule, suitedIndex, block, terms) : adapt(step, block, terms);
    }

    private boolean isTabulated(double step, int index) {
        return Math.abs(step - Predictions.ratio(index) * length) <= (Predictions.SAME - 1) * step;
    }

    private double[] adapt(double step, int block, int terms) {
        double ratio = step / length;
        if (rule != null && ahead && ratio <= Predictions.SPACING) {
            move(1, 1 - ratio, Nodes.ORIGIN, nodes.rule);
            return null;
        }
        int index = rule == null || ahead ? -1 : Predictions.below(ratio);
        used = index >= 0 && isTabulated(step, index);
        if (!used && rule != null && !ahead && Predictions.ratio(++index) > 0) {
            // Between two ratios, the end of the history poses as a whole shorter step.
            double share = ratio / Predictions.ratio(index);
            move(1 - share, 1, Nodes.ORIGIN + 1 - rule.points, rule);
            length *= share;
            used = true;
        }
        return predictions.weights(nodes.rule, used ? rule : null, used ? index : 0, block, terms);
    }

    boolean isUsed() {
        return used;
    }
}
