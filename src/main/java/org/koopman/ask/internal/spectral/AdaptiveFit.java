package org.koopman.ask.internal.spectral;

import static org.koopman.ask.internal.linear.Scalars.max;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Interpolates a function on a Smolyak grid that grows a round of nodes at a time, where its terms weigh more than some
 * level. When none does, the result is tested at points off the grid, and the level falls until it passes there. The
 * variables are uniform on [-1, 1] or have normal densities, as the {@link Probes} say.
 */
public final class AdaptiveFit {
    /** The function, and how well it has to be matched. */
    public interface Target {
        /** Fills or replaces the row of outputs for each node. Returns false if the fit is to end. */
        boolean sample(double[][] nodes, double[][] values);

        /** As {@link #sample}, for the points that test the result. */
        default boolean probe(double[][] points, double[][] values) {
            return sample(points, values);
        }

        /** As {@link #probe}, for points far out in a tail. A row becomes null where the function has no value. */
        default boolean probeFar(double[][] points, double[][] values) {
            return probe(points, values);
        }

        /** Whether few terms matter. The fit then gives up sooner, and sheds the terms that only showed convergence. */
        default boolean isUsedOften() {
            return false;
        }

        /** Told how many rows of outputs the fit is about to hold, before it allocates them. It may throw. */
        default void reserve(int rows) {
        }

        /** The error allowed in an output of some {@link #size}. */
        double allowedError(int output, double size);
    }

    /** The highest degree along an axis that is worth its nodes. Past it, a smaller region does better. */
    public static final int MAX_DEGREE = 24;

    /** No accuracy is asked for below this multiple of the noise. */
    static final double NOISE_MARGIN = 16;

    /** Terms below this share of the allowed error end the growth; several of them add up to the error. */
    private static final double NEGLIGIBLE = 0.2;
    /** Terms below this share do not explain a failed test. */
    private static final double IRRELEVANT = NEGLIGIBLE / 512;
    /** Round-off in a coefficient, relative to the largest value of its output. */
    private static final double NOISE = 4 * Math.ulp(1.0);
    /** The decay of the coefficients is judged over this many rounds, an even number so that parity cancels. */
    private static final int TREND_ROUNDS = 4;
    /** Entire functions decay ever faster, so the forecast may overshoot the limits by this factor. */
    private static final double FORECAST_SLACK = 1.5;
    /** Times that a failed test may widen the whole grid. */
    private static final int WIDENINGS = 3;

    private final Target target;
    private final Probes probes;
    private final boolean normal;
    private final IndexSet indices;
    private final Interpolant interpolant;
    private final Magnitudes magnitudes;
    private Frontier frontier;
    private int budget;
    private boolean bestEffort;
    private double level = NEGLIGIBLE;
    private int widenings;
    /** The errors of the best fit so far, or null, and the number of its terms. */
    private double[] error;
    private int bestTerms;

    /** Prepares a fit of so many outputs. */
    public AdaptiveFit(Probes probes, int outputs, Target target) {
        this.target = target;
        this.probes = probes;
        normal = probes instanceof NormalProbes;
        indices = new IndexSet(probes.dimension);
        interpolant = new Interpolant(probes.nodes, indices, outputs);
        magnitudes = new Magnitudes(outputs);
    }

    /** Fits with at most so many nodes. Returns null, as early as it can, if they cannot resolve the function. */
    public SparsePolynomial run(int nodes) {
        return fit(nodes) ? result() : null;
    }

    /** The same, but where it fails it returns the best fit that it has tested, if any. */
    public SparsePolynomial runForAny(int nodes) {
        fit(nodes);
        return error == null ? null : result();
    }

    /** The same, but it takes the heaviest terms first, and goes on for as long as it has nodes. */
    public SparsePolynomial runForBest(int nodes) {
        bestEffort = true;
        return runForAny(nodes);
    }

