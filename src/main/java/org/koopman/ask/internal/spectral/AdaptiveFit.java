package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Interpolates a function on [-1, 1]^d on a Smolyak grid that grows, a round of nodes at a time, only in the
 * directions where the newest coefficients still matter. The result must also match the function at points off the
 * grid. A fit that is not going to converge within its limits gives up early.
 */
public final class AdaptiveFit {
    /** The function, and how well it has to be matched. */
    public interface Target {
        /** Fills or replaces the row of outputs for each node. Returns false if one lies outside the domain. */
        boolean sample(double[][] nodes, double[][] values);

        /** As {@link #sample}, for the points that test the result. */
        default boolean probe(double[][] points, double[][] values) {
            return sample(points, values);
        }

        /** Whether the result should shed the last terms, which served only to show that it had converged. */
        default boolean isUsedOften() {
            return false;
        }

        /** Told how many rows of outputs the fit is about to hold, before it allocates them. It may throw. */
        default void reserve(int rows) {
        }

        /** The error allowed in an output whose magnitude has been seen to reach down to {@code smallest}. */
        double allowedError(int output, double smallest);
    }

    /** The highest degree along an axis that is worth its nodes. Past it, a smaller region does better. */
    public static final int MAX_DEGREE = 24;

    /** Coefficients below this share of the allowed error end the growth; several of them add up to the error. */
    private static final double NEGLIGIBLE = 0.2;
    /** A coefficient this far above negligible is followed even into directions that looked settled. */
    private static final double INSISTENT = 300;
    /** Round-off in a coefficient, relative to the largest value of its output. */
    private static final double NOISE = 4 * Math.ulp(1.0);
    /** No accuracy is asked for below this multiple of the noise. */
    static final double NOISE_MARGIN = 16;
    /** The decay of the coefficients is judged over this many rounds, an even number so that parity cancels. */
    private static final int TREND_ROUNDS = 4;
    /** Entire functions decay ever faster, so the forecast may overshoot the limits by this factor. */
    private static final double FORECAST_SLACK = 1.5;
    /** Times that a failed probe may restart the growth. */
    private static final int RESTARTS = 4;

    private final Target target;
    private final int maxDegree;
    private final IndexSet indices;
    private final Interpolant interpolant;
    private final double[] smallest;
    private final double[] largest;
    private final double[] error;
    private final double[][] probes;
    private double[][] probed;
    /** For each term, its largest coefficient relative to the allowed error. */
    private double[] weight = new double[0];
    private double threshold = NEGLIGIBLE;

    /** Prepares a fit with the given highest degree along any axis and number of test points. */
    public AdaptiveFit(int dimension, int outputs, int maxDegree, int probeCount, Target target) {
        this.target = target;
        this.maxDegree = maxDegree;
        indices = new IndexSet(dimension);
        interpolant = new Interpolant(indices, outputs);
        smallest = new double[outputs];
        Arrays.fill(smallest, Double.POSITIVE_INFINITY);
        largest = new double[outputs];
        error = new double[outputs];
        probes = Scatter.points(probeCount, dimension);
    }

    /** Fits with at most {@code budget} nodes. Returns null if the function cannot be resolved with them. */
    public SparsePolynomial run(int budget) {
        for (int axis = 0; axis < indices.dimension(); axis++) {
            indices.raise(indices.raise(0, axis), axis);
        }
        for (int restart = 0; restart <= RESTARTS && grow(budget); restart++) {
            if (probed == null) {
                probed = Vectors.matrix(probes.length, error.length);
                if (!target.probe(probes, probed)) {
                    return null;
                }
            }
            if (matchesProbes()) {
                double[] floor = new double[error.length];
                for (int i = 0; i < floor.length; i++) {
                    floor[i] = NOISE * largest[i];
                    if (target.isUsedOften() && error[i] > roundOff(i)) {
                        floor[i] = threshold * allowed(i);
                        error[i] += floor[i];
                    }
                }
                return interpolant.pruned(floor);
            }
            threshold *= NEGLIGIBLE;
            if (!follow(0) || !widenIfIdle()) {
                return null;
            }
        }
        return null;
    }

    /** An estimate of the largest error of an output, after a successful fit. */
    public double error(int output) {
        return error[output];
    }

    /** The error in an output that round-off in its samples explains. */
    public double roundOff(int output) {
        return roundOffAt(largest[output]);
    }

    /** The same for samples of up to some size. */
    public static double roundOffAt(double size) {
        return NOISE_MARGIN * NOISE * size;
    }

    /** The highest degree along an axis whose coefficient matters. */
    public int degree(int axis) {
        int degree = 0;
        for (int m = 0; m < weight.length; m++) {
            degree = weight[m] > threshold ? Math.max(degree, indices.get(m)[axis]) : degree;
        }
        return degree;
    }

    /** The axis that carries most of the weight of the later half of the terms. */
    public int roughestAxis() {
        double[] roughness = new double[indices.dimension()];
        int roughest = 0;
        for (int axis = 0; axis < roughness.length; axis++) {
            for (int m = weight.length / 2; m < weight.length; m++) {
                roughness[axis] += weight[m] * indices.get(m)[axis];
            }
            roughest = roughness[axis] > roughness[roughest] ? axis : roughest;
        }
        return roughest;
    }

