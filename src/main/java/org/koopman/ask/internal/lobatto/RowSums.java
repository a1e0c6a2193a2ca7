package org.koopman.ask.internal.lobatto;

import org.koopman.ask.internal.linear.Vectors;

/**
 * Weighted sums of long rows, on an index range [from, to). HotSpot vectorizes a loop only if all its arrays share one
 * index and its body is short: six arrays at most. So a longer sum is made in passes, and each loop is a method.
 */
final class RowSums {
    /** The fewest terms of a sum. */
    static final int FEWEST = 7;

    private RowSums() {
    }

    /**
     * Sets {@code out} to {@code base} plus the first {@code count} weights times the rows from {@code first} on. The
     * count is odd, and at least {@link #FEWEST}. The base comes last, so that it is rounded only once.
     */
    static void sum(double[] base, double[] weights, int count, double[][] rows, int first, double[] out, int from,
                    int to) {
        five(weights, 0, rows, first, out, from, to);
        int k = 5;
        for (; count - k > 4; k += 4) {
            Vectors.addFour(weights, k, rows, first + k, out, from, to);
        }
        if (count - k == 4) {
            endWithFour(base, weights, k, rows, first + k, out, from, to);
        } else {
            endWithTwo(base, weights[k], rows[first + k], weights[k + 1], rows[first + k + 1], out, from, to);
        }
    }

    /** Sets {@code out} to the sum of five rows, with the weights from index k on. */
    static void five(double[] weights, int k, double[][] rows, int first, double[] out, int from, int to) {
        double w0 = weights[k];
        double w1 = weights[k + 1];
        double w2 = weights[k + 2];
        double w3 = weights[k + 3];
        double w4 = weights[k + 4];
        double[] x0 = rows[first];
        double[] x1 = rows[first + 1];
        double[] x2 = rows[first + 2];
        double[] x3 = rows[first + 3];
        double[] x4 = rows[first + 4];
        for (int i = from; i < to; i++) {
            out[i] = w0 * x0[i] + w1 * x1[i] + w2 * x2[i] + w3 * x3[i] + w4 * x4[i];
        }
    }

    private static void endWithFour(double[] base, double[] weights, int k, double[][] rows, int first, double[] out,
                                    int from, int to) {
        double w0 = weights[k];
        double w1 = weights[k + 1];
        double w2 = weights[k + 2];
        double w3 = weights[k + 3];
        double[] x0 = rows[first];
        double[] x1 = rows[first + 1];
        double[] x2 = rows[first + 2];
        double[] x3 = rows[first + 3];
        for (int i = from; i < to; i++) {
            out[i] = out[i] + w0 * x0[i] + w1 * x1[i] + w2 * x2[i] + w3 * x3[i] + base[i];
        }
    }

    private static void endWithTwo(double[] base, double w0, double[] x0, double w1, double[] x1, double[] out,
                                   int from, int to) {
        for (int i = from; i < to; i++) {
            out[i] = out[i] + w0 * x0[i] + w1 * x1[i] + base[i];
        }
    }

    /** Adds the weighted differences of two rows from a reference. */
    static void addChanges(double[] reference, double w0, double[] x0, double w1, double[] x1, double[] out, int from,
                           int to) {
        for (int i = from; i < to; i++) {
            out[i] = out[i] + w0 * (x0[i] - reference[i]) + w1 * (x1[i] - reference[i]);
        }
    }

    /** Turns the changes of a slope into a state: {@code base + length * (slope + changes)}. */
    static void advance(double[] base, double length, double[] slope, double[] changes, int from, int to) {
        for (int i = from; i < to; i++) {
            changes[i] = base[i] + length * (slope[i] + changes[i]);
        }
    }

    /** Sets {@code out}, which may be one of the two rows, to their difference times the weights. */
    static void weighDifference(double[] x, double[] y, double[] weights, double[] out, int from, int to) {
        for (int i = from; i < to; i++) {
            out[i] = (x[i] - y[i]) * weights[i];
        }
    }

    /** Sets {@code out} to the larger of the magnitudes in two rows. */
    static void largerMagnitude(double[] x, double[] y, double[] out, int from, int to) {
        for (int i = from; i < to; i++) {
            out[i] = Math.max(Math.abs(x[i]), Math.abs(y[i]));
        }
    }

    /** Replaces the first entries of two rows by their sum and their difference, each times the weights. */
    static void fold(double[] x, double[] y, double[] weights, int count) {
        for (int i = 0; i < count; i++) {
            double left = x[i];
            double right = y[i];
            double weight = weights[i];
            x[i] = (left + right) * weight;
            y[i] = (left - right) * weight;
        }
    }
}
