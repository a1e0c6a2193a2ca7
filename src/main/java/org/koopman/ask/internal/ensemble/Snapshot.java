package org.koopman.ask.internal.ensemble;

import java.util.Arrays;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.linear.Vectors;

/** Evaluates a {@link Partition}'s flow at one of its times. Immutable. */
public final class Snapshot {
    /** Members are mapped this many at a time, one to a SIMD lane. */
    private static final int BLOCK = 128;
    /** Fewer members than this in a piece are mapped one by one. */
    private static final int FEW = 24;

    private final Partition partition;
    private final int dimension;
    private final int firstOutput;

    /** The flow to one of so many times. A program has none, and all outputs are its own. */
    public Snapshot(Partition partition, int time, int times) {
        this.partition = partition;
        dimension = partition.outputs() / Math.max(1, times);
        firstOutput = time * dimension;
    }

    private int locate(double[] state) {
        Require.inside(state, partition.lower, partition.upper);
        return partition.locate(state);
    }

    private double[] pointIn(Piece piece, double[] state) {
        double[] point = new double[partition.axes.length];
        for (int k = 0; k < point.length; k++) {
            point[k] = piece.box.toUnit(k, state[partition.axes[k]]);
        }
        return point;
    }

    /** Maps one state. It sums in the order of {@link #applyAll}, so that both give the same bits. */
    public double[] apply(double[] state) {
        Piece piece = partition.pieces[locate(state)];
        double[] basis = new double[piece.flow.terms()];
        piece.flow.basisAt(pointIn(piece, state), basis);
        double[] result = new double[dimension];
        for (int i = 0; i < dimension; i++) {
            double[] coefficients = piece.flow.coefficients[firstOutput + i];
            double sum = 0;
            for (int m = 0; m < basis.length; m++) {
                sum += coefficients[m] * basis[m];
            }
            result[i] = sum;
        }
        return result;
    }

    /** Maps many states. Each piece collects its members until they fill a block. */
    public double[][] applyAll(double[][] states) {
        Lanes lanes = new Lanes(states);
        int[][] waiting = new int[partition.size()][];
        int[] count = new int[waiting.length];
        for (int member = 0; member < states.length; member++) {
            int p = locate(states[member]);
            if (waiting[p] == null) {
                waiting[p] = new int[BLOCK];
            }
            waiting[p][count[p]++] = member;
            if (count[p] == BLOCK) {
                lanes.map(partition.pieces[p], waiting[p], BLOCK);
                count[p] = 0;
            }
        }
        for (int p = 0; p < waiting.length; p++) {
            lanes.map(partition.pieces[p], waiting[p], count[p]);
        }
        return lanes.results;
    }

    /** The derivative of the polynomial; NaN along axes of zero width. */
    public double[][] jacobian(double[] state) {
        Piece piece = partition.pieces[locate(state)];
        Require.atMost("the size of the Jacobian", (double) dimension * state.length, Sampler.MAX_NUMBERS);
        double[][] columns = piece.flow.derivativesAt(pointIn(piece, state), piece.box, firstOutput, dimension);
        double[][] jacobian = Vectors.matrix(dimension, state.length);
        for (int i = 0; i < dimension; i++) {
            Arrays.fill(jacobian[i], Double.NaN);
            for (int k = 0; k < columns.length; k++) {
                jacobian[i][partition.axes[k]] = columns[k][i];
            }
        }
        return jacobian;
    }

    /** The mean over uniform initial states. */
    public double[] mean() {
        double[] mean = new double[dimension];
        for (Piece piece : partition.pieces) {
            double[][] coefficients = piece.flow.orthonormalCoefficients(firstOutput, dimension);
            for (int i = 0; i < dimension; i++) {
                mean[i] += piece.share * coefficients[i][0];
            }
        }
        return mean;
    }

    /** The covariance over uniform initial states, by Parseval's identity on each piece. */
    public double[][] covariance() {
        Require.atMost("the size of the covariance", (double) dimension * dimension, Sampler.MAX_NUMBERS);
        double[] mean = mean();
        double[][] covariance = Vectors.matrix(dimension, dimension);
        for (Piece piece : partition.pieces) {
            double[][] coefficients = piece.flow.orthonormalCoefficients(firstOutput, dimension);
            for (int i = 0; i < dimension; i++) {
                coefficients[i][0] -= mean[i];
                for (int j = 0; j <= i; j++) {
                    covariance[i][j] += piece.share
                            * Vectors.dot(coefficients[i], coefficients[j], 0, coefficients[i].length);
                    covariance[j][i] = covariance[i][j];
                }
            }
        }
        return covariance;
    }

    /** The results of one {@link #applyAll}, and the scratch rows that its blocks share. */
    private final class Lanes {
        final double[][] results;

        private final double[][] states;
        private final double[][] points = Vectors.matrix(partition.axes.length, BLOCK);
        private final double[] values = new double[BLOCK];
        private double[][] basis = new double[0][];

        Lanes(double[][] states) {
            this.states = states;
            results = new double[states.length][];
        }

        /** Maps the first {@code size} members of a block, which all lie in the piece. */
        void map(Piece piece, int[] block, int size) {
            if (size < FEW) {
                for (int lane = 0; lane < size; lane++) {
                    results[block[lane]] = apply(states[block[lane]]);
                }
                return;
            }
            if (basis.length < piece.flow.terms()) {
                basis = Vectors.matrix(piece.flow.terms(), BLOCK);
            }
            gather(piece, block, size);
            piece.flow.basisAtAll(points, basis);
            scatter(piece, block, size);
        }

        private void gather(Piece piece, int[] block, int size) {
            for (int k = 0; k < points.length; k++) {
                for (int lane = 0; lane < size; lane++) {
                    points[k][lane] = piece.box.toUnit(k, states[block[lane]][partition.axes[k]]);
                }
            }
        }

        private void scatter(Piece piece, int[] block, int size) {
            for (int lane = 0; lane < size; lane++) {
                results[block[lane]] = new double[dimension];
            }
            for (int i = 0; i < dimension; i++) {
                Vectors.combine(piece.flow.coefficients[firstOutput + i], basis, 0, values);
                for (int lane = 0; lane < size; lane++) {
                    results[block[lane]][i] = values[lane];
                }
            }
        }
    }
}
