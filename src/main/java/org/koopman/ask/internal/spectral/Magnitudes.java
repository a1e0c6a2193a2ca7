package org.koopman.ask.internal.spectral;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import java.util.Arrays;

/** How large the outputs of a function have been, at the points where it was sampled. */
final class Magnitudes {
    private final double[] lowest;
    private final double[] highest;
    /** Null unless errors are root mean squares. */
    private double[] rootMeanSquare;

    Magnitudes(int outputs) {
        lowest = new double[outputs];
        highest = new double[outputs];
        Arrays.fill(lowest, Double.POSITIVE_INFINITY);
        Arrays.fill(highest, Double.NEGATIVE_INFINITY);
    }

    /** Takes in the outputs at some points. If those were drawn from the normal density, they alone give the sizes. */
    void observe(double[][] values, boolean drawn) {
        rootMeanSquare = drawn ? new double[lowest.length] : rootMeanSquare;
        for (double[] row : values) {
            for (int i = 0; i < row.length; i++) {
                lowest[i] = min(lowest[i], row[i]);
                highest[i] = max(highest[i], row[i]);
                if (drawn) {
                    rootMeanSquare[i] = Math.hypot(rootMeanSquare[i], row[i] / Math.sqrt(values.length));
                }
            }
        }
    }

    double largest(int output) {
        return max(-lowest[output], highest[output]);
    }

    /** What a relative tolerance refers to: the root mean square, or else the least magnitude between the values. */
    double size(int output) {
        return rootMeanSquare != null ? rootMeanSquare[output] : max(0, max(lowest[output], -highest[output]));
    }
}
