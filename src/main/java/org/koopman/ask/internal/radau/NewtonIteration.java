package org.koopman.ask.internal.radau;

import static org.koopman.ask.internal.linear.Scalars.max;

import java.util.Arrays;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.jacobian.Resolvent;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.peer.Allowance;
import org.koopman.ask.internal.spectral.RadauRule;
import org.koopman.ask.internal.step.Norm;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;
import org.koopman.ask.internal.step.Tube;

/**
 * Moves the nodes of a stiff step onto the collocation polynomial, by Newton's iteration with one Jacobian for all. In
 * the eigenbasis of the rule, which is fixed and well conditioned, each round is one shifted solve for each pair of
 * nodes.
 */
final class NewtonIteration {
    /** Rounds that move the path by less than this share of the allowed error need not contract. */
    private static final double JITTER = 0.1;
    /** Stiff steps are far longer than DP853's, so secondary equations follow the tolerances, down to this share. */
    private static final double TIGHTEST_SECONDARY = 1e-8;
    /** The most that the rounds may leave, as a share of the allowed error. */
    private static final double LEFT_OVER = Allowance.LEFT_OVER / 4;
    /** In tolerances, they aim at this multiple of the relative tolerance's cube root. That binds below 5e-4. */
    private static final double AIM = 0.25;
    /** A careful step settles each component to this share of its own size. */
    private static final double OWN_SHARE = 0.05;

    /** For each node: its time, the motion up to it, and the state and the derivative of the latest call there. */
    final double[] times = new double[RadauRule.MAX_POINTS];
    final double[][] motions = new double[RadauRule.MAX_POINTS][];
    final double[][] states = new double[RadauRule.MAX_POINTS][];
    final double[][] rates = new double[RadauRule.MAX_POINTS][];
    /** The state at the start of the step. */
    final double[] origin;
    /** What the path's derivative lacks at its end. */
    final double[] residual;

    private final Field field;
    private final Position start;
    private final Settings settings;
    private final Trial trial;
    private final Allowance allowance;
    private final Resolvent resolvent;
    /** The norm of the secondary equations, or null. */
    private final Norm secondary;
    private final double[][] residuals = new double[RadauRule.MAX_POINTS][];
    private final double[][] modes = new double[RadauRule.MAX_POINTS + 1][];
    /** How far each node has moved since the equations were called there, in allowed errors. */
    private final double[] drift = new double[RadauRule.MAX_POINTS];
    private RadauRule rule;
    /** The first node that the latest round has called the equations at. */
    private int first;
    private int rounds;
    private int calls;
    private double moved;
    private double primaryMoved;
    /** Whether a node has been outside the domain, so that not only predictions are kept from crossing zero. */
    private boolean bounded;

    NewtonIteration(Field field, Position start, Settings settings, Trial trial, Resolvent resolvent) {
        this.field = field;
        this.start = start;
        this.settings = settings;
        this.trial = trial;
        this.resolvent = resolvent;
        allowance = trial.allowance;
        origin = new double[start.state.length];
        int primary = field.primaryDimension();
        secondary = primary == origin.length ? null : new Norm(primary, origin.length);
        residual = new double[origin.length];
    }

    /** Lays the nodes of the step, predicts them, and calls the equations there. Tells whether that has worked. */
    boolean begin(RadauRule newRule, RadauPath history) {
        rule = newRule;
        for (int k = 2 * rule.shifts.length - 1; k >= 0 && modes[k] == null; k--) {
            modes[k] = new double[origin.length];
        }
        for (int j = 0; j < rule.points; j++) {
            times[j] = trial.start + rule.nodes[j] * (trial.end - trial.start);
            if (motions[j] == null) {
                motions[j] = new double[origin.length];
                states[j] = new double[origin.length];
                rates[j] = new double[origin.length];
                residuals[j] = new double[origin.length];
            }
        }
        times[rule.points - 1] = trial.end;
        System.arraycopy(start.state, 0, origin, 0, origin.length);
        history.extrapolate(times, rule.points, motions);
        calls = 0;
        rounds = 0;
        first = 0;
        primaryMoved = Double.POSITIVE_INFINITY;
        return evaluate(0, rule.points);
    }

