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
    /** A state that the sweeps have carried past this size has overflowed, and not left the domain. */
    private static final double OVERFLOW = 1e20;

    private final RunState run;
    private final Step step;
    private final Nodes nodes;
    private final LobattoPath path;
    /** The primary equations, and the secondary ones if there are any. */
    private final SweepConvergence[] groups;
    private final double[] scratch;
    private final double[] endRate;
    private int sweeps;
    private double firstExcess;
    private boolean finished;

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
        endRate = new double[scratch.length];
    }

    /** Lays a rule's nodes and moves them onto the path. Leaves its end, with the derivative there, in the step. */
    Outcome run(SegmentRule rule) {
        finished = false;
        for (SweepConvergence group : groups) {
            group.beginAttempt();
        }
        nodes.lay(rule, run, step);
        path.begin(block());
        // Sweeps over all nodes at once contract more slowly.
        int limit = run.field().isVectorized() ? 2 * Collocation.MAX_ROUNDS : Collocation.MAX_ROUNDS;
        Outcome outcome = Outcome.REPEAT;
        for (sweeps = 1; outcome == Outcome.REPEAT; sweeps++) {
            finished = sweep(sweeps == 1);
            outcome = finished ? judge(limit - sweeps) : failure();
            firstExcess = sweeps == 1 ? primary().excess() : firstExcess;
        }
        return outcome;
    }

    private Outcome judge(int spare) {
        observeNodes();
        // The second sweep often moves more than the first.
        boolean last = spare == 0;
        boolean hopeful = true;
        for (SweepConvergence group : groups) {
            last |= sweeps > 2 && !group.isSettled() && group.isHopeless(spare);
            hopeful &= group.isSettled() || group.isNoisy();
        }
        if (sweeps == 1 && !hopeful) {
            return Outcome.REPEAT;
        }
        for (SweepConvergence group : groups) {
            group.path.estimate(nodes);
            if (group.isUnresolved()) {
                return Outcome.UNRESOLVED;
            }
        }
        if (sweeps > 1) {
            observePace();
        }
        for (SweepConvergence group : groups) {
            if (!(last || group.isSettled() || group.mayBeNoise())) {
                return Outcome.REPEAT;
            }
        }
        return measure(last);
    }

    /** Calls the equations at the end of the path. If the step stands, that is the first call of the next. */
    private Outcome measure(boolean last) {
        if (step.end() == run.end() && primary().isExact() && groups.length == 1) {
            // No step will need the call, and there is no correction to measure.
            observePace();
            return error() <= 1 ? Outcome.SETTLED : Outcome.UNRESOLVED;
        }
        if (!run.field().trial(Purpose.START, step.end(), step.state(), endRate)) {
            return failure();
        }
        boolean settled = true;
        for (SweepConvergence group : groups) {
            group.measure(endRate, nodes.rates[nodes.last()], step.length());
        }
        observePace();
        for (SweepConvergence group : groups) {
            settled &= group.isSettled() || group.mayBeNoise() && !group.contracts() && isNoise(group)
                    || last && group.isTolerable();
        }
        if (settled) {
            step.setRate(endRate);
            return error() <= 1 ? Outcome.SETTLED : Outcome.UNRESOLVED;
        }
        return last ? Outcome.DIVERGED : Outcome.REPEAT;
    }

    private boolean isNoise(SweepConvergence group) {
        double[] evaluated = nodes.states[nodes.last()];
        boolean weak = true;
        boolean smooth = true;
        // Both sides are asked, since a one-way valve is stiff on only one.
        for (int side = 1; side >= -1 && weak; side -= 2) {
            Vectors.step(step.state(), -1, evaluated, scratch);
            Vectors.step(evaluated, side * group.farMultiple(), scratch, scratch);
            double response = run.field().trial(Purpose.CHECK, step.end(), scratch, scratch)
                    ? group.budget.distance(scratch, nodes.rates[nodes.last()]) : Double.NaN;
            weak = group.isWeak(response, step.length());
            smooth &= group.isProportional(response);
        }
        group.setNoisy(weak && !smooth);
        return group.isNoisy();
    }

    private void observePace() {
        for (SweepConvergence group : groups) {
            group.observePace(step.length());
        }
    }

    private Outcome failure() {
        finished = false;
        double limit = OVERFLOW * (1 + Vectors.normMax(run.state()));
        for (int row = Nodes.ORIGIN + 1; row <= nodes.last(); row++) {
            if (nodes.times[row] == run.field().faultTime() && !(Vectors.normMax(nodes.states[row]) < limit)) {
                return Outcome.DIVERGED;
            }
        }
        return Outcome.OUTSIDE_DOMAIN;
    }

    /** Node by node converges fastest. Threads get pairs, so that results do not depend on their number. */
    private int block() {
        if (run.field().isVectorized()) {
            return nodes.rule.points - 1;
        }
        return run.field().isThreaded() ? 2 : 1;
    }

    private boolean sweep(boolean first) {
        int last = nodes.last();
        int block = block();
        Field field = run.field();
        for (int from = Nodes.ORIGIN + 1; from <= last; from += block) {
            int to = Math.min(from + block, last + 1);
            for (int row = from; row < to; row++) {
                if (first) {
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
        return true;
    }

    /**
     * Finds how far the nodes lie from the path that they now imply. The widest gap and the end show the most, unless
     * the first nodes had no history to be predicted from, or several were placed at once.
     */
    private void observeNodes() {
        int last = nodes.rule.points - 1;
        path.end(step.state());
        run.budget().weigh(run.state(), step.state());
        if (groups.length > 1) {
            groups[1].budget.weighBeside(run.budget(), run.state(), step.state(), ErrorBudget.SECONDARY_SHARE);
        }
        for (SweepConvergence group : groups) {
            group.observeEnd(step.state(), nodes.states[Nodes.ORIGIN + last], sweeps == 1);
        }
        boolean even = path.hasHistory() && block() == 1;
        int middle = last / 2 + 1;
        for (int node = even ? middle : 1; node < (even ? middle + 1 : last); node++) {
            path.follow(node, scratch);
            for (SweepConvergence group : groups) {
                group.observeNode(scratch, nodes.states[Nodes.ORIGIN + node]);
            }
        }
        for (SweepConvergence group : groups) {
            group.guess(step.length());
        }
    }

    SweepConvergence primary() {
        return groups[0];
    }

    /** Whether the latest sweep has reached all nodes. */
    boolean isFinished() {
        return finished;
    }

    /** The estimated error of the path, in tolerances. */
    double error() {
        return groups.length == 1 ? groups[0].path.error() : Math.max(groups[0].path.error(), groups[1].path.error());
    }

    /** The sweeps of the latest attempt. */
    int count() {
        return sweeps - 1;
    }

    /** Whether the first sweep had the step before to predict from. */
    boolean hasHistory() {
        return path.hasHistory();
    }

    /** What the first sweep left in the primary equations, as a share of what may be left. */
    double firstExcess() {
        return firstExcess;
    }
}
