package org.koopman.ask.internal.paper;

import java.util.ArrayList;
import java.util.List;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.koopman.Chain;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.PowerSeries;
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
    /** A term this small beside the largest is within the round-off of the differentiation that made it. */
    private static final double NEGLIGIBLE = 1e-14;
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
    /** The largest term at the time that was tried last. */
    private double peak;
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
            while (end != anchor && !reaches(end)) {
                double middle = anchor + (end - anchor) / 2;
                end = middle == end ? anchor : middle;
            }
            if (end == anchor && end != time || peak > LOST || links.size() == MAX_LINKS) {
                throw Message.NO_EXPANSION.failure(generator.time, time);
            }
            links.add(PowerSeries.ofTaylor(anchor, unit, coefficients, count));
            ends.add(end);
            if (end == time) {
                return links.size() == 1 ? links.get(0) : new Chain(unit > 0,
                        ends.stream().mapToDouble(t -> t).toArray(), links.toArray(new PowerSeries[0]));
            }
            restart(end, end - anchor, weightsAt(end));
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

    /** Tells whether the series converges at a time without cancelling too much, and lengthens it as needed. */
    private boolean reaches(double time) {
        double s = (time - anchor) / unit;
        double power = 1;
        peak = norms[0];
        for (int k = 1; k < MAX_TERMS && Double.isFinite(peak); k++) {
            if (k == count) {
                double[] next = new double[terms[0].length];
                generator.applyTransposed(terms[k - 1], next);
                double factor = unit / k;
                for (int node = 0; node < next.length; node++) {
                    next[node] *= factor;
                }
                append(next);
            }
            power *= s;
            peak = Math.max(peak, power * norms[k]);
            if (power * norms[k] <= NEGLIGIBLE * peak && Double.isFinite(peak)) {
                // The weights sum to 1, so small terms cannot have cancelled much.
                return peak <= CANCELLATION || peak <= CANCELLATION * Vectors.norm1(weightsAt(time));
            }
        }
        return false;
    }

    private double[] weightsAt(double time) {
        double[] sum = terms[count - 1].clone();
        for (int k = count - 2; k >= 0; k--) {
            Vectors.step(terms[k], (time - anchor) / unit, sum, sum);
        }
        return sum;
    }
}