    /** Samples the first round. The tests follow at once if they give the sizes, or if any round may be the last. */
    private boolean begin(int nodes) {
        budget = nodes;
        frontier = new Frontier(indices, budget);
        if (indices.size() > budget || !sampleRound() || (normal || bestEffort) && !sampleProbes()) {
            return false;
        }
        weigh();
        for (int m = 1; bestEffort && m < frontier.weight.length; m++) {
            level = max(level, frontier.weight[m]);
        }
        frontier.follow(level);
        return true;
    }

    private boolean fit(int nodes) {
        if (!begin(nodes)) {
            return false;
        }
        while (true) {
            boolean grown = grow();
            if (!grown && !bestEffort && !normal || !probes.areSampled() && !sampleProbes()) {
                return false;
            }
            double excess = test();
            if (excess <= 1 && level <= NEGLIGIBLE) {
                // The values at the probes may have tightened a relative tolerance.
                if (!grown || !frontier.follow(level)) {
                    return true;
                }
            } else if (!grown || !respond(excess)) {
                return false;
            }
        }
    }

    /** Samples round after round until no term calls for another node. Tells whether it has come so far. */
    private boolean grow() {
        double[] peaks = new double[TREND_ROUNDS + 2];
        peaks[0] = Vectors.normMax(frontier.weight);
        int patience = target.isUsedOften() ? TREND_ROUNDS : MAX_DEGREE / 2;
        for (int round = 1; frontier.hasQueue() && !frontier.blocked; round++) {
            int first = interpolant.terms();
            if ((bestEffort ? first >= budget : indices.size() > budget) || !sampleRound()) {
                return false;
            }
            weigh();
            frontier.follow(level);
            System.arraycopy(peaks, 0, peaks, 1, peaks.length - 1);
            peaks[0] = Arrays.stream(frontier.weight, first, interpolant.terms()).max().orElse(0);
            if (round > patience && !bestEffort && isHopeless(peaks, round)) {
                return false;
            }
        }
        return !frontier.blocked;
    }

    private boolean isHopeless(double[] peaks, int round) {
        double now = Math.max(peaks[0], peaks[1]);
        double decay = Math.log(Math.max(peaks[TREND_ROUNDS], peaks[TREND_ROUNDS + 1]) / now) / TREND_ROUNDS;
        double roundsLeft = Math.log(now / level) / Math.max(decay, 0) / FORECAST_SLACK;
        int waiting = indices.size() - interpolant.terms();
        return waiting > 0 && peaks[0] > Frontier.INSISTENT * level
                && (round + roundsLeft > MAX_DEGREE || interpolant.terms() + roundsLeft * waiting > budget);
    }

    /** Queues more terms after a test that has failed by some factor, and tells whether it may go on. */
    private boolean respond(double excess) {
        int axis = probes.failingAxis(output -> allowed(output) * max(1, level / NEGLIGIBLE));
        if (axis >= 0) {
            // On an axis all mixed terms vanish, so only more nodes on it can help.
            return frontier.extend(axis);
        } else if (!frontier.mixing && excess > 2 * indices.dimension() * level) {
            // That is more than the terms at the ends of the axes could add up to.
            frontier.open();
            level = max(level, NEGLIGIBLE);
        } else if (level > IRRELEVANT) {
            level /= 2;
        } else {
            frontier.widen();
            level = NEGLIGIBLE;
            return widenings++ < WIDENINGS;
        }
        frontier.follow(level);
        return true;
    }

    private boolean sampleRound() {
        int first = interpolant.terms();
        int last = Math.min(indices.size(), budget);
        int outputs = interpolant.outputs();
        // The coefficients with their spare room, and the values of this round and of the probes.
        target.reserve(last + last / 4 + last - first + probes.most(outputs));
        double[][] nodes = Vectors.matrix(last - first, indices.dimension());
        double[][] values = Vectors.matrix(nodes.length, outputs);
        for (int k = 0; k < nodes.length; k++) {
            byte[] index = indices.get(first + k);
            for (int axis = 0; axis < index.length; axis++) {
                nodes[k][axis] = probes.nodes[axis].node(index[axis]);
            }
        }
        if (!target.sample(nodes, values)) {
            return false;
        }
        magnitudes.observe(values);
        for (int k = 0; k < nodes.length; k++) {
            interpolant.match(nodes[k], values[k], last);
        }
        return true;
    }

