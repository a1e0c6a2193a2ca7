package org.koopman.ask.internal.control;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.SegmentRule;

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
    /** The share of the allowed error that an iteration may leave. It adds up over steps, unlike the dense output's. */
    public static final double LEFT_OVER = 0.08;
    /** Secondary equations limit a step at this share of the largest of them, which a poor finite difference meets. */
    public static final double SECONDARY_SHARE = 1e-4;

    /** The same where the allowed error is loose, as it is past the next relative size. A run then has few steps. */
    private static final double LOOSE_LEFT_OVER = 0.3;
    private static final double LOOSE = 1e-5;
    /** Stands in for the round-off of a state of zeros. */
    private static final double LEAST = 1e-40;
    /** The loosest relative accuracy that orders are adapted to. */
    private static final double LOOSEST = 1e-2;
    /** Secondary equations then match DP853 in nine runs of ten, on sensitivities, quadratures and oscillators. */
    private static final double SECONDARY_SLACK = 60;
    /** How much less accurate than the tightest a component may be in a box. */
    private static final double UNEVEN = 100;

    /** The reciprocal of each component's tolerance, as last computed. The group's are those from the first on. */
    private final double[] weights;
    private final int first;
    private final double perComponent;
    private Tolerance tolerance;
    /** The largest component that moves, in tolerances. */
    private double size;
    private double pace = Double.POSITIVE_INFINITY;
    /** The pace, as far as it is believed for the length of a step. */
    private double believedPace;
    private double stableStep = Double.POSITIVE_INFINITY;
    /** The longest step that DP853 could take for other reasons than accuracy, and its safety factor. */
    private double room;
    private double safety;
    private double allowed = 1;

    /** A budget for the components in [first, end). */
    public ErrorBudget(int first, int end) {
        this.first = first;
        weights = new double[end];
        perComponent = 1.0 / (end - first);
    }

    /** The budget of a run's primary equations, and a new one for its secondary equations if it has any. */
    public static ErrorBudget[] groupsOf(RunState run) {
        int primary = run.budget().weights.length;
        return primary == run.dimension() ? new ErrorBudget[] {run.budget()}
                : new ErrorBudget[] {run.budget(), new ErrorBudget(primary, run.dimension())};
    }

    public Tolerance tolerance() {
        return tolerance;
    }

    public void setTolerance(Tolerance tolerance) {
        this.tolerance = tolerance;
    }

    /** The share of a number that is lost to round-off in an estimate. */
    public static double roundOff(double size) {
        return 2 * Tolerance.ROUND_OFF * size;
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
        allot();
    }

    /** Sets the weights at one state, where no sound step is at hand. */
    public void weighAt(double[] state) {
        size = 0;
        for (int i = 0; i < weights.length; i++) {
            weights[i] = 1 / tolerance.scale(i, Math.abs(state[i]));
            size = Math.max(size, Math.abs(state[i]) * weights[i]);
        }
        allot();
    }

    /**
     * The same for secondary equations, which have no tolerances. They get a share of the largest of them, and a
     * primary tolerance so that they can start from zeros. Their budget is for DP853's step in the primary equations.
     */
    public void weighBeside(ErrorBudget primary, double[] from, double[] to, double share) {
        double largest = 0;
        for (int i = first; i < weights.length; i++) {
            largest = Math.max(largest, Math.max(Math.abs(from[i]), Math.abs(to[i])));
        }
        Arrays.fill(weights, 1 / (share * largest + primary.scale(0)));
        size = largest * weights[first];
        allot(Pace.MARGIN * primary.peerStep(), Settings.USUAL_SAFETY);
    }

    /** Holds a component that the tolerances exempt to a share of the largest, or to the tightest tolerance. */
    public void limitExemptions(double[] state) {
        double heaviest = Vectors.normMax(weights);
        double least = Math.min(heaviest, 1 / (LOOSEST * Vectors.normMax(state)));
        for (int i = 0; i < weights.length; i++) {
            weights[i] = weights[i] < least ? least : weights[i];
        }
    }

    /** Leaves out the components of a state that are zero, whose scale says little yet, unless all are. */
    void ignoreZeros(double[] state) {
        boolean all = Vectors.normMax(state) == 0;
        for (int i = 0; i < weights.length; i++) {
            weights[i] = state[i] != 0 || all && weights[i] < 1 / Tolerance.LEAST_SCALE ? weights[i] : 0;
        }
    }

    /** The tolerance of a component, as last weighed. */
    public double scale(int component) {
        return 1 / weights[component];
    }

    /** The latest estimate of the pace, for sizing steps. */
    public double pace() {
        return believedPace;
    }

    /** The step at which DP853 would turn unstable, as far as the latest step has shown. */
    public double stableStep() {
        return stableStep;
    }

    /** Takes in the pace that a step of this length has shown. It may be infinite. */
    public void observePace(double shown, double length) {
        pace = shown;
        stableStep = Double.POSITIVE_INFINITY;
        believedPace = Math.min(shown, Math.max(Pace.FARTHEST * length, believedPace));
        allot();
    }

    /**
     * Takes in the step at which DP853 would turn unstable. Held by that, it spends its whole tolerance. Short of that,
     * half the order of its error goes to the fast modes.
     */
    public void observeStability(double stable) {
        stableStep = stable < stableStep ? stable : stableStep;
        if (stable < pace) {
            // A huge tolerance stretches the pace past the solution's time scale, and that is no stiffness.
            double stretched = stable * Math.max(1, Pace.eighthRoot(1 / (LOOSEST * size)));
            pace = stable < room ? Math.min(stable, room / Pace.MARGIN) : Math.sqrt(pace * Math.min(pace, stretched));
            allot();
        }
    }

    /** Sets what is allowed in the next step, where DP853's could be at most so long and has this safety factor. */
    public void allot(double longest, double safetyFactor) {
        room = longest;
        safety = safetyFactor;
        allot();
    }

    private double peerStep() {
        return Math.min(room / Pace.MARGIN, pace * safety / Settings.USUAL_SAFETY);
    }

    private void allot() {
        double length = peerStep();
        double share = length < pace ? length / pace : 1;
        share *= share;
        share *= share;
        double slack = first > 0 ? SECONDARY_SLACK : 1;
        allowed = Math.min(1, slack * Math.max(share * share, roundOff(size) + LEAST));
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

    /** Whether a change of so many tolerances is lost in the last places of the state. */
    public boolean isRoundOff(double change) {
        return change <= roundOff(size);
    }

    /** The largest component that moves, in tolerances. */
    public double size() {
        return size;
    }

    /** The tightest accuracy that the tolerances ask of a component that moves, relative to its size. */
    public double relativeTolerance() {
        return Math.max(Tolerance.ROUND_OFF, Math.min(LOOSEST, 1 / size));
    }

    /** The same for the error that is allowed. */
    public double relativeError() {
        return Math.max(Tolerance.ROUND_OFF, Math.min(LOOSEST, allowed / size));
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
                Math.max(tightest, UNEVEN * extent * relativeTolerance()));
    }

    /** The size of an error, in tolerances. */
    public double norm(double[] error) {
        double sum = 0;
        for (int i = first; i < weights.length; i++) {
            double scaled = error[i] * weights[i];
            sum += scaled * scaled;
        }
        return Math.sqrt(sum * perComponent);
    }

    /** Writes the sizes of the Legendre coefficients of values at a rule's nodes, times a factor. */
    public void normsOfCoefficients(SegmentRule rule, double[][] rows, int firstRow, double factor, double[] norms) {
        for (int k = 0; k < rule.points; k++) {
            norms[k] = 0;
        }
        rule.addSquaredCoefficients(rows, firstRow, weights, first, norms);
        for (int k = 0; k < rule.points; k++) {
            norms[k] = factor * Math.sqrt(norms[k] * perComponent);
        }
    }

    /** The size of a difference. */
    public double distance(double[] a, double[] b) {
        double sum = 0;
        for (int i = first; i < weights.length; i++) {
            double scaled = (a[i] - b[i]) * weights[i];
            sum += scaled * scaled;
        }
        return Math.sqrt(sum * perComponent);
    }
}
