package org.koopman.ask.internal.control;

import java.util.Arrays;

/**
 * Answers "how much error may this step make?" for one group of equations. Every threshold of accuracy derives from it.
 *
 * <p>A user of DP853 buys accuracy with tolerances, and with steps shorter than that method's own choice, the
 * {@link Pace}. At a step h its error falls like h<sup>8</sup>, and so does ours:
 *
 * <pre>allowed = tolerance &middot; min(1, h / pace)<sup>8</sup>, never below round-off</pre>
 *
 * <p>Errors are weighted root mean squares, in tolerances. Only the tolerance itself rejects a step, since a shorter
 * step would be allowed less still. The rest is met with terms, nodes, sweeps and samples.
 */
public final class ErrorBudget {
    /** Round-off, relative to the state. A step's estimates are sums of many rounded numbers, and see no finer. */
    private static final double ROUND_OFF = 512 * Math.ulp(1.0);
    /** Stands in for the round-off of a state of zeros. */
    private static final double LEAST = 1e-40;
    /** The range of relative accuracy over which orders are adapted. */
    private static final double TIGHTEST = 1e-16;
    private static final double LOOSEST = 1e-2;
    /** Noise that the equations have shown is forgotten by this factor in each step. */
    private static final double FADING = 0.9;
    /** How much less accurate than the tightest a component may be in a box. */
    private static final double UNEVEN = 100;

    /** The reciprocal of each component's tolerance, as last computed. The group's are those from the first on. */
    public final double[] weights;

    private final int first;
    private Tolerance tolerance;
    /** The largest component that moves, in tolerances. */
    private double size;
    private double pace = Double.POSITIVE_INFINITY;
    private double noise;
    private double allowed = 1;

    /** A budget for the components in [first, end). */
    public ErrorBudget(int first, int end) {
        this.first = first;
        weights = new double[end];
    }

    public Tolerance tolerance() {
        return tolerance;
    }

    public void setTolerance(Tolerance tolerance) {
        this.tolerance = tolerance;
    }

    /** The share of a number that is lost to round-off in an estimate. */
    public static double roundOff(double size) {
        return ROUND_OFF * size;
    }

    /** Sets the weights for a step between two states. */
    public void weigh(double[] from, double[] to) {
        double largest = 0;
        for (int i = 0; i < weights.length; i++) {
            double a = Math.abs(from[i]);
            double b = Math.abs(to[i]);
            double magnitude = a > b ? a : b;
            weights[i] = 1 / tolerance.scale(i, magnitude);
            if (magnitude * weights[i] > largest && from[i] != to[i]) {
                largest = magnitude * weights[i];
            }
        }
        size = largest;
    }

    /**
     * The same for secondary equations, which have no tolerances. They get a share of the largest of them, and a least
     * scale that lets them start from zeros.
     */
    public void weighEvenly(double[] from, double[] to, double share, double least) {
        double largest = 0;
        for (int i = first; i < weights.length; i++) {
            largest = Math.max(largest, Math.max(Math.abs(from[i]), Math.abs(to[i])));
        }
        Arrays.fill(weights, 1 / (share * largest + least));
        size = largest * weights[first];
    }

    /** The latest estimate of the pace. It may be infinite. */
    public double pace() {
        return pace;
    }

    public void setPace(double pace) {
        this.pace = pace;
    }

    /** Sets what is allowed where DP853 would take a step of at most this length. */
    public void allot(double length) {
        double share = length < pace ? length / pace : 1;
        share *= share;
        share *= share;
        allowed = Math.min(1, Math.max(share * share, Math.max(noise, ROUND_OFF * size + LEAST)));
    }

    /** The error that the step may make, in tolerances. */
    public double allowed() {
        return allowed;
    }

    /** Records that the equations are too noisy for an error below this, as tables and finite differences are. */
    public void observeNoise(double error) {
        noise = Math.max(noise, error);
    }

    /** Records that a step has been taken. */
    public void advance() {
        noise *= FADING;
    }

    /** The largest component that moves, in tolerances. */
    public double size() {
        return size;
    }

    /** The tightest accuracy that the tolerances ask of a component that moves, relative to its size. */
    public double relativeTolerance() {
        return Math.max(TIGHTEST, Math.min(LOOSEST, 1 / size));
    }

    /** The same for the error that is allowed. */
    public double relativeError() {
        return Math.max(TIGHTEST, Math.min(LOOSEST, allowed / size));
    }

    /**
     * The error that a box may leave in one component at a state, given that component's extent in the box. A loose
     * tolerance does not make it much worse than the others, as it would not in a method that has one step for all.
     */
    public double allowedIn(int component, double[] state, double extent) {
        double tightest = Double.POSITIVE_INFINITY;
        for (int i = 0; i < state.length; i++) {
            tightest = Math.min(tightest, tolerance.scale(i, Math.abs(state[i])));
        }
        return allowed * Math.min(tolerance.scale(component, Math.abs(state[component])),
                Math.max(tightest, UNEVEN * extent / size));
    }

    /** The size of an error, in tolerances. */
    public double norm(double[] error) {
        double sum = 0;
        for (int i = first; i < weights.length; i++) {
            double scaled = error[i] * weights[i];
            sum += scaled * scaled;
        }
        return Math.sqrt(sum / (weights.length - first));
    }

    /** The same for a difference. */
    public double distance(double[] a, double[] b) {
        double sum = 0;
        for (int i = first; i < weights.length; i++) {
            double scaled = (a[i] - b[i]) * weights[i];
            sum += scaled * scaled;
        }
        return Math.sqrt(sum / (weights.length - first));
    }
}
