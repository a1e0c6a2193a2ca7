package org.koopman.ask.internal.spectral;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import java.util.Arrays;

/** How large the outputs of a function have been, at the points where it was sampled. */
final class Magnitudes {
    private final double[] lowest;
    private final double[] highest;
    /** Estimates from the tests of normal variables, or null if there have been none. */
    private double[] mean;
    private double[] rootMeanSquare;
    private double[] deviation;

    Magnitudes(int outputs) {
        lowest = new double[outputs];
        highest = new double[outputs];
        Arrays.fill(lowest, Double.POSITIVE_INFINITY);
        Arrays.fill(highest, Double.NEGATIVE_INFINITY);
    }

    /** Takes in the outputs at some points. */
    void observe(double[][] values) {
        for (double[] row : values) {
            for (int i = 0; i < row.length; i++) {
                lowest[i] = min(lowest[i], row[i]);
                highest[i] = max(highest[i], row[i]);
            }
        }
    }

    /** Takes in the outputs at points that were drawn from the density. They give the sizes from then on. */
    void observeDraws(double[][] values) {
        mean = values[0].clone();
        rootMeanSquare = new double[mean.length];
        deviation = new double[mean.length];
        double root = Math.sqrt(values.length);
        for (int i = 0; i < mean.length; i++) {
            for (double[] row : values) {
                mean[i] += (row[i] - values[0][i]) / values.length;
            }
            for (double[] row : values) {
                rootMeanSquare[i] = Math.hypot(rootMeanSquare[i], row[i] / root);
                deviation[i] = Math.hypot(deviation[i], (row[i] - mean[i]) / root);
            }
        }
    }

    /** Takes in the outputs at a point of a tail that has some probability. An output may be zero everywhere else. */
    void observeTail(double[] values, double probability) {
        double root = Math.sqrt(probability);
        for (int i = 0; i < values.length; i++) {
            rootMeanSquare[i] = max(rootMeanSquare[i], root * Math.abs(values[i]));
            deviation[i] = max(deviation[i], root * Math.abs(values[i] - mean[i]));
        }
    }

    /** A rough standard deviation. In a cube it is a quarter of the range. */
    double deviation(int output) {
        return deviation != null ? deviation[output] : highest[output] / 4 - lowest[output] / 4;
    }

    double largest(int output) {
        return max(-lowest[output], highest[output]);
    }

    /** What a relative tolerance refers to: the root mean square, or else the least magnitude between the values. */
    double size(int output) {
        return rootMeanSquare != null ? rootMeanSquare[output] : max(0, max(lowest[output], -highest[output]));
    }
}
