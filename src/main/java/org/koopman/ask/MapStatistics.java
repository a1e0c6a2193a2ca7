package org.koopman.ask;

import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.koopman.ask.internal.ensemble.Snapshot;

/** What a {@link FlowMap} tells of the distribution of its outputs, and of its build. None of it makes a run. */
abstract class MapStatistics {
    /** The polynomials, and the time that the map is for. */
    final Snapshot snapshot;

    MapStatistics(Snapshot snapshot) {
        this.snapshot = snapshot;
    }

    /** {@return the mean of each output} Like all moments it is exact for the map, with uniform or normal inputs. */
    public double[] getMean() {
        return snapshot.moments().mean();
    }

    /**
     * {@return the variance of each output}
     *
     * @since 1.3.0
     */
    public double[] getVariances() {
        return snapshot.moments().variances();
    }

    /**
     * {@return the covariance matrix of the outputs}
     *
     * @throws MathIllegalArgumentException if there are more than 4096 outputs
     */
    public double[][] getCovariance() {
        return snapshot.moments().covariance();
    }

    /**
     * Computes quantiles of an output, for the uniform or normal inputs that the map was built for. They come from the
     * map's values at 131,072 fixed, weighted members, so every call gives the same numbers. Several quantiles in one
     * call cost no more than one.
     *
     * <p>Each is the map's exact quantile for a probability that is off by as little as
     * {@link #getExceedanceProbabilities} says. The map's own error adds to that. In a box it is at most the error of
     * {@link #getErrors}. For normal inputs that figure is a root mean square, so in a tail of probability p the
     * error can be 1 / &radic;p times as large: tighten the tolerances by that factor.
     *
     * @param output the number of the output, from 0
     * @param probabilities each from 0.000001 to 0.999999
     * @return for each probability, the value that the output stays at or below with that probability
     * @throws MathIllegalArgumentException if there is no such output, or a probability is out of range
     * @since 1.4.0
     */
    public double[] getQuantiles(int output, double... probabilities) {
        return snapshot.quantiles(output, probabilities);
    }

    /**
     * Computes the probabilities that an output exceeds some levels, from the same members as {@link #getQuantiles}.
     *
     * <p>For the map itself, a tail of 1 in 1000 is right to about 2% of its probability if the output mainly rises or
     * falls with its inputs, and to about 15% if not. At 1 in 1,000,000 the figures are 20% and a factor of several,
     * and a smaller result only says that the event is rare. The map's own error acts as a shift of the level, which
     * matters most at a value that many members share, such as that of an empty tank.
     *
     * @param output the number of the output, from 0
     * @param levels the levels
     * @return for each level, the probability that the output is larger
     * @throws MathIllegalArgumentException if there is no such output, or a level is NaN
     * @since 1.4.0
     */
    public double[] getExceedanceProbabilities(int output, double... levels) {
        return snapshot.exceedances(output, levels);
    }

    /**
     * Computes Sobol's indices of the first order. They are 0 for an output that has no variance, or none beyond
     * round-off and the error of the runs, such as a conserved total.
     *
     * @return at [i][j], the share of output i's variance that input j explains by itself
     * @throws MathIllegalStateException if the inputs have a correlation of more than 1e-9
     * @throws MathIllegalArgumentException if there would be more than 2<sup>24</sup> indices
     * @since 1.3.0
     */
    public double[][] getSobolIndices() {
        return snapshot.moments().sobolIndices(false);
    }

    /**
     * Computes Sobol's total indices. They are 0 for the same outputs as those of {@link #getSobolIndices}.
     *
     * @return at [i][j], the share of output i's variance that input j has a part in
     * @throws MathIllegalStateException if the inputs have a correlation of more than 1e-9
     * @throws MathIllegalArgumentException if there would be more than 2<sup>24</sup> indices
     * @since 1.3.0
     */
    public double[][] getTotalSobolIndices() {
        return snapshot.moments().sobolIndices(true);
    }

    /**
     * Gets the errors that the build has estimated.
     *
     * @return for each output, its largest error in the box, or for normal inputs its root mean square error, tails
     *     included
     * @throws MathIllegalStateException if the map was stored before release 1.3
     * @since 1.3.0
     */
    public double[] getErrors() {
        return snapshot.errors();
    }

    /**
     * {@return the runs that the build has made}
     *
     * @throws MathIllegalStateException if the map was stored before release 1.3
     * @since 1.3.0
     */
    public int getRuns() {
        return snapshot.runs();
    }

    /** {@return the number of pieces into which the region was split, each with its own polynomial} */
    public int getPieces() {
        return snapshot.pieces();
    }
}
