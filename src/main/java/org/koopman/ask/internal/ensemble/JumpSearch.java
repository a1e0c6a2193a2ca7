package org.koopman.ask.internal.ensemble;

import java.util.Arrays;
import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.AdaptiveFit;

/**
 * Looks for a jump or noise on a line through a piece. It zooms in, again and again, on the half of the line that has
 * the largest fourth difference. On a smooth function that falls sixteenfold each time, and at a kink twofold. What
 * does not fall is a jump, or noise.
 */
final class JumpSearch {
    private static final int ORDER = 4;
    private static final int POINTS = 2 * ORDER + 1;
    /** The line shrinks to about 1e-9 of its length. */
    private static final int HALVINGS = 30;
    /** A jump below this share of an output's range is taken for the program's own error. */
    private static final double OWN_ERROR = 1e-3;

    private final Sampler sampler;
    private final double[] direction;
    private final Request request;
    private final double tolerances;
    /** The outputs at evenly spaced places from the first on. Places run from -1 to 1. */
    private final double[][] values = new double[POINTS][];
    private double first = -1;
    private double spacing = 1.0 / ORDER;
    /** For each output, its range on the whole line, and the jump that may pass. */
    private double[] ranges;
    private double[] harmless;
    /** The output that has the largest difference. */
    private int output;

    /** The line runs through the center, from face to face. Jumps of up to so many tolerances pass. */
    JumpSearch(Sampler sampler, double[] direction, Request request, double tolerances) {
        this.sampler = sampler;
        this.direction = direction;
        this.request = request;
        this.tolerances = tolerances;
    }

    /** Throws if it finds one. */
    void run() {
        sample(0, 1);
        measureRanges();
        for (int halvings = 0; halvings < HALVINGS; halvings++) {
            int half = roughestHalf();
            if (half < 0) {
                return;
            }
            double[][] kept = Arrays.copyOfRange(values, half, half + ORDER + 1);
            Arrays.setAll(values, k -> kept[k / 2]);
            first += half * spacing;
            spacing /= 2;
            sample(1, 2);
        }
        throw verdict();
    }

    private double[] pointAt(double number) {
        double[] point = new double[direction.length];
        Vectors.addScaled((first + number * spacing) / Vectors.normMax(direction), direction, point, 0, point.length);
        return point;
    }

    private void sample(int from, int stride) {
        double[][] points = new double[(POINTS - from + stride - 1) / stride][];
        double[][] found = new double[points.length][];
        Arrays.setAll(points, k -> pointAt(from + k * stride));
        sampler.run(points, found, true);
        for (int k = 0; k < found.length; k++) {
            values[from + k * stride] = found[k];
        }
    }

    private void measureRanges() {
        ranges = new double[values[0].length];
        harmless = new double[ranges.length];
        for (int i = 0; i < ranges.length; i++) {
            double size = 0;
            for (double[] value : values) {
                size = Math.max(size, Math.abs(value[i]));
                ranges[i] = Math.max(ranges[i], Math.abs(value[i] - values[0][i]));
            }
            harmless[i] = Math.max(tolerances * request.scale(size), AdaptiveFit.roundOffAt(size));
        }
    }

    /** The first point of that half, or -1 if no difference is as large as a jump in its middle would make it. */
    private int roughestHalf() {
        int roughest = -1;
        double largest = 3;
        for (int k = 0; k <= ORDER; k++) {
            for (int i = 0; i < ranges.length; i++) {
                double difference = Math.abs(values[k][i] + values[k + 4][i] + 6 * values[k + 2][i]
                        - 4 * (values[k + 1][i] + values[k + 3][i])) / harmless[i];
                if (difference > largest) {
                    largest = difference;
                    roughest = k;
                    output = i;
                }
            }
        }
        return roughest;
    }

    /** Noise changes the output in most gaps between the points, and a jump in one. */
    private Failure verdict() {
        double[] changes = new double[POINTS - 1];
        Arrays.setAll(changes, k -> Math.abs(values[k + 1][output] - values[k][output]));
        double jump = Vectors.normMax(changes);
        boolean noise = Vectors.norm1(changes) > 1.5 * jump || jump < OWN_ERROR * ranges[output];
        return (noise ? Message.NOISY_PROGRAM : Message.JUMPING_PROGRAM).failure(output,
                (float) jump, Arrays.toString(sampler.inputsAt(pointAt(ORDER))));
    }
}