    private boolean sampleProbes() {
        boolean sampled = probes.sample(target, interpolant, magnitudes);
        if (sampled) {
            weigh();
        }
        return sampled;
    }

    /** Weighs all terms, since the allowed errors change with the sizes of the outputs. */
    private void weigh() {
        double[] weight = new double[interpolant.terms()];
        for (int i = 0; i < interpolant.outputs(); i++) {
            double inverse = 1 / allowed(i);
            for (int m = 0; m < weight.length; m++) {
                weight[m] = max(weight[m], interpolant.size(i, m) * inverse);
            }
        }
        frontier.weight = weight;
    }

    /** Measures the errors, keeps them if they are the best so far, and returns their excess. */
    private double test() {
        double[] found = new double[interpolant.outputs()];
        probes.measure(interpolant, found);
        while (probes.extend(target, interpolant, magnitudes, this::allowed)) {
            weigh();
            probes.measure(interpolant, found);
        }
        // Few points miss the tails of a density, and where a fit that is cut short is worst. The last terms do not.
        int[] leaves = IntStream.range(0, normal || bestEffort ? interpolant.terms() : 0).filter(frontier::isLeaf)
                .toArray();
        for (int i = 0; i < found.length; i++) {
            double waiting = 0;
            for (int leaf : leaves) {
                waiting = Math.hypot(waiting, interpolant.size(i, leaf));
            }
            found[i] = Math.max(Math.max(found[i], waiting), roundOff(i) / NOISE_MARGIN);
        }
        double excess = excess(found);
        if (error == null || excess <= Math.max(1, excess())) {
            error = found;
            bestTerms = interpolant.terms();
        }
        return excess;
    }

    private double excess(double[] errors) {
        double excess = 0;
        for (int i = 0; i < errors.length; i++) {
            excess = Math.max(excess, errors[i] / allowed(i));
        }
        return excess;
    }

    /** The largest error of the result, as a share of what is allowed. */
    public double excess() {
        return excess(error);
    }

    private SparsePolynomial result() {
        double[] floor = new double[error.length];
        for (int i = 0; i < floor.length; i++) {
            floor[i] = roundOff(i) / NOISE_MARGIN;
            if (target.isUsedOften() && error[i] > roundOff(i)) {
                floor[i] = level * allowed(i);
                error[i] += floor[i];
            }
        }
        return interpolant.pruned(bestTerms, floor);
    }

    /** The error that the tests have shown in an output of the result. */
    public double error(int output) {
        return error[output];
    }

    /** The size that an output's relative tolerance refers to. It is 0 for one that has changed its sign in a cube. */
    public double size(int output) {
        return magnitudes.size(output);
    }

    /** A rough standard deviation of an output. */
    public double deviation(int output) {
        return magnitudes.deviation(output);
    }

    /** The error that the fit of an output aims at. */
    public double allowed(int output) {
        return Math.max(target.allowedError(output, size(output)), roundOff(output)) + Double.MIN_NORMAL;
    }

    /** The error in an output that round-off in its samples explains. Far out in a normal tail it does not matter. */
    public double roundOff(int output) {
        return roundOffAt(normal ? size(output) : magnitudes.largest(output));
    }

    /** The same for samples of up to some size. */
    public static double roundOffAt(double size) {
        return NOISE_MARGIN * NOISE * size;
    }

    /** The highest degree along an axis whose coefficient matters. */
    public int degree(int axis) {
        return frontier.degree(axis, level);
    }

    /** The axis that has been hardest to resolve. */
    public int roughestAxis() {
        return frontier.roughestAxis();
    }
}
