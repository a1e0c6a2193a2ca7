package org.koopman.ask.internal.lobatto;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;
import static org.koopman.ask.internal.linear.Scalars.square;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.peer.Allowance;
import org.koopman.ask.internal.step.Norm;
import org.koopman.ask.internal.step.Tube;

/**
 * Judges, for one group of equations, what a tube's sweeps have left. A guess says when it is worth asking. The answer
 * comes from a call at the end of the path: it shows how the derivative responds to the latest correction.
 */
final class Convergence {
    /** Sweeps that stop contracting may be at the equations' noise, if they move by up to this many tolerances. */
    private static final double MOST_NOISE = 8;
    /** Once a test has shown noise, so many attempts expect it, and do not waste sweeps on it. */
    private static final int NOISY = 6;
    /** The test for noise moves the state this many times as far as the sweeps do. Only a real response grows. */
    private static final double FAR = 16;
    /**
     * A first sweep contracts by about this share of h L, where L is the rate at which the field changes with the
     * state. Later ones contract twice as fast.
     */
    private static final double CONTRACTION_PER_RATE = 0.26;
    /**
     * The call at the end measures the contraction along one direction, and the next correction may take another. So a
     * sweep is taken to keep at least this share of the error, unless a recent pair of sweeps has kept less.
     */
    private static final double FASTEST = 0.1;

    /** That pair's ratio counts this many times, and with each later attempt by the next factor more. */
    private static final double MARGIN = 3;
    private static final double AGING = 1.2;

    /** A node gets no second call if, with all nodes as far off, the sweeps would leave this share of their aim. */
    private static final double NEGLIGIBLE = 0.25;

    final Norm norm;
    final Allowance allowance;
    final PathError path = new PathError();

    private final Nodes nodes;
    /** How far the latest sweep has left a node from the path, and the last node, in tolerances. */
    private double moved;
    private double movedAtEnd;
    /** The former over that of the sweep before, or NaN for the first. */
    private double ratio;
    /**
     * The ratio of the latest second sweep, for each unit of its length and with a margin, and whether that path was
     * rough. A ripple in time spoils every prediction, and this shows that one sweep still mends it.
     */
    private double ratioPerTime = Double.POSITIVE_INFINITY;
    private boolean wasRough;
    /** The error that the latest sweep has left, as guessed or measured. */
    private double left;
    /** The correction that the call at the end asks for next. */
    private double next;
    /** The contraction of the latest sweep for each unit of L. */
    private double share;
    /** L as last measured, and as this attempt has shown it, or 0. */
    private double fieldRate;
    private double shownRate;
    private double pace;
    /** The part of L that the sweeps are exposed to, which leaves out the exact rows. */
    private double sweptRate;
    /** The share of the norm that is left by components which do not move. They make no error any smaller. */
    private double dilution;
    private boolean cold;
    /** The attempts for which noise is still expected. */
    private int noisy;

    Convergence(Nodes nodes, Norm norm, Allowance allowance) {
        this.nodes = nodes;
        this.norm = norm;
        this.allowance = allowance;
    }

    void beginAttempt(boolean withoutHistory) {
        cold = withoutHistory;
        noisy -= noisy > 0 ? 1 : 0;
        ratioPerTime *= AGING;
        ratio = Double.NaN;
        shownRate = 0;
        moved = Double.NaN;
    }

    /**
     * Finds the end of the path, its error, and how far the nodes lie from it, and guesses what that leaves. The widest
     * gap and the end show the most, unless the first nodes had no history, or several were placed at once.
     *
     * @param tolerance sets the weights of the norm, unless it is null
     */
    void survey(Tolerance tolerance, double[] end, boolean even) {
        nodes.survey(tolerance, norm, end);
        int constants = nodes.unmoved;
        dilution = constants == 0 ? 1 : Math.sqrt(max(1 - constants * norm.perComponent, norm.perComponent));
        if (tolerance != null && tolerance.isUneven()) {
            norm.limitExemptions(end, Allowance.LOOSEST);
        }
        path.estimate(nodes, norm);
        allowance.resize(nodes.largestMoving);
        double before = moved;
        movedAtEnd = Math.sqrt(nodes.squaresAtEnd * norm.perComponent);
        moved = max(Math.sqrt((even ? nodes.squaresInside : farthestSquared()) * norm.perComponent), movedAtEnd);
        if (Double.isNaN(ratio) && before > 0) {
            // Round-off must not steer later steps, or neighboring starts would take different ones.
            double shown = max(moved, Allowance.roundOff(allowance.size()));
            ratioPerTime = MARGIN * shown / (before * Math.abs(nodes.length));
            wasRough = path.isRough();
        }
        ratio = moved / before;
        share = (before >= 0 ? CONTRACTION_PER_RATE / 2 : CONTRACTION_PER_RATE) * Math.abs(nodes.length);
        leave(share * sweptRate, 0);
    }

    private double farthestSquared() {
        double most = 0;
        for (int node = 1; node < nodes.last(); node++) {
            most = max(nodes.squaresOffPath(node, norm), most);
        }
        return most;
    }

