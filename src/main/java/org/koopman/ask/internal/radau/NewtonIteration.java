package org.koopman.ask.internal.radau;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.jacobian.Resolvent;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.peer.Allowance;
import org.koopman.ask.internal.step.Norm;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;
import org.koopman.ask.internal.step.Tube;

/**
 * Moves the nodes of a stiff step onto the collocation polynomial, by Newton's iteration with one Jacobian for all. In
 * the eigenbasis of the rule, which is fixed and well conditioned, each round is one shifted solve for each pair of
 * nodes. This class decides when the rounds have converged, and {@link Stages} has their arithmetic.
 */
final class NewtonIteration {
    /** Rounds that move the path by less than this share of the allowed error need not contract. */
    private static final double JITTER = 0.1;
    /** Stiff steps are far longer than DP853's, so secondary equations follow the tolerances, down to this share. */
    private static final double TIGHTEST_SECONDARY = 1e-8;
    /** In tolerances, the rounds aim at this multiple of the relative tolerance's cube root. */
    private static final double AIM = 2;
    /** A careful step settles each component to this share of its own size. */
    private static final double OWN_SHARE = 0.05;

    /** What the path's derivative lacks at its end. */
    final double[] residual;
    private final Stages stages;
    private final Position start;
    private final Settings settings;
    private final Resolvent resolvent;
    /** The norm of the secondary equations, or null. */
    private final Norm secondary;
    private final double[] real;
    private final double[] imaginary;
    /** How far each node has moved since the equations were called there, in allowed errors. */
    private final double[] drift = new double[Stages.WIDTH];
    private final double[] squares = new double[Stages.WIDTH];
    private final double[] secondarySquares = new double[Stages.WIDTH];
    /** What the rounds may leave, as a share of the allowed error. */
    private double aim;
    private int rounds;
    private int calls;
    /** How far the latest round has moved a node, in allowed errors, and its primary components, in tolerances. */
    private double moved;
    private double primaryMoved;
    /** Whether a node has been outside the domain, so that not only predictions are kept from crossing zero. */
    private boolean bounded;

    NewtonIteration(Stages stages, Position start, Settings settings, Resolvent resolvent) {
        this.stages = stages;
        this.start = start;
        this.settings = settings;
        this.resolvent = resolvent;
        int dimension = start.state.length;
        int primary = settings.tolerance().dimension();
        secondary = primary == dimension ? null : new Norm(primary, dimension);
        residual = new double[dimension];
        real = new double[dimension];
        imaginary = new double[dimension];
    }

    /** Calls the equations at the predicted nodes, and tells whether all lie in their domain. */
    boolean begin() {
        calls = 0;
        rounds = 0;
        primaryMoved = Double.POSITIVE_INFINITY;
        return evaluate(0, stages.rule.points);
    }

    /** The same for the nodes in [from, to). */
    private boolean evaluate(int from, int to) {
        if (bounded || rounds == 0) {
            stages.keepSides(start, from, to);
        }
        for (int j = from; j < to; j++) {
            drift[j] = 0;
        }
        calls += to - from;
        if (stages.call(from, to)) {
            return true;
        }
        boolean untried = !bounded;
        bounded = true;
        return untried && evaluate(from, to);
    }

    /**
     * Iterates until the nodes stay, and leaves the end of the path in the trial. Each correction is followed by a call
     * at that end, which measures how fast the rounds contract. That says nothing of the other nodes if they had no
     * prediction, or if the Jacobian was just taken near the end. Such a step needs a whole second round.
     *
     * @param untried whether the step is such a one
     * @param growing whether J has a growing mode, which needs all nodes in every round
     * @param careful whether to go on, while the rounds contract, for components far below the tolerances. What is left
     *     in them does not matter by itself, but can carry them to where the Jacobian is quite another.
     */
    Outcome iterate(Trial trial, boolean untried, boolean growing, boolean careful) {
        int last = stages.last();
        for (int first = 0; true;) {
            double before = moved;
            if (!stages.correct(first, resolvent) || !measureCorrection(trial)) {
                return Outcome.DIVERGED;
            }
            rounds++;
            aim = aim(trial.allowance);
            double movedAtEnd = drift[last];
            if (!evaluate(last, last + 1)) {
                return Outcome.OUTSIDE_DOMAIN;
            }
            double next = nextCorrection(trial);
            double ratio = rounds == 1 ? 0 : moved / before;
            double contraction = Math.max(ratio, next / movedAtEnd);
            boolean unproven = untried && rounds == 1;
            boolean settled = hasSettled(trial.allowance, contraction, next) && !needsProof(unproven, growing);
            boolean polishing = settled && careful && stirsTrace(trial, ratio);
            if (!polishing && (settled || isHopeless(ratio, next))) {
                return conclude(trial, settled, next);
            }
            first = growing || polishing ? 0 : firstToCall(unproven, contraction);
            if (!evaluate(first, last)) {
                return Outcome.OUTSIDE_DOMAIN;
            }
        }
    }

    private Outcome conclude(Trial trial, boolean settled, double next) {
        return settled || isNoise(trial.allowance, next) ? settle(trial) : Outcome.DIVERGED;
    }

    /**
     * What the rounds leave keeps its sign, and adds up in the slow modes, where DP853's short steps make next to no
     * error. The tighter the tolerance, the more accurate than it the ends of a step are, and the aim follows them.
     */
    private static double aim(Allowance allowance) {
        double root = Vectors.powerOfTwo((Math.getExponent(allowance.relativeTolerance()) - 1) / 3);
        return min(AIM * root / allowance.allowed(), Allowance.LEFT_OVER);
    }

