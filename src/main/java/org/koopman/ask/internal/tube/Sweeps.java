package org.koopman.ask.internal.tube;

import java.util.Arrays;
import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.tube.SweepConvergence.Verdict;

/** Sweeps over the nodes of a tube, moving each onto the path that the others imply, until they stay. */
final class Sweeps {
    /** How a relaxation ended. */
    enum Outcome { SETTLED, UNRESOLVED, DIVERGED, OUTSIDE_DOMAIN }

    private static final int MAX_SWEEPS = 7;
    /** Sweeps over all nodes at once contract more slowly, and may be this many times as many. */
    private static final int BATCH_ALLOWANCE = 2;
    /** A truncation error this far above both 1 and the movement of the nodes will not go away with more sweeps. */
    private static final double BEYOND_DOUBT = 4;
    /** Secondary equations limit the step only at this share of the largest, which a poor finite difference meets. */
    private static final double SECONDARY_GUARD = 1e-4;
    /** In stiff steps, which are far longer than DP853's, they follow the tolerances down to this share. */
    private static final double STIFF_SECONDARY_GUARD = 1e-8;

    /** The primary equations, and the secondary ones if there are any. */
    final SweepConvergence[] groups;
    /** The sweeps made. */
    int sweeps;
    /** The estimated error of the path, in tolerances. */
    double error;

    private final RunState run;
    private final Step step;
    private final Nodes nodes;
    private final double[][] scratch;
    private final double[] lastState;
    private final double[] lastRate;

    Sweeps(RunState run, Step step, Nodes nodes) {
        this.run = run;
        this.step = step;
        this.nodes = nodes;
        int primary = run.settings().tolerance().dimension();
        groups = new SweepConvergence[primary == run.dimension() ? 1 : 2];
        Arrays.setAll(groups, g -> new SweepConvergence(g == 0 ? run.budget()
                : new ErrorBudget(primary, run.dimension())));
        scratch = Vectors.matrix(3, run.dimension());
        lastState = new double[run.dimension()];
        lastRate = new double[run.dimension()];
    }

    /** Relaxes the nodes that have been laid, and leaves the end of the path in the course. */
    Outcome run(Section section, boolean stiff) {
        int block = block();
        section.begin(block);
        int limit = MAX_SWEEPS * (block > 2 ? BATCH_ALLOWANCE : 1);
        for (sweeps = 1;; sweeps++) {
            if (!sweep(section, block, stiff)) {
                return Outcome.OUTSIDE_DOMAIN;
            }
            settle(section, stiff);
            boolean settled = true;
            boolean diverged = false;
            for (SweepConvergence group : groups) {
                Verdict verdict = group.judge(sweeps, sweeps == limit, step.length(), stiff);
                settled &= verdict == Verdict.SETTLED;
                diverged |= verdict == Verdict.DIVERGED;
            }
            if (settled || diverged || sweeps == 2) {
                boolean hopeless = estimate(section);
                if (diverged) {
                    return Outcome.DIVERGED;
                }
                if (settled || hopeless) {
                    return error <= 1 ? Outcome.SETTLED : Outcome.UNRESOLVED;
                }
            }
        }
    }

    /** The sweeps made, counted as if they had gone node by node. */
    int effort() {
        return block() > 2 ? (sweeps + 1) / BATCH_ALLOWANCE : sweeps;
    }

    /** Node by node converges fastest. Threads get pairs, so that results do not depend on their number. */
    private int block() {
        if (run.field().isVectorized()) {
            return nodes.rule.points - 1;
        }
        return run.field().isThreaded() ? 2 : 1;
    }

    private boolean sweep(Section section, int block, boolean stiff) {
        int last = nodes.last();
        if (sweeps == 2) {
            System.arraycopy(nodes.states[last], 0, lastState, 0, lastState.length);
            System.arraycopy(nodes.rates[last], 0, lastRate, 0, lastRate.length);
        }
        for (int from = Nodes.ORIGIN + 1; from <= last; from += block) {
            for (int row = from; row < from + block; row++) {
                if (sweeps == 1) {
                    section.predict(row - Nodes.ORIGIN, nodes.states[row]);
                } else {
                    section.follow(row - Nodes.ORIGIN, nodes.states[row]);
                }
            }
            if (!run.field().trials(Purpose.SWEEP, nodes.times, nodes.states, nodes.rates, from, from + block)) {
                return false;
            }
            for (int row = from; row < from + block; row++) {
                section.absorb(row - Nodes.ORIGIN);
            }
        }
        if (sweeps == 2 && !stiff) {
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

    /** Finds the greatest distance between a node and the path that all nodes now imply. */
    private void settle(Section section, boolean stiff) {
        int last = nodes.rule.points - 1;
        section.follow(last, step.state());
        weigh(stiff);
        for (SweepConvergence group : groups) {
            group.moved = group.budget.distance(step.state(), nodes.states[Nodes.ORIGIN + last]);
        }
        for (int node = 1; node < last; node++) {
            section.follow(node, scratch[0]);
            for (SweepConvergence group : groups) {
                group.moved = Math.max(group.moved,
                        group.budget.distance(scratch[0], nodes.states[Nodes.ORIGIN + node]));
            }
        }
    }

    private void weigh(boolean stiff) {
        ErrorBudget budget = run.budget();
        budget.weigh(run.state(), step.state());
        if (groups.length > 1) {
            double guard = stiff ? Math.max(STIFF_SECONDARY_GUARD, budget.relativeTolerance()) : SECONDARY_GUARD;
            groups[1].budget.weighEvenly(run.state(), step.state(), Math.min(guard, SECONDARY_GUARD), budget.scale(0));
            groups[1].budget.allotBeside(budget);
        }
    }

    /** Estimates the error, and tells whether more sweeps would leave it too large. */
    private boolean estimate(Section section) {
        for (int k = 0; k < scratch.length; k++) {
            section.effect(nodes.rule.points - scratch.length + k, scratch[k]);
        }
        boolean hopeless = false;
        error = 0;
        for (SweepConvergence group : groups) {
            group.estimate(scratch[0], scratch[1], scratch[2]);
            error = Math.max(error, group.error);
            hopeless |= group.error > BEYOND_DOUBT * (1 + group.moved);
        }
        return hopeless;
    }
}
