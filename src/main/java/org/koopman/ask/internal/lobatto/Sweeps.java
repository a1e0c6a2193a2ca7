package org.koopman.ask.internal.lobatto;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.peer.Allowance;
import org.koopman.ask.internal.spectral.SegmentRule;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Norm;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Trial;
import org.koopman.ask.internal.step.Tube;

/** Sweeps over the nodes of a tube, moving each onto the path that the others imply, until they stay. */
final class Sweeps {
    /** A state that the sweeps have carried past this size has overflowed, and not left the domain. */
    private static final double OVERFLOW = 1e20;

    /** The primary equations. */
    final Convergence primary;

    private final Field field;
    private final Nodes nodes;
    private final History history;
    private final Trial trial;
    /** The secondary equations, or null. */
    private final Convergence secondary;
    /** The derivatives of a block of nodes, for threads and batches. */
    private double[][] blockRates;
    private int count;
    private double firstExcess;

    Sweeps(Field field, Nodes nodes, History history, Trial trial) {
        this.field = field;
        this.nodes = nodes;
        this.history = history;
        this.trial = trial;
        primary = new Convergence(nodes, trial.norm, trial.allowance);
        secondary = field.primaryDimension() == trial.state.length ? null
                : new Convergence(nodes, new Norm(field.primaryDimension(), trial.state.length), new Allowance());
    }

    /** Moves the nodes onto the path, from a prediction with so many terms. Leaves what it finds in the trial. */
    Outcome run(Limits limits, int terms) {
        primary.beginAttempt();
        if (secondary != null) {
            secondary.beginAttempt();
        }
        // Node by node converges fastest. Threads get two at a time, so that results do not depend on their number.
        int block = field.isBatched() ? field.isThreaded() ? 2 : nodes.last() : 1;
        int most = block > 2 ? 2 * Tube.MAX_ROUNDS : Tube.MAX_ROUNDS;
        double[] prediction = history.predict(block, block == 2 ? Math.max(2, terms - 1) : terms);
        Outcome outcome = Outcome.RETRY;
        for (count = 0; outcome == Outcome.RETRY; prediction = null) {
            count++;
            if (!(block == 1 ? sweep(prediction) : sweepInBlocks(prediction, block))) {
                return failure();
            }
            survey(limits.settings.tolerance(), block == 1 && history.isUsed());
            outcome = judge(most - count, trial.end == limits.end());
            firstExcess = count == 1 ? primary.excess() : firstExcess;
        }
        return outcome;
    }

    private boolean sweep(double[] prediction) {
        for (int node = 1; node <= nodes.last(); node++) {
            place(node, prediction, node);
            if (!field.call(Purpose.SWEEP, nodes.times[node], nodes.states[node])) {
                return false;
            }
            if (!nodes.take(node, field.output)) {
                return field.failOn(nodes.times[node], nodes.states[node], field.output);
            }
        }
        return true;
    }

    private boolean sweepInBlocks(double[] prediction, int block) {
        blockRates = blockRates == null ? Vectors.matrix(SegmentRule.MOST, trial.state.length) : blockRates;
        for (int from = 1; from <= nodes.last(); from += block) {
            for (int node = from; node < from + block; node++) {
                place(node, prediction, from);
            }
            if (!field.trials(Purpose.SWEEP, nodes.times, nodes.states, blockRates, from, from + block)) {
                return false;
            }
            for (int node = from; node < from + block; node++) {
                nodes.take(node, blockRates[node]);
            }
        }
        return true;
    }

    private void place(int node, double[] prediction, int unknown) {
        if (prediction == null) {
            nodes.follow(node, field.input);
        } else {
            nodes.predict(node, prediction, unknown, field.input);
        }
    }

    /**
     * Finds the end of the path, its error, and how far the nodes lie from it. The widest gap and the end show the
     * most, unless the first nodes had no history to be predicted from, or several were placed at once.
     */
    private void survey(Tolerance tolerance, boolean even) {
        int from = even ? nodes.last() / 2 + 1 : 1;
        int to = even ? from + 1 : nodes.last();
        nodes.end(trial.state);
        trial.allowance.resize(trial.norm.weigh(tolerance, nodes.states[0], trial.state));
        primary.path.estimate(nodes, trial.norm);
        primary.survey(trial.state, from, to);
        if (secondary != null) {
            secondary.allowance.follow(trial.allowance,
                    secondary.norm.weighBeside(trial, nodes.states[0], trial.state, Norm.SECONDARY_SHARE));
            secondary.path.estimate(nodes, secondary.norm);
            secondary.survey(trial.state, from, to);
        }
    }

    private Outcome judge(int spare, boolean lastOfCall) {
        Convergence other = secondary == null ? primary : secondary;
        if (count == 1 && !(isHopeful(primary) && isHopeful(other))) {
            return Outcome.RETRY;
        }
        if (primary.isUnresolved() || other.isUnresolved()) {
            return Outcome.UNRESOLVED;
        }
        // The second sweep often moves more than the first.
        boolean last = spare == 0 || count > 2 && (isHopeless(primary, spare) || isHopeless(other, spare));
        if (count > 1) {
            observePace();
        }
        return last || mayStop(primary) && mayStop(other) ? measure(last, lastOfCall) : Outcome.RETRY;
    }

    private static boolean isHopeful(Convergence group) {
        return group.isSettled() || group.isNoisy();
    }

    private static boolean isHopeless(Convergence group, int spare) {
        return !group.isSettled() && group.isHopeless(spare);
    }

    private static boolean mayStop(Convergence group) {
        return group.isSettled() || group.mayBeNoise();
    }

    /** Calls the equations at the end of the path. If the step stands, that is the first call of the next. */
    private Outcome measure(boolean last, boolean lastOfCall) {
        // No step would need the call, and there is no correction to measure.
        boolean needless = lastOfCall && secondary == null && primary.isExact();
        if (!needless) {
            if (!field.trial(Purpose.START, trial.end, trial.state, trial.rate)) {
                return failure();
            }
            primary.measure(trial.rate);
            if (secondary != null) {
                secondary.measure(trial.rate);
            }
        }
        observePace();
        if (stands(primary, last) & (secondary == null || stands(secondary, last))) {
            trial.hasRate = !needless;
            return error() <= 1 ? Outcome.SETTLED : Outcome.UNRESOLVED;
        }
        return last ? Outcome.DIVERGED : Outcome.RETRY;
    }

    private boolean stands(Convergence group, boolean last) {
        return group.isSettled() || group.mayBeNoise() && !group.contracts() && group.provesNoisy(field, trial.state)
                || last && group.isTolerable();
    }

    private void observePace() {
        trial.paced = true;
        primary.observePace();
        if (secondary != null) {
            secondary.observePace();
        }
    }

    private Outcome failure() {
        count = 0;
        double limit = OVERFLOW * (1 + Vectors.normMax(nodes.states[0]));
        for (int node = 1; node <= nodes.last(); node++) {
            if (nodes.times[node] == field.faultTime() && !(Vectors.normMax(nodes.states[node]) < limit)) {
                return Outcome.DIVERGED;
            }
        }
        return Outcome.OUTSIDE_DOMAIN;
    }

    /** The estimated error of the path, in tolerances. */
    double error() {
        return secondary == null ? primary.path.error() : Math.max(primary.path.error(), secondary.path.error());
    }

    /** The sweeps of the latest attempt, or 0 if one of them has broken off. */
    int count() {
        return count;
    }

    /** What the first sweep left in the primary equations, as a share of what may be left. */
    double firstExcess() {
        return firstExcess;
    }
}
