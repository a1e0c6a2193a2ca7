package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.SegmentRule;

/** Sweeps over the nodes of a tube, moving each onto the path that the others imply, until they stay. */
final class Sweeps {
    private static final int MAX_SWEEPS = 7;
    /** Sweeps over all nodes at once contract more slowly, and may be this many times as many. */
    private static final int BATCH_ALLOWANCE = 2;
    /** Secondary equations limit the step only at this share of the largest, which a poor finite difference meets. */
    private static final double SECONDARY_GUARD = 1e-4;
    /** A state that the sweeps have carried past this size has overflowed, and not left the domain. */
    private static final double OVERFLOW = 1e20;

    private final RunState run;
    private final Step step;
    private final Nodes nodes;
    private final LobattoPath path;
    /** The primary equations, and the secondary ones if there are any. */
    private final SweepConvergence[] groups;
    private final double[] scratch;
    private final double[] lastState;
    private final double[] lastRate;
    private int sweeps;
    private double error;

    Sweeps(RunState run, Step step, Nodes nodes, LobattoPath path) {
        this.run = run;
        this.step = step;
        this.nodes = nodes;
        this.path = path;
        ErrorBudget[] budgets = ErrorBudget.groupsOf(run);
        groups = new SweepConvergence[budgets.length];
        for (int g = 0; g < groups.length; g++) {
            groups[g] = new SweepConvergence(budgets[g]);
        }
        scratch = new double[run.dimension()];
        lastState = new double[scratch.length];
        lastRate = new double[scratch.length];
    }

    /** Moves the nodes that have been laid onto the path, and leaves its end in the step. */
    Outcome run() {
        int block = block();
        path.begin(block);
        int limit = MAX_SWEEPS * (block > 2 ? BATCH_ALLOWANCE : 1);
        for (sweeps = 1;; sweeps++) {
            if (!sweep(block)) {
                return hasOverflowed() ? Outcome.DIVERGED : Outcome.OUTSIDE_DOMAIN;
            }
            settle();
            Outcome verdict = judge(sweeps == limit);
            if (verdict == Outcome.REPEAT) {
                continue;
            }
            estimate();
            if (verdict == Outcome.DIVERGED) {
                return verdict;
            }
            if (!(error <= 1)) {
                return Outcome.UNRESOLVED;
            }
            if (observePace() || sweeps == limit) {
                return Outcome.SETTLED;
            }
        }
    }

    private Outcome judge(boolean last) {
        Outcome verdict = Outcome.SETTLED;
        for (SweepConvergence group : groups) {
            Outcome own = group.judge(sweeps, last, step.length());
            verdict = verdict == Outcome.DIVERGED || own == Outcome.SETTLED ? verdict : own;
        }
        return verdict;
    }

    private boolean hasOverflowed() {
        double limit = OVERFLOW * (1 + Vectors.normMax(run.state()));
        for (int row = Nodes.ORIGIN + 1; row <= nodes.last(); row++) {
            if (nodes.times[row] == run.field().faultTime() && !(Vectors.normMax(nodes.states[row]) < limit)) {
                primary().fail();
                return true;
            }
        }
        return false;
    }

    /** Node by node converges fastest. Threads get pairs, so that results do not depend on their number. */
    private int block() {
        if (run.field().isVectorized()) {
            return nodes.rule.points - 1;
        }
        return run.field().isThreaded() ? 2 : 1;
    }

    private boolean sweep(int block) {
        int last = nodes.last();
        if (sweeps == 2) {
            System.arraycopy(nodes.states[last], 0, lastState, 0, lastState.length);
            System.arraycopy(nodes.rates[last], 0, lastRate, 0, lastRate.length);
        }
        Field field = run.field();
        for (int from = Nodes.ORIGIN + 1; from <= last; from += block) {
            int to = Math.min(from + block, last + 1);
            for (int row = from; row < to; row++) {
                if (sweeps == 1) {
                    path.predict(row - Nodes.ORIGIN, nodes.states[row]);
                } else {
                    path.follow(row - Nodes.ORIGIN, nodes.states[row]);
                }
            }
            if (!(block == 1 ? field.trial(Purpose.SWEEP, nodes.times[from], nodes.states[from], nodes.rates[from])
                    : field.trials(Purpose.SWEEP, nodes.times, nodes.states, nodes.rates, from, to))) {
                return false;
            }
        }
        if (sweeps == 2) {
            observeRate(lastState, lastRate);
        }
        return true;
    }

    /** Takes in the derivative at another state at the time of the last node. */
    void observeRate(double[] state, double[] rate) {
        for (SweepConvergence group : groups) {
            group.observeRate(state, rate, nodes.states[nodes.last()], nodes.rates[nodes.last()]);
        }
    }

    /** Stops relying on how fast the field changes with the state. */
    void forgetRate() {
        for (SweepConvergence group : groups) {
            group.forgetRate();
        }
    }

    /**
     * Finds how far the nodes lie from the path that they now imply. The widest gap and the end show the most, unless
     * the first nodes had no history to be predicted from, or several were placed at once.
     */
    private void settle() {
        int last = nodes.rule.points - 1;
        path.end(step.state());
        run.budget().weigh(run.state(), step.state());
        if (groups.length > 1) {
            groups[1].budget.weighBeside(run.budget(), run.state(), step.state(), SECONDARY_GUARD);
        }
        for (SweepConvergence group : groups) {
            group.beginSweep(step.state(), nodes.states[Nodes.ORIGIN + last]);
        }
        boolean even = path.hasHistory() && block() == 1;
        int middle = last / 2 + 1;
        int to = even ? Math.min(middle + 1, last) : last;
        for (int node = even ? middle : 1; node < to; node++) {
            path.follow(node, scratch);
            for (SweepConvergence group : groups) {
                group.observeNode(scratch, nodes.states[Nodes.ORIGIN + node]);
            }
        }
    }

    private void estimate() {
        error = 0;
        for (SweepConvergence group : groups) {
            double own = group.estimate(nodes);
            error = own <= error ? error : own;
        }
    }

    /** The sweeps were judged by the pace of the step before. Tells whether they also pass by this step's own. */
    private boolean observePace() {
        boolean passes = true;
        for (SweepConvergence group : groups) {
            passes &= group.observePace(nodes.rule.points, step.length());
        }
        return passes;
    }

    SweepConvergence primary() {
        return groups[0];
    }

    /** The estimated error of the path, in tolerances. */
    double error() {
        return error;
    }

    /** The same as a share of what the budgets allow. */
    double excess() {
        return excessWith(nodes.rule);
    }

    /** What that share would be with a rule of no more nodes. */
    double excessWith(SegmentRule rule) {
        double worst = 0;
        for (SweepConvergence group : groups) {
            double own = group.errorWith(rule) / group.budget.allowed();
            worst = own <= worst ? worst : own;
        }
        return worst;
    }

    /** Whether the first sweep had the step before to predict from. */
    boolean hasHistory() {
        return path.hasHistory();
    }

    /** What the first sweep left, as a share of what may be left. */
    double firstLeftOver() {
        double worst = 0;
        for (SweepConvergence group : groups) {
            worst = Math.max(worst, group.firstLeftOver());
        }
        return worst;
    }

    /** The calls that the sweeps have made. */
    int calls() {
        return sweeps * (nodes.rule.points - 1);
    }
}
