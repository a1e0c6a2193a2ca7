package org.koopman.ask.internal.koopman;

import java.util.ArrayList;
import java.util.List;
import org.koopman.ask.internal.Complaint;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;

/**
 * The mode sum without the modes. It equals w' exp(t K) X, where w picks the center node and X holds the nodes, so
 * the series of exp(t K') w serves all components at once. One series is lengthened from check point to check point,
 * and a new one is anchored where it would get too long or cancel too much.
 */
public final class MatrixFreeRoute implements Propagator {
    /** The longest series. */
    private static final int MAX_TERMS = 40;
    /** The terms may be this much larger than their sum; it costs three digits of a small correction. */
    private static final double CANCELLATION = 1e3;
    /** Weights of this size leave no more than three digits of the state. */
    private static final double LOST = 1e13;
    /** A check interval that needs more series than this is far too long for its box. */
    private static final int MAX_LINKS = 2000;

    private final Generator generator;
    /** Term k is (unit K')^k w / k!, where w are the weights at the anchor. */
    private final double[][] terms = new double[MAX_TERMS][];
    private final double[] norms = new double[MAX_TERMS];
    private final double[][] coefficients;
    private int count;
    private double anchor;
    private double unit;

    /** Starts at the center. {@code interval} is the signed length of a typical stretch. */
    public MatrixFreeRoute(Generator generator, double interval) {
        this.generator = generator;
        coefficients = Vectors.matrix(generator.grid.dimension(), MAX_TERMS);
        double[] weights = new double[generator.grid.size()];
        weights[generator.grid.center()] = 1;
        restart(generator.time, interval, weights);
    }

    @Override
    public Expansion until(double time) {
        List<PowerSeries> links = new ArrayList<>();
        List<Double> ends = new ArrayList<>();
        while (true) {
            double end = time;
            double[] weights = weightsAt(end);
            while (weights == null && end != anchor) {
                double middle = anchor + (end - anchor) / 2;
                end = middle == end ? anchor : middle;
                weights = weightsAt(end);
            }
            if (weights == null || Vectors.norm1(weights) > LOST || links.size() == MAX_LINKS) {
                throw Complaint.NO_EXPANSION.failure(generator.time, time);
            }
            links.add(PowerSeries.ofTaylor(anchor, unit, coefficients, count));
            ends.add(end);
            if (end == time) {
                return links.size() == 1 ? links.get(0) : new Chain(unit > 0,
                        ends.stream().mapToDouble(t -> t).toArray(), links.toArray(new PowerSeries[0]));
            }
            restart(end, end - anchor, weights);
        }
    }

    private void restart(double time, double length, double[] weights) {
        anchor = time;
        unit = length;
        count = 0;
        append(weights);
    }

    private void append(double[] term) {
        Cuboid box = generator.box;
        for (int axis = 0; axis < coefficients.length; axis++) {
            double offset = box.radius[axis] * Vectors.dot(term, generator.grid.coordinates(axis), 0, term.length);
            coefficients[axis][count] = count == 0 ? box.center[axis] + offset : offset;
        }
        norms[count] = Vectors.norm1(term);
        terms[count++] = term;
    }

    /** Sums the series at a time, lengthening it as needed. Returns null if it does not reach that far. */
    private double[] weightsAt(double time) {
        double s = (time - anchor) / unit;
        double[] sum = terms[0].clone();
        double peak = norms[0];
        double power = 1;
        for (int k = 1; k < MAX_TERMS; k++) {
            if (k == count) {
                double[] next = new double[sum.length];
                generator.applyTransposed(terms[k - 1], next);
                for (int node = 0; node < next.length; node++) {
                    next[node] *= unit / k;
                }
                append(next);
            }
            power *= s;
            double size = power * norms[k];
            if (!Double.isFinite(size)) {
                return null;
            }
            Vectors.addScaled(power, terms[k], sum, 0, sum.length);
            peak = Math.max(peak, size);
            if (size <= Math.ulp(peak)) {
                return peak <= CANCELLATION * Vectors.norm1(sum) ? sum : null;
            }
        }
        return null;
    }
}