    /** Samples round after round until no coefficient calls for another node. */
    private boolean grow(int budget) {
        double[] peaks = new double[TREND_ROUNDS + 2];
        for (int round = 0; indices.size() > interpolant.terms(); round++) {
            int first = interpolant.terms();
            if (indices.size() > budget || !sampleRound() || !follow(first)) {
                return false;
            }
            System.arraycopy(peaks, 0, peaks, 1, peaks.length - 1);
            peaks[0] = 0;
            for (int m = first; m < weight.length; m++) {
                peaks[0] = Math.max(peaks[0], weight[m]);
            }
            if (round > TREND_ROUNDS && isHopeless(peaks, round, budget)) {
                return false;
            }
        }
        return true;
    }

    private boolean isHopeless(double[] peaks, int round, int budget) {
        double now = Math.max(peaks[0], peaks[1]);
        double decay = Math.log(Math.max(peaks[TREND_ROUNDS], peaks[TREND_ROUNDS + 1]) / now) / TREND_ROUNDS;
        double roundsLeft = Math.log(now / threshold) / Math.max(decay, 0) / FORECAST_SLACK;
        int waiting = indices.size() - interpolant.terms();
        return waiting > 0 && peaks[0] > INSISTENT * threshold
                && (round + roundsLeft > maxDegree || interpolant.terms() + roundsLeft * waiting > budget);
    }

    private boolean sampleRound() {
        int first = interpolant.terms();
        // The coefficients with their spare room, and the values of this round and of the probes.
        target.reserve(indices.size() + indices.size() / 4 + indices.size() - first + probes.length);
        double[][] nodes = Vectors.matrix(indices.size() - first, indices.dimension());
        double[][] values = Vectors.matrix(nodes.length, error.length);
        for (int k = 0; k < nodes.length; k++) {
            byte[] index = indices.get(first + k);
            for (int axis = 0; axis < index.length; axis++) {
                nodes[k][axis] = NestedNodes.node(index[axis]);
            }
        }
        if (!target.sample(nodes, values)) {
            return false;
        }
        for (int k = 0; k < nodes.length; k++) {
            for (int i = 0; i < error.length; i++) {
                smallest[i] = Math.min(smallest[i], Math.abs(values[k][i]));
                largest[i] = Math.max(largest[i], Math.abs(values[k][i]));
            }
            interpolant.match(nodes[k], values[k]);
        }
        weight = Arrays.copyOf(weight, indices.size());
        for (int i = 0; i < error.length; i++) {
            double inverse = 1 / allowed(i);
            for (int k = 0; k < nodes.length; k++) {
                weight[first + k] = Math.max(weight[first + k], Math.abs(values[k][i]) * inverse);
            }
        }
        return true;
    }

    /** The error that the fit of an output has aimed at. */
    public double allowed(int output) {
        return Math.max(target.allowedError(output, smallest[output]), roundOff(output)) + Double.MIN_NORMAL;
    }

    /** Queues the successors of the terms from {@code first} on that matter. False if that passes the top degree. */
    private boolean follow(int first) {
        for (int m = Math.max(first, 1); m < weight.length; m++) {
            byte[] index = indices.get(m);
            for (int axis = 0; axis < index.length; axis++) {
                double lead = weight[m];
                if (index[axis] > 0 && index[axis] % 2 == 0 && lead <= threshold) {
                    // An odd function has no even terms, so one of those proves nothing beside a large odd one.
                    lead = weight[indices.neighbor(m, axis, -1)] / INSISTENT;
                }
                if (lead > INSISTENT * threshold || lead > threshold && isSupported(m, axis)) {
                    if (index[axis] == maxDegree) {
                        return false;
                    }
                    indices.raise(m, axis);
                }
            }
        }
        return true;
    }

    /** Whether the other terms just below the successor along an axis matter too. */
    private boolean isSupported(int term, int axis) {
        for (int other = 0; other < indices.dimension(); other++) {
            if (other != axis && indices.get(term)[other] > 0) {
                int side = indices.neighbor(indices.neighbor(term, other, -1), axis, 1);
                if (side < 0 || side < weight.length && weight[side] <= threshold) {
                    return false;
                }
            }
        }
        return true;
    }

    /** With nothing queued, the probes have seen what no coefficient shows: every term gets its successors. */
    private boolean widenIfIdle() {
        if (indices.size() == weight.length) {
            for (int m = 0; m < weight.length; m++) {
                for (int axis = 0; axis < indices.dimension(); axis++) {
                    if (indices.get(m)[axis] < maxDegree) {
                        indices.raise(m, axis);
                    }
                }
            }
        }
        return indices.size() > weight.length;
    }

    private boolean matchesProbes() {
        double[] shortfall = new double[error.length];
        for (int i = 0; i < error.length; i++) {
            error[i] = NOISE * largest[i];
        }
        boolean matches = true;
        for (int k = 0; k < probes.length; k++) {
            interpolant.shortfall(probes[k], probed[k], shortfall);
            for (int i = 0; i < error.length; i++) {
                error[i] = Math.max(error[i], Math.abs(shortfall[i]));
                matches &= error[i] <= allowed(i);
            }
        }
        return matches;
    }
}