    /** Calls the equations at the nodes in [from, to). */
    private boolean evaluate(int from, int to) {
        for (int j = from; j < to; j++) {
            for (int i = 0; (bounded || rounds == 0) && i < field.primaryDimension(); i++) {
                double value = origin[i] + motions[j][i];
                if (!start.mayMove(i, origin[i], value)) {
                    motions[j][i] = Position.shortOfZero(origin[i], value) - origin[i];
                }
            }
            Vectors.step(origin, 1, motions[j], states[j]);
            drift[j] = 0;
        }
        calls += to - from;
        if (field.trials(Purpose.SWEEP, times, states, rates, from, to)) {
            return true;
        }
        if (bounded) {
            return false;
        }
        bounded = true;
        return evaluate(from, to);
    }

    /**
     * Iterates until the nodes stay, and leaves the end of the path in the step. Each correction is followed by a call
     * at that end, which measures how fast the rounds contract. That says nothing of the other nodes if they had no
     * prediction, or if the Jacobian was just taken near the end. Such a step needs a whole second round.
     *
     * @param careful whether to go on, while the rounds contract, for components far below the tolerances. What is left
     *     in them does not matter by itself, but can carry them to where the Jacobian is quite another.
     */
    Outcome iterate(boolean untried, boolean growing, boolean careful) {
        int last = rule.points - 1;
        while (true) {
            double before = moved;
            if (!correct()) {
                return Outcome.DIVERGED;
            }
            rounds++;
            double movedAtEnd = drift[last];
            if (!evaluate(last, last + 1)) {
                return Outcome.OUTSIDE_DOMAIN;
            }
            double next = nextCorrection();
            double ratio = rounds == 1 ? 0 : moved / before;
            double contraction = Math.max(ratio, next / movedAtEnd);
            boolean unproven = untried && rounds == 1;
            boolean settled = hasSettled(contraction, next) && !needsProof(unproven, growing);
            boolean polishing = settled && careful && stirsTrace(ratio);
            if (!polishing && (settled || isHopeless(ratio, next))) {
                return settled || isNoise(next) ? settle() : Outcome.DIVERGED;
            }
            first = firstToCall(growing || polishing, unproven, contraction);
            if (!evaluate(first, last)) {
                return Outcome.OUTSIDE_DOMAIN;
            }
        }
    }

    /** Whether another round may settle a component that the latest has moved by much of its own size. */
    private boolean stirsTrace(double ratio) {
        if (!(ratio < Tube.SLOWEST && rounds < Tube.MAX_ROUNDS)) {
            return false;
        }
        for (int j = 0; j < rule.points; j++) {
            for (int i = 0; i < field.primaryDimension(); i++) {
                if (Math.abs(residuals[j][i]) > OWN_SHARE * max(Math.abs(origin[i]), Math.abs(trial.state[i]))) {
                    return true;
                }
            }
        }
        return false;
    }

    private boolean needsProof(boolean unproven, boolean growing) {
        return unproven && (growing || moved > leftOver());
    }

    private boolean isHopeless(double ratio, double next) {
        double best = moved * Math.pow(ratio, Tube.MAX_ROUNDS - rounds + 1);
        return rounds > 1 && !(ratio < Tube.SLOWEST && best <= LEFT_OVER) || !(next < Double.POSITIVE_INFINITY);
    }

    /** The prediction is best near the start, and a node that has hardly moved needs no new call. */
    private int firstToCall(boolean all, boolean unproven, double contraction) {
        double share = unproven ? 1 : Math.min(1, contraction);
        int node = 0;
        while (!all && node < rule.points - 1 && drift[node] * share <= leftOver() / 2) {
            node++;
        }
        return node;
    }

    /** About the size of the correction that the residual at the end calls for. It is infinite if the solve fails. */
    private double nextCorrection() {
        int last = rule.points - 1;
        Vectors.combine(rates[last], -1 / (trial.end - trial.start), rule.derivative[last], motions, 0, residual);
        Vectors.copy(residual, modes[0]);
        Arrays.fill(modes[1], 0);
        boolean solved = resolvent.solve(0, modes[0], modes[1]);
        return solved ? size(modes[0]) + size(modes[1]) : Double.POSITIVE_INFINITY;
    }