    /** Whether another round may settle a component that the latest has moved by much of its own size. */
    private boolean stirsTrace(Trial trial, double ratio) {
        boolean any = false;
        for (int at = 0; at < trial.norm.weights.length * Stages.WIDTH; at++) {
            int i = at / Stages.WIDTH;
            any |= Math.abs(stages.changes[at]) > OWN_SHARE * max(Math.abs(start.state[i]), Math.abs(trial.state[i]));
        }
        return any && ratio < Tube.SLOWEST && rounds < Tube.MAX_ROUNDS;
    }

    private boolean needsProof(boolean unproven, boolean growing) {
        return unproven && (growing || moved > aim);
    }

    private boolean isHopeless(double ratio, double next) {
        double best = moved;
        for (int round = rounds; round <= Tube.MAX_ROUNDS; round++) {
            best *= ratio;
        }
        boolean promising = rounds <= 1 || ratio < Tube.SLOWEST && best <= Allowance.LEFT_OVER;
        return !(promising && next < Double.POSITIVE_INFINITY);
    }

    /** The prediction is best near the start, and a node that has hardly moved needs no new call. */
    private int firstToCall(boolean unproven, double contraction) {
        double kept = unproven ? 1 : Math.min(1, contraction);
        int node = 0;
        while (node < stages.last() && drift[node] * kept <= aim / 2) {
            node++;
        }
        return node;
    }

    /** About the size of the correction that the residual at the end calls for. It is infinite if the solve fails. */
    private double nextCorrection(Trial trial) {
        stages.defect(stages.last(), residual);
        Vectors.copy(residual, real);
        return resolvent.solveFirst(real, imaginary) ? size(trial, real) + size(trial, imaginary)
                : Double.POSITIVE_INFINITY;
    }

    private boolean hasSettled(Allowance allowance, double contraction, double next) {
        return moved * contraction <= aim * (1 - contraction)
                || Math.max(moved, next) * allowance.allowed() <= Allowance.roundOff(allowance.size())
                || rounds > 1 && contraction < Tube.SLOWEST && moved <= JITTER;
    }

    /** Corrections that do not contract may be the equations' noise. Whether J is to blame is for its tests to say. */
    private boolean isNoise(Allowance allowance, double next) {
        double error = Math.max(moved, next) * allowance.allowed();
        double small = Norm.SECONDARY_SHARE * allowance.size();
        return error <= JITTER && error <= Math.max(JITTER * allowance.allowed(), small);
    }

    private Outcome settle(Trial trial) {
        stages.latestCall(stages.last(), trial.state, trial.rate);
        trial.hasRate = true;
        return Outcome.SETTLED;
    }

    /** The size of a correction, in allowed errors. */
    private double size(Trial trial, double[] correction) {
        double size = trial.norm.of(correction) / trial.allowance.allowed();
        return secondary == null ? size : Math.max(size, secondary.of(correction));
    }

    /** Sets the tolerances by the new end, and measures the latest correction. Tells whether that is finite. */
    private boolean measureCorrection(Trial trial) {
        stages.end(trial.state);
        trial.allowance.resize(trial.norm.weigh(settings.tolerance(), start.state, trial.state));
        if (settings.tolerance().isUneven()) {
            // DP853's short steps get an exempt component right, as they do a secondary one.
            trial.norm.limitExemptions(trial.state, Norm.SECONDARY_SHARE);
        }
        Stages.squaredNorms(stages.changes, trial.norm, squares);
        if (secondary != null) {
            double share = Math.min(Norm.SECONDARY_SHARE, trial.allowance.relativeTolerance());
            secondary.weighBeside(trial, start.state, trial.state, Math.max(TIGHTEST_SECONDARY, share));
            Stages.squaredNorms(stages.changes, secondary, secondarySquares);
        }
        double perAllowed = 1 / trial.allowance.allowed();
        double sum = 0;
        moved = 0;
        primaryMoved = 0;
        for (int j = 0; j < Stages.WIDTH; j++) {
            double primary = Math.sqrt(squares[j]);
            double size = secondary == null ? primary * perAllowed
                    : Math.max(primary * perAllowed, Math.sqrt(secondarySquares[j]));
            primaryMoved = max(primaryMoved, primary);
            drift[j] += size;
            moved = max(moved, size);
            sum += size;
        }
        return sum < Double.POSITIVE_INFINITY;
    }

    /** The size of an error, in tolerances, in the group of equations where it is largest. */
    double norm(Trial trial, double[] error) {
        return Math.max(trial.norm.of(error), secondaryNorm(error));
    }

    /** Its size in the secondary equations alone. */
    double secondaryNorm(double[] error) {
        return secondary == null ? 0 : secondary.of(error);
    }

    /** Whether the primary equations have converged to within the tolerances themselves. */
    boolean isTolerable() {
        return primaryMoved <= JITTER;
    }

    /** The farthest that a node has moved since the equations were called there, in allowed errors. */
    double drift() {
        double farthest = 0;
        for (int j = 0; j < stages.last(); j++) {
            farthest = max(drift[j], farthest);
        }
        return farthest;
    }

    /** The calls at the nodes of this attempt. */
    int calls() {
        return calls;
    }
}