    /** Measures what is left, from the derivative at the end of the path. */
    void measure(double[] rate) {
        double response = nodes.distance(rate, nodes.last(), norm);
        next = share * response;
        if (movedAtEnd <= Allowance.roundOff(allowance.size())) {
            leave(1, 0);
        } else {
            sweptRate = response / movedAtEnd;
            fieldRate = nodes.pairs.count == 0 ? sweptRate : withExactRows(response, rate) / movedAtEnd;
            shownRate = fieldRate;
            allowance.observe(pace, fieldRate, allowance.size());
            leave(share * sweptRate, next);
        }
    }

    /** The response of all rows. Those of the positions have followed their velocities already. */
    private double withExactRows(double response, double[] rate) {
        double sum = 0;
        for (int k = 0; k < nodes.pairs.count; k++) {
            int q = nodes.pairs.positions[k];
            if (q >= norm.first && q < norm.weights.length) {
                sum += square((rate[q] - nodes.states[nodes.last()][nodes.pairs.velocities[q]]) * norm.weights[q]);
            }
        }
        return Math.sqrt(square(response) + sum * norm.perComponent);
    }

    private void leave(double contraction, double least) {
        // With exact rows, an error must pass through the field twice to come back.
        double fastest = nodes.pairs.count > 0 ? FASTEST * FASTEST : FASTEST;
        double expected = path.isRough() ? Tube.SLOWEST * Tube.SLOWEST : fastest;
        double seen = ratio >= 0 ? ratio
                : path.isRough() && !wasRough ? expected : min(ratioPerTime * Math.abs(nodes.length), expected);
        double most = max(contraction, seen);
        left = most < 0.5 ? moved * most / (1 - most) : max(least, moved);
    }

    /** What may be left. Sweeps below the error of the rule itself would buy nothing. */
    private double aim() {
        return max(cold ? 0 : min(Allowance.LEFT_OVER, path.error()), dilution * allowance.leftOver());
    }

    /** Whether a node lies so near the path that a new call there would remove next to nothing of what is left. */
    boolean isOnPath(int node) {
        double squared = nodes.squaresOffPath(node, norm) * norm.perComponent;
        return 2 * left < moved && squared * square(left) <= square(NEGLIGIBLE * aim() * moved);
    }

    /** Whether the sweeps contract, by their own ratio or by the call at the end. */
    boolean contracts() {
        return !isStalled() && left < moved;
    }

    /** Whether noise or chatter could explain what is left. */
    boolean mayBeNoise() {
        return (isNoisy() || isStalled()) && left <= MOST_NOISE;
    }

    /** Whether a recent stall was noise, so that further sweeps are not expected to help. */
    boolean isNoisy() {
        return noisy > 0;
    }

    /**
     * Tells noise from stiffness by two calls far along the latest correction. The response to noise is too weak to
     * explain a stall, and not in proportion to the distance. That of a fast oscillation can be weak too, but is.
     * Both sides are asked, since a one-way valve is stiff on only one.
     */
    boolean testForNoise(Field field, double[] end) {
        double[] evaluated = nodes.states[nodes.last()];
        double[] point = new double[end.length];
        double far = FAR * max(moved, next);
        boolean weak = true;
        boolean proportional = true;
        for (int side = 1; side >= -1 && weak; side -= 2) {
            Vectors.step(end, -1, evaluated, point);
            Vectors.step(evaluated, movedAtEnd > 0 ? side * far / movedAtEnd : 0, point, point);
            double response = field.trial(Purpose.CHECK, nodes.times[nodes.last()], point, point)
                    ? withExactRows(nodes.distance(point, nodes.last(), norm), point) : Double.NaN;
            weak = CONTRACTION_PER_RATE * Math.abs(nodes.length) * response < Tube.SLOWEST * far;
            proportional &= response > Tube.SLOWEST * shownRate * far && shownRate * far > Tube.SLOWEST * response;
        }
        noisy = weak && !proportional ? NOISY : 0;
        return isNoisy();
    }

    /** Whether what is left is small beside the tolerances, which alone may reject a step. */
    boolean isTolerable() {
        return left <= Allowance.LEFT_OVER;
    }

    /** What is left, as a share of what may be. */
    double excess() {
        return isExact() ? 0 : left / aim();
    }

    /** Whether the nodes lie on the path to within round-off. */
    boolean isExact() {
        return moved <= Allowance.roundOff(allowance.size());
    }

    boolean isSettled() {
        return left <= aim() || isExact();
    }

    private boolean isStalled() {
        return ratio > Tube.SLOWEST;
    }

    /** Whether so many more sweeps would not even bring the path within the tolerances. */
    boolean isHopeless(int sweeps) {
        return isStalled() || left * Math.pow(ratio, sweeps) > Allowance.LEFT_OVER;
    }

    /** Whether no further sweep could bring the path within the tolerances. */
    boolean isUnresolved() {
        return !(path.error() <= 1 + left);
    }

    /** Works out the pace, and with it the error that is allowed. */
    void observePace() {
        pace = Math.abs(nodes.length) * path.pace(left);
        allowance.observe(pace, fieldRate, allowance.size());
    }

    /** The part of L that the sweeps are exposed to, as this attempt has shown it, or 0. */
    double sweptRate() {
        return shownRate > 0 ? sweptRate : 0;
    }

    /** L as this attempt has shown it, or 0. A fast spring hides from one call, but not from the ratio of sweeps. */
    double shownRate() {
        boolean springs = nodes.pairs.count > 0 && ratio > 0 && !isExact();
        return springs ? max(shownRate, Math.sqrt(ratio) / (2 * share)) : shownRate;
    }
}
