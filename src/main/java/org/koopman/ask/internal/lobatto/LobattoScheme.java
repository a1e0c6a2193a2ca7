package org.koopman.ask.internal.lobatto;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.SegmentRule;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;
import org.koopman.ask.internal.step.Tube;
import org.koopman.ask.trace.Attempt;

/** The plain tube: collocation at Lobatto nodes, found by sweeps. All its work is linear in the dimension. */
public final class LobattoScheme implements Tube {
    private final Nodes nodes;
    private final History history;
    private final Sweeps sweeps;
    private final Feedback feedback;
    private final LobattoControl control;
    private double[][] weights;
    /** Whether the nodes hold the latest step, which has yet to become the history of the next. */
    private boolean continuing;
    private boolean heldByStiffness;

    /** A tube that writes to one trial. Call {@link #restart} before its first step. */
    public LobattoScheme(Field field, Trial trial) {
        nodes = Nodes.of(trial.state.length);
        history = new History(nodes);
        sweeps = new Sweeps(field, nodes, history, trial);
        feedback = new Feedback(field, nodes.pairs);
        control = new LobattoControl(field, nodes.pairs, history, sweeps);
    }

    @Override
    public void restart(double length) {
        continuing = false;
        history.forget();
        control.restart(length);
    }

    @Override
    public Outcome attempt(Position start, Limits limits, Trial trial) {
        if (continuing) {
            history.link(start, trial.norm);
        } else if (!start.isUnbroken()) {
            history.addJump(start.rate(), trial.norm);
        }
        continuing = false;
        trial.cover(start.time(), control.landing(limits));
        nodes.lay(control.rule(), start, trial);
        Outcome outcome = sweeps.run(start, limits, control.terms(trial.allowance, feedback.rate() * trial.length));
        Convergence primary = sweeps.primary;
        trial.fieldRate = primary.shownRate();
        trial.ownRate = primary.path.ownRate(trial.allowance.allowed());
        trial.unseen = limits.settings.autonomous ? 0 : nodes.rule.widestGap * trial.length;
        trial.rough = sweeps.count() > 0 && primary.path.isRough();
        trial.tolerable = outcome != Outcome.SETTLED && sweeps.count() > 0 && primary.isTolerable()
                && primary.path.error() <= 1 && Vectors.firstNonFinite(trial.state) < 0;
        return outcome;
    }

    /** The pairs of a position and its velocity that are in use. */
    public int pairs() {
        return nodes.pairs.count;
    }

    /** Says whether a fast mode seems to keep the steps short, so that predictions must not amplify it. */
    public void setHeldByStiffness(boolean held) {
        heldByStiffness = held;
    }

    /** Takes the most nodes for the next attempt, and tells whether that is more than the last had. */
    public boolean raiseOrder() {
        control.takeMostNodes();
        return nodes.rule != control.rule();
    }

    @Override
    public void accept(Position start, Limits limits, Trial trial, boolean retried) {
        if (trial.end != limits.end() || limits.horizon() > limits.peer.cap()) {
            feedback.observe(trial);
        }
        control.limitTerms(heldByStiffness ? trial.ownRate : 1, trial.allowance.allowed());
        control.accept(limits, trial, retried);
        continuing = true;
    }

    @Override
    public void reject(Limits limits, Trial trial, Outcome outcome) {
        control.reject(limits.settings, trial.length, outcome);
    }

    @Override
    public double proposal() {
        return control.proposal();
    }

    @Override
    public Attempt.Bound bound() {
        return control.bound();
    }

    @Override
    public void evaluate(double time, double[] state, double[] slope) {
        weights = weights == null ? Vectors.matrix(2, SegmentRule.MOST) : weights;
        nodes.evaluate(time, state, slope, weights);
    }

    @Override
    public int firstMismatch(Trial trial, double[][] states, double[][] rates, double[][] slopes, int count) {
        double share = nodes.rule.integralShare * trial.length;
        int k = 0;
        while (k < count && share * trial.norm.distance(rates[k], slopes[k]) <= 1) {
            k++;
        }
        return k;
    }

    @Override
    public int nodes() {
        return nodes.last();
    }

    @Override
    public double nodeTime(int node) {
        return nodes.time(node + 1);
    }

    @Override
    public double nodeRate(int node, int component) {
        return nodes.rate(node + 1, component);
    }

    @Override
    public PowerSeries expansion() {
        return nodes.expansion();
    }

    @Override
    public int order() {
        return nodes.rule.points;
    }
}
