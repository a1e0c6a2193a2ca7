package org.koopman.ask.internal.peer;

import static org.koopman.ask.internal.linear.Scalars.eighthRoot;
import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;
import static org.koopman.ask.internal.linear.Scalars.square;

import org.koopman.ask.internal.options.Tolerance;

/**
 * The error that a step may make in one group of equations. Every threshold of accuracy derives from it.
 *
 * <p>A user of DP853 buys accuracy with tolerances, and with steps shorter than its {@link Pace}. At a step h its error
 * falls like h<sup>8</sup>, and so does ours:
 *
 * <pre>allowed = tolerance &middot; min(1, h / pace)<sup>8</sup>, never below round-off</pre>
 *
 * <p>Errors are weighted root mean squares, in tolerances. Only the tolerance itself rejects a step, since a shorter
 * step would be allowed less still. The rest is met with terms, nodes, sweeps and samples.
 */
public final class Allowance {
    /** The share of the allowed error that an iteration may leave. It adds up over steps, unlike the dense output's. */
    public static final double LEFT_OVER = 0.08;
    /** The loosest relative accuracy that orders are adapted to. */
    public static final double LOOSEST = 1e-2;

    /** What may be left where the allowed error is loose, as it is past the next relative size. Steps are then few. */
    private static final double LOOSE_LEFT_OVER = 0.3;
    private static final double LOOSE = 1e-5;
    /** The true pace may well be this multiple of its estimate, and the allowance errs on the tight side. */
    private static final double MARGIN = 1.4;
    /** Stands in for the round-off of a state of zeros. */
    private static final double LEAST = 1e-40;
    /** With this multiple, secondary equations match DP853 in nine runs of ten. */
    private static final double SECONDARY_SLACK = 60;

    /** The longest step that DP853 could take for other reasons than accuracy, and its safety over the usual one. */
    private double longest = Double.POSITIVE_INFINITY;
    private double safety = 1;
    private double slack = 1;
    private double pace = Double.POSITIVE_INFINITY;
    private double stableStep = Double.POSITIVE_INFINITY;
    private double size;
    private double allowed = 1;

    /** The share of a number that is lost to round-off in an estimate. */
    public static double roundOff(double size) {
        return 2 * Tolerance.ROUND_OFF * size;
    }

    /** Becomes the same as another. */
    public void copy(Allowance other) {
        longest = other.longest;
        safety = other.safety;
        pace = other.pace;
        stableStep = other.stableStep;
        size = other.size;
        allowed = other.allowed;
    }

    /** Takes in what holds DP853's step below its pace. */
    void hold(double longestStep, double safetyShare) {
        if (longestStep != longest || safetyShare != safety) {
            longest = longestStep;
            safety = safetyShare;
            resize(size);
        }
    }

    /** Serves secondary equations. DP853 passes through them at its step in the primary ones. */
    public void follow(Allowance primary) {
        longest = MARGIN * primary.peerStep(primary.heldPace());
        slack = SECONDARY_SLACK;
    }

    /** Takes in the pace, which may be infinite, the rate of the fastest mode, which may be 0, and the size. */
    public void observe(double shownPace, double fastestRate, double largest) {
        pace = shownPace;
        stableStep = fastestRate > 0 ? Pace.STABLE / fastestRate : Double.POSITIVE_INFINITY;
        resize(largest);
    }

    /** Takes in the size alone: that of the largest component that moves, in tolerances. */
    public void resize(double largest) {
        size = largest;
        if (MARGIN * pace <= longest && safety >= 1) {
            allowed = 1;
            return;
        }
        double held = heldPace();
        double step = peerStep(held);
        double share = step < held ? square(square(square(step / held))) : 1;
        allowed = min(slack * max(share, roundOff(size) + LEAST), 1);
    }

    /**
     * The pace with the fast modes counted. Where stability holds DP853, it spends its whole tolerance. Short of that,
     * its error is about the geometric mean of its errors in the solution and in those modes.
     */
    private double heldPace() {
        if (!(stableStep < pace)) {
            return pace;
        }
        if (stableStep < longest) {
            return min(stableStep, longest / MARGIN);
        }
        // A huge tolerance stretches the pace past the solution's time scale, and that is no stiffness.
        double stretched = LOOSEST * size < 1 ? stableStep * eighthRoot(1 / (LOOSEST * size)) : stableStep;
        return Math.sqrt(pace * min(stretched, pace));
    }

    private double peerStep(double held) {
        return min(longest / MARGIN, held * safety);
    }

    double pace() {
        return pace;
    }

    /** The step at which DP853 would turn unstable. */
    public double stableStep() {
        return stableStep;
    }

    /** The largest component that moves, in tolerances. */
    public double size() {
        return size;
    }

    /** The error that the step may make, in tolerances. */
    public double allowed() {
        return allowed;
    }

    /** The error that an iteration may leave, in tolerances. */
    public double leftOver() {
        return (isLoose() ? LOOSE_LEFT_OVER : LEFT_OVER) * allowed;
    }

    /** Whether the allowed error is large beside the state, so that steps are long and few. */
    public boolean isLoose() {
        return allowed > LOOSE * size;
    }

    /** The tightest accuracy that the tolerances ask of a component that moves, relative to its size. */
    public double relativeTolerance() {
        return max(min(1 / size, LOOSEST), Tolerance.ROUND_OFF);
    }

    /** The same for the error that is allowed. */
    public double relativeError() {
        return max(min(allowed / size, LOOSEST), Tolerance.ROUND_OFF);
    }
}