    private boolean hasSettled(double contraction, double next) {
        return moved * contraction <= leftOver() * (1 - contraction)
                || Math.max(moved, next) * allowance.allowed() <= Allowance.roundOff(allowance.size())
                || rounds > 1 && contraction < Tube.SLOWEST && moved <= JITTER;
    }

    /** Corrections that do not contract may be the equations' noise. Whether J is to blame is for the audit to say. */
    private boolean isNoise(double next) {
        double error = Math.max(moved, next) * allowance.allowed();
        double small = Norm.SECONDARY_SHARE * allowance.size();
        return error <= JITTER && error <= Math.max(JITTER * allowance.allowed(), small);
    }

    private Outcome settle() {
        Vectors.copy(states[rule.points - 1], trial.state);
        Vectors.copy(rates[rule.points - 1], trial.rate);
        trial.hasRate = true;
        return Outcome.SETTLED;
    }

    /** The size of a correction, in allowed errors. */
    private double size(double[] correction) {
        double size = trial.norm.of(correction) / allowance.allowed();
        return secondary == null ? size : Math.max(size, secondary.of(correction));
    }

    /**
     * The share of the allowed error that the rounds aim to leave. What they leave keeps its sign, and adds up in the
     * slow modes, where DP853's short steps make next to no error. The tighter the tolerance, the more accurate than
     * it the ends of a step are, and the aim follows them down.
     */
    private double leftOver() {
        double root = Vectors.powerOfTwo((Math.getExponent(allowance.relativeTolerance()) - 1) / 3);
        return Math.min(LEFT_OVER, AIM * root / allowance.allowed());
    }

    /** Makes one correction, and measures it. */
    private boolean correct() {
        int n = rule.points;
        double inverse = 1 / (trial.end - trial.start);
        for (int j = 0; j < n; j++) {
            if (j < first) {
                Arrays.fill(residuals[j], 0);
            } else {
                Vectors.combine(rates[j], -inverse, rule.derivative[j], motions, 0, residuals[j]);
            }
        }
        for (int k = 0; k < rule.shifts.length; k++) {
            Vectors.combine(rule.toModes[2 * k], residuals, 0, modes[2 * k]);
            Vectors.combine(rule.toModes[2 * k + 1], residuals, 0, modes[2 * k + 1]);
            if (!resolvent.solve(k, modes[2 * k], modes[2 * k + 1])) {
                return false;
            }
        }
        double[][] corrections = residuals;
        for (int j = 0; j < n; j++) {
            Vectors.combine(rule.fromModes[j], modes, 0, corrections[j]);
            Vectors.step(motions[j], 1, corrections[j], motions[j]);
        }
        Vectors.step(origin, 1, motions[n - 1], trial.state);
        weigh();
        moved = 0;
        primaryMoved = 0;
        for (int j = 0; j < n; j++) {
            double size = trial.norm.of(corrections[j]);
            primaryMoved = Math.max(primaryMoved, size);
            size /= allowance.allowed();
            size = secondary == null ? size : Math.max(size, secondary.of(corrections[j]));
            drift[j] += size;
            moved = Math.max(moved, size);
        }
        return moved < Double.POSITIVE_INFINITY;
    }

    private void weigh() {
        allowance.resize(trial.norm.weigh(settings.tolerance(), origin, trial.state));
        // DP853 would resolve them with its short steps.
        trial.norm.limitExemptions(trial.state);
        if (secondary != null) {
            double share = Math.min(Norm.SECONDARY_SHARE, allowance.relativeTolerance());
            secondary.weighBeside(trial, origin, trial.state, Math.max(TIGHTEST_SECONDARY, share));
        }
    }

    /** The size of an error, in tolerances, in the group of equations where it is largest. */
    double norm(double[] error) {
        double norm = trial.norm.of(error);
        return secondary == null ? norm : Math.max(norm, secondary.of(error));
    }

    /** Whether the primary equations have converged to within the tolerances themselves. */
    boolean isTolerable() {
        return primaryMoved <= JITTER;
    }

    /** The calls at the nodes of this attempt. */
    int calls() {
        return calls;
    }
}
