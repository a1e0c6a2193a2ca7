package org.koopman.ask.internal.ensemble;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.NestedNodes;
import org.koopman.ask.internal.spectral.OrthonormalSeries;

/** The exact moments and Sobol indices of a map's polynomials, by Parseval's identity on each piece. */
public final class Moments {
    /** Neighbors can overlap by round-off. An overlap below this share of the narrower one is taken for that. */
    private static final double SLIVER = 1e-9;

    private final Partition partition;
    private final int firstOutput;
    private final double[] mean;
    /** For each piece, the outputs less their mean. */
    private final OrthonormalSeries[] series;
    /** The nodes of the ranges, by center and radius, in which two pieces have been found to meet. */
    private final Map<List<Double>, NestedNodes> ranges = new HashMap<>();

    Moments(Partition partition, int firstOutput, int outputs) {
        this.partition = partition;
        this.firstOutput = firstOutput;
        mean = new double[outputs];
        series = new OrthonormalSeries[partition.pieces.length];
        for (int p = 0; p < series.length; p++) {
            series[p] = OrthonormalSeries.of(partition.pieces[p].flow, firstOutput, outputs);
            for (int i = 0; i < outputs; i++) {
                mean[i] += partition.pieces[p].cell.share * series[p].coefficients[i][0];
            }
        }
        for (OrthonormalSeries piece : series) {
            for (int i = 0; i < outputs; i++) {
                piece.coefficients[i][0] -= mean[i];
            }
        }
    }

    /** The mean of each output. */
    public double[] mean() {
        return mean;
    }

    /** The variance of each output. */
    public double[] variances() {
        return IntStream.range(0, mean.length).mapToDouble(i -> covariance(i, i)).toArray();
    }

    /** The covariance matrix. */
    public double[][] covariance() {
        Require.atMost("the size of the covariance", (double) mean.length * mean.length, Sampler.MAX_NUMBERS);
        double[][] covariance = Vectors.matrix(mean.length, mean.length);
        for (int i = 0; i < mean.length; i++) {
            for (int j = 0; j <= i; j++) {
                covariance[i][j] = covariance(i, j);
                covariance[j][i] = covariance[i][j];
            }
        }
        return covariance;
    }

    private double covariance(int i, int j) {
        double sum = 0;
        for (int p = 0; p < series.length; p++) {
            double[][] rows = series[p].coefficients;
            sum += partition.pieces[p].cell.share * Vectors.dot(rows[i], rows[j], 0, rows[i].length);
        }
        return sum;
    }

    /**
     * For each output and input, the share of the variance that the input explains by itself, or else in total. The
     * latter is the share that all the other inputs do not explain.
     */
    public double[][] sobolIndices(boolean total) {
        Inputs inputs = partition.inputs;
        if (!inputs.areIndependent()) {
            throw Exceptions.of(Message.CORRELATED.failure());
        }
        Require.atMost("the number of indices", (double) mean.length * inputs.dimension, Sampler.MAX_NUMBERS);
        double[] variances = variances();
        double[][] indices = Vectors.matrix(mean.length, inputs.dimension);
        for (int k = 0; k < inputs.axes.length; k++) {
            int axis = k;
            double[] explained = explainedBy(other -> other == axis ^ total);
            for (int i = 0; i < mean.length; i++) {
                double share = Math.max(0, Math.min(1, explained[i] / variances[i]));
                indices[i][inputs.axes[k]] = isConstant(i, variances[i]) ? 0 : total ? 1 - share : share;
            }
        }
        return indices;
    }

    /** Whether an output varies by no more than round-off or the error of the runs, as a conserved total does. */
    private boolean isConstant(int output, double variance) {
        return Math.sqrt(variance)
                <= Math.max(partition.noise[firstOutput + output], AdaptiveFit.roundOffAt(Math.abs(mean[output])));
    }

    /** The variance of the mean over all axes but some. That mean is a sum over pieces, and its square over pairs. */
    private double[] explainedBy(IntPredicate kept) {
        OrthonormalSeries[] averages = Arrays.stream(series).map(s -> s.averaged(kept))
                .toArray(OrthonormalSeries[]::new);
        double[] sums = new double[mean.length];
        for (int p = 0; p < averages.length; p++) {
            for (int q = 0; q <= p; q++) {
                Cell first = partition.pieces[p].cell;
                Cell second = partition.pieces[q].cell;
                double weight = overlap(first, second, kept);
                if (weight > 0) {
                    within(averages[p], first, second, kept).addMeanProduct(within(averages[q], second, first, kept),
                            p == q ? weight : 2 * weight, sums);
                }
            }
        }
        return sums;
    }

    /** The weight of a pair: their shares along the other axes, times that of their meeting along the kept ones. */
    private double overlap(Cell first, Cell second, IntPredicate kept) {
        Inputs inputs = partition.inputs;
        double weight = first.share * second.share;
        for (int k = 0; weight > 0 && k < inputs.axes.length; k++) {
            if (kept.test(k)) {
                double lower = Math.max(first.lower(k), second.lower(k));
                double upper = Math.min(first.upper(k), second.upper(k));
                boolean meet = upper / 2 - lower / 2 > SLIVER * Math.min(first.box.radius[k], second.box.radius[k]);
                weight *= !meet ? 0 : inputs.probability(k, lower, upper)
                        / inputs.probability(k, first.lower(k), first.upper(k))
                        / inputs.probability(k, second.lower(k), second.upper(k));
            }
        }
        return weight;
    }

    /** A piece's average, on the part of its cell that meets another cell. */
    private OrthonormalSeries within(OrthonormalSeries average, Cell own, Cell other, IntPredicate kept) {
        Cuboid box = own.box;
        OrthonormalSeries result = average;
        for (int k = 0; k < box.radius.length; k++) {
            if (kept.test(k) && (other.lower(k) > own.lower(k) || other.upper(k) < own.upper(k))) {
                double lower = Math.max(own.lower(k), other.lower(k));
                double radius = Math.min(own.upper(k), other.upper(k)) / 2 - lower / 2;
                NestedNodes nodes = ranges.computeIfAbsent(Arrays.asList(lower + radius, radius),
                        range -> partition.inputs.nodes(range.get(0), range.get(1)));
                result = result.narrowed(k, nodes, box.toUnit(k, lower + radius), radius / box.radius[k]);
            }
        }
        return result;
    }
}
