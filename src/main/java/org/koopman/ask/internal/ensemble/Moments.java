package org.koopman.ask.internal.ensemble;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.OrthonormalSeries;

/** The exact moments and Sobol indices of a map's polynomials, by Parseval's identity on each piece. */
public final class Moments {
    private final Partition partition;
    private final double[] mean;
    /** For each piece, the outputs less their mean. */
    private final OrthonormalSeries[] series;

    Moments(Partition partition, int firstOutput, int outputs) {
        this.partition = partition;
        mean = new double[outputs];
        series = new OrthonormalSeries[partition.pieces.length];
        for (int p = 0; p < series.length; p++) {
            series[p] = OrthonormalSeries.of(partition.pieces[p].flow, firstOutput, outputs);
            for (int i = 0; i < outputs; i++) {
                mean[i] += partition.pieces[p].share * series[p].coefficients[i][0];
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
            sum += partition.pieces[p].share * Vectors.dot(rows[i], rows[j], 0, rows[i].length);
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
                indices[i][inputs.axes[k]] = variances[i] == 0 ? 0 : total ? 1 - share : share;
            }
        }
        return indices;
    }

    /** The variance of the mean over all axes but some. That mean is a sum over pieces, and its square over pairs. */
    private double[] explainedBy(IntPredicate kept) {
        OrthonormalSeries[] averages = Arrays.stream(series).map(s -> s.averaged(kept))
                .toArray(OrthonormalSeries[]::new);
        double[] sums = new double[mean.length];
        for (int p = 0; p < averages.length; p++) {
            for (int q = 0; q <= p; q++) {
                double weight = overlap(partition.pieces[p], partition.pieces[q], kept);
                if (weight > 0) {
                    within(averages[p], p, q, kept).addMeanProduct(within(averages[q], q, p, kept),
                            p == q ? weight : 2 * weight, sums);
                }
            }
        }
        return sums;
    }

    /** The weight of a pair, or 0 if they do not meet. Pieces are halves, so along an axis one holds the other. */
    private double overlap(Piece first, Piece second, IntPredicate kept) {
        double weight = first.share * second.share;
        for (int k = 0; weight > 0 && k < first.box.radius.length; k++) {
            double wider = Math.max(first.box.radius[k], second.box.radius[k]);
            if (kept.test(k)) {
                boolean meet = Math.abs(first.box.center[k] - second.box.center[k]) < wider;
                weight *= meet ? partition.whole.radius[k] / wider : 0;
            }
        }
        return weight;
    }

    /** A piece's average, on the part of it that meets another piece. */
    private OrthonormalSeries within(OrthonormalSeries average, int own, int other, IntPredicate kept) {
        Cuboid box = partition.pieces[own].box;
        Cuboid part = partition.pieces[other].box;
        OrthonormalSeries result = average;
        for (int k = 0; k < box.radius.length; k++) {
            if (kept.test(k) && part.radius[k] < box.radius[k]) {
                result = result.narrowed(k, box.toUnit(k, part.center[k]), part.radius[k] / box.radius[k]);
            }
        }
        return result;
    }
}
