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
import org.koopman.ask.internal.step.Position;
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
    private final Pairs pairs;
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
        pairs = nodes.pairs;
        this.history = history;
        this.trial = trial;
        primary = new Convergence(nodes, trial.norm, trial.allowance);
        secondary = field.primaryDimension() == trial.state.length ? null
                : new Convergence(nodes, new Norm(field.primaryDimension(), trial.state.length), new Allowance());
    }

    /** Moves the nodes onto the path, from a prediction with so many terms. Leaves what it finds in the trial. */
    Outcome run(Position start, Limits limits, int terms) {
        // Node by node converges fastest. Threads get two at a time, so that results do not depend on their number.
        int block = field.isBatched() ? field.isThreaded() ? 2 : nodes.last() : 1;
        int most = block > 2 ? 2 * Tube.MAX_ROUNDS : Tube.MAX_ROUNDS;
        double[] prediction = history.predict(block, block == 2 ? Math.max(2, terms - 1) : terms);
        primary.beginAttempt(!history.isUsed());
        if (secondary != null) {
            secondary.beginAttempt(!history.isUsed());
        }
        boolean searching = pairs.beginAttempt();
        if (searching) {
            pairs.search(start.state, start.rate());
        }
        Outcome outcome = null;
        for (count = 0; outcome == null; prediction = null) {
            count++;
            outcome = block == 1 ? sweep(prediction) : sweepInBlocks(prediction, block);
            if (outcome != null) {
                count = 0;
                return outcome;
            }
            if (searching && count == 1 && pairs.isOpen()) {
                searchAtEnd();
            }
            survey(limits.settings.tolerance(), block == 1 && history.isUsed());
            outcome = judge(most - count, trial.end == limits.end());
            firstExcess = count == 1 ? primary.excess() : firstExcess;
        }
        return outcome;
    }

    /** Returns null, unless the sweep breaks off. */
    private Outcome sweep(double[] prediction) {
        for (int node = count == 2 && history.isUsed() ? firstOffPath() : 1; node <= nodes.last(); node++) {
            place(node, prediction, node);
            double[] state = nodes.states[node];
            if (!field.call(Purpose.SWEEP, nodes.time(node), state)
                    || !nodes.take(node, field.output) && !field.failOn(nodes.times[node], state, field.output)) {
                return failure();
            }
            if (!pairs.holdIn(state, field.output)) {
                return Outcome.RETRY;
            }
        }
        return null;
    }

    /** A prediction is best near the start, so the second sweep can often skip the first nodes. */
    private int firstOffPath() {
        int node = 1;
        while (node < nodes.middle() && primary.isOnPath(node) && (secondary == null || secondary.isOnPath(node))) {
            node++;
        }
        return node;
    }

    private Outcome sweepInBlocks(double[] prediction, int block) {
        blockRates = blockRates == null ? Vectors.matrix(SegmentRule.MOST, trial.state.length) : blockRates;
        for (int from = 1; from <= nodes.last(); from += block) {
            for (int node = from; node < from + block; node++) {
                nodes.time(node);
                place(node, prediction, from);
            }
            if (!field.trials(Purpose.SWEEP, nodes.times, nodes.states, blockRates, from, from + block)) {
                return failure();
            }
            for (int node = from; node < from + block; node++) {
                nodes.take(node, blockRates[node]);
                if (!pairs.holdIn(nodes.states[node], blockRates[node])) {
                    return Outcome.RETRY;
                }
            }
        }
        return null;
    }

    /** What was at rest at the start has moved by the last node. */
    private void searchAtEnd() {
        pairs.search(nodes.states[nodes.last()], field.isBatched() ? blockRates[nodes.last()] : field.output);
        for (int node = 1; node < nodes.last(); node++) {
            for (int i = 0; i < trial.rate.length; i++) {
                trial.rate[i] = nodes.rate(node, i);
            }
            pairs.holdIn(nodes.states[node], trial.rate);
        }
    }

    private void place(int node, double[] prediction, int unknown) {
        if (prediction == null) {
            nodes.follow(node, field.input);
        } else {
            nodes.predict(node, prediction, unknown, field.input);
        }
    }

    private void survey(Tolerance tolerance, boolean even) {
        nodes.followVelocities();
        primary.survey(tolerance, trial.state, even);
        if (secondary != null) {
            nodes.end(secondary.norm.first, trial.state);
            secondary.norm.weighBeside(trial, nodes.states[0], trial.state, Norm.SECONDARY_SHARE);
            secondary.allowance.follow(trial.allowance);
            secondary.survey(null, trial.state, even);
        }
    }

    /** Returns null if another sweep is due, and so many more are allowed. */
    private Outcome judge(int spare, boolean lastOfCall) {
        Convergence other = secondary == null ? primary : secondary;
        if (count == 1 && !(isHopeful(primary) && isHopeful(other))) {
            return null;
        }
        if (primary.isUnresolved() || other.isUnresolved()) {
            return Outcome.UNRESOLVED;
        }
        // The second sweep often moves more than the first.
        boolean last = spare == 0 || count > 2 && (isHopeless(primary, spare) || isHopeless(other, spare));
        trial.paced = true;
        primary.observePace();
        if (secondary != null) {
            secondary.observePace();
        }
        return last || mayStop(primary) && mayStop(other) ? measure(last, lastOfCall) : null;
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
            if (!pairs.holdIn(trial.state, trial.rate)) {
                return Outcome.RETRY;
            }
            primary.measure(trial.rate);
            if (secondary != null) {
                secondary.measure(trial.rate);
            }
        }
        if (stands(primary, last) & (secondary == null || stands(secondary, last))) {
            trial.hasRate = !needless;
            return error() <= 1 ? Outcome.SETTLED : Outcome.UNRESOLVED;
        }
        return last ? Outcome.DIVERGED : null;
    }

    private boolean stands(Convergence group, boolean last) {
        return group.isSettled() || group.mayBeNoise() && !group.contracts() && group.testForNoise(field, trial.state)
                || last && group.isTolerable();
    }

    private Outcome failure() {
        count = 0;
        double limit = OVERFLOW * (1 + Vectors.normMax(nodes.states[0]));
        for (int node = 1; node <= nodes.last(); node++) {
            if (nodes.time(node) == field.faultTime() && !(Vectors.normMax(nodes.states[node]) < limit)) {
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
