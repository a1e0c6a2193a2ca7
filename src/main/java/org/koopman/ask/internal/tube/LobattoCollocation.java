package org.koopman.ask.internal.tube;

import java.util.Arrays;
import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.jacobian.StiffnessDetector;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.SegmentRule;

/** A tube with no Jacobian: collocation at Lobatto nodes, found by sweeps. All its work is linear in the dimension. */
final class LobattoCollocation implements Collocation {
    /** Up to this share of the derivative, a jump between two steps leaves the history a good guess. */
    private static final double SLIGHT = 0.01;
    /** At a jump, every node's derivative is within this share of the jump of one of its two sides. */
    private static final double TWO_VALUED = 1e-3;
    /** The steps that must lie between two jumps that the clock cannot locate. */
    private static final int CALM_STEPS = 4;

    private final RunState run;
    private final Step step;
    private final NodeCalls calls = new NodeCalls();
    private final StiffnessDetector stiffness;
    private final Nodes nodes;
    private final LobattoPath path;
    private final Sweeps sweeps;
    private final SweepConvergence primary;
    private final StepSizeController controller;
    /** Whether the nodes hold the latest step, which has yet to become the history of the next. */
    private boolean continuing;
    private int calmSteps = CALM_STEPS;

    LobattoCollocation(RunState run, Step step, StiffnessDetector stiffness) {
        this.run = run;
        this.step = step;
        this.stiffness = stiffness;
        nodes = new Nodes(run.dimension());
        path = new LobattoPath(run, nodes);
        sweeps = new Sweeps(run, step, nodes, path);
        primary = sweeps.primary();
        controller = new StepSizeController(run, step, nodes, sweeps);
    }

    @Override
    public void restart(double length) {
        continuing = false;
        nodes.forgetHistory();
        controller.restart(length);
    }

    @Override
    public Outcome attempt() {
        if (continuing) {
            link();
        } else if (!run.isUnbroken() && nodes.rule != null && nodes.times[Nodes.ORIGIN] == run.time()
                && !Arrays.equals(run.rate(), nodes.rates[Nodes.ORIGIN])) {
            nodes.forgetHistory();
        }
        continuing = false;
        step.cover(run.time(), controller.landing());
        return sweeps.run(SegmentRule.of(controller.points()));
    }

    /**
     * Makes the latest step the history of the next. The derivative at the start tests it where an event or the caller
     * may have cut the step short, moved the state or changed the equations.
     */
    private void link() {
        ErrorBudget budget = run.budget();
        if (run.isUnbroken() && run.time() == nodes.times[nodes.last()]) {
            nodes.shift();
        } else if (budget.norm(nodes.shiftAcross(run.time(), run.rate())) > SLIGHT * budget.norm(run.rate())) {
            nodes.forgetHistory();
        }
    }

    @Override
    public void reject(Outcome outcome) {
        double ownRate = Pace.share(run) * step.length() / run.budget().pace();
        stiffness.observePlain(primary.shownRate(), step.length(), ownRate);
        controller.reject(outcome);
    }

    @Override
    public void accept(boolean retried) {
        double ownRate = primary.path.ownRate();
        stiffness.observePlain(primary.shownRate(), step.length(), ownRate);
        path.limitTerms(stiffness.isSuspected() ? ownRate : 1, primary.path.motion());
        controller.accept(retried);
        continuing = !run.crossings().hasCaughtResting();
        if (!continuing) {
            // The nodes lie on the wrong side of zero, and would lead the next step there too.
            nodes.forgetHistory();
        }
        calmSteps += calmSteps < CALM_STEPS ? 1 : 0;
    }

    @Override
    public NodeCalls calls() {
        return calls.of(nodes.times, nodes.rates, Nodes.ORIGIN + 1, nodes.last() + 1);
    }

    @Override
    public boolean place(int number, double time, double[] state, double[] slope) {
        path.evaluate(time, state, slope);
        return true;
    }

    @Override
    public int firstMismatch(double[][] states, double[][] rates, double[][] slopes, int count) {
        double share = nodes.rule.integralShare * step.length();
        int k = 0;
        while (k < count && share * run.budget().distance(rates[k], slopes[k]) <= 1) {
            k++;
        }
        return k;
    }

    /** Takes the most nodes for the next attempt, and tells whether that is more than the last had. */
    boolean raiseOrder() {
        return controller.takePoints(SegmentRule.MOST_IN_STEP);
    }

    /**
     * Here that is a jump of the derivative. At a pole the derivative takes more than two values, and in chatter the
     * jumps come too often.
     */
    @Override
    public boolean outrunsClock() {
        if (!sweeps.isFinished() || calmSteps < CALM_STEPS) {
            return false;
        }
        ErrorBudget budget = run.budget();
        double[] before = nodes.rates[Nodes.ORIGIN];
        double[] after = nodes.rates[nodes.last()];
        double slack = TWO_VALUED * budget.distance(before, after);
        for (int row = Nodes.ORIGIN + 1; row < nodes.last(); row++) {
            if (!(Math.min(budget.distance(nodes.rates[row], before), budget.distance(nodes.rates[row], after))
                    < slack)) {
                return false;
            }
        }
        calmSteps = 0;
        return Vectors.firstNonFinite(step.state()) < 0;
    }

    @Override
    public double proposal() {
        return controller.proposal();
    }

    @Override
    public boolean isRough() {
        return sweeps.isFinished() && primary.path.isRough();
    }

    @Override
    public boolean isTolerable() {
        return sweeps.isFinished() && primary.isTolerable() && primary.path.error() <= 1
                && Vectors.firstNonFinite(step.state()) < 0;
    }

    @Override
    public PowerSeries expansion() {
        return path.expansion();
    }

    @Override
    public int order() {
        return nodes.rule.points;
    }
}
