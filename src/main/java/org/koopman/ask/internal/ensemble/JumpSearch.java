package org.koopman.ask.internal.ensemble;

import java.util.Arrays;
import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.NestedNodes;
import org.koopman.ask.internal.spectral.StandardNormal;

/**
 * Looks for a kink, a jump or noise on a line through a piece. It zooms in, again and again, on the half of the line
 * that has the largest fourth difference. On a smooth function that falls sixteenfold each time, and at a kink twofold.
 * What does not fall is a jump, or noise. For normal inputs a difference counts for less, the rarer its place is.
 */
final class JumpSearch {
    private static final int ORDER = 4;
    private static final int POINTS = 2 * ORDER + 1;
    /** The line shrinks to about 1e-9 of its length. */
    private static final int HALVINGS = 30;
    /** A jump below this share of an output's range is taken for the program's own error. */
    private static final double OWN_ERROR = 1e-3;
    /** A change of this many times the range on the whole line is taken for a pole. */
    private static final double POLE = 1e3;
    /** Over the last so many halvings, a kink's difference falls less than the next factor, a smooth one 4096-fold. */
    private static final int JUDGED = 3;
    private static final double KINK_DECAY = 64;

    private final Sampler sampler;
    /** The ends of the line, in the piece's unit coordinates. */
    private final double[] start;
    private final double[] end;
    private final Tolerances tolerances;
    private final double share;
    /** After each halving, the largest difference as a share of the jump that may pass. */
    private final double[] differences = new double[HALVINGS];
    private int halvings;
    /** The outputs at evenly spaced places from the first on. Places run from -1 to 1. */
    private final double[][] values = new double[POINTS][];
    private double first = -1;
    private double spacing = 1.0 / ORDER;
    /** For each output, its range on the whole line, and the jump that may pass. */
    private double[] ranges;
    private double[] harmless;
    /** The output that has the largest difference. */
    private int output;

    /** Jumps of up to a share of the tolerances pass. */
    JumpSearch(Sampler sampler, double[] start, double[] end, Tolerances tolerances, double share) {
        this.sampler = sampler;
        this.start = start;
        this.end = end;
        this.tolerances = tolerances;
        this.share = share;
    }

    /** Searches, and tells whether it has found a jump or noise. */
    boolean findsJump() {
        sample(0, 1);
        measureRanges();
        for (; halvings < HALVINGS; halvings++) {
            int half = roughestHalf();
            // A jump in the middle of that half would make a difference of three times its size.
            if (differences[halvings] <= 3) {
                return false;
            }
            double[][] kept = Arrays.copyOfRange(values, half, half + ORDER + 1);
            Arrays.setAll(values, k -> kept[k / 2]);
            first += half * spacing;
            spacing /= 2;
            sample(1, 2);
        }
        // Under a tight tolerance even a kink lasts this long, but its difference is still falling.
        return differences[HALVINGS - 1 - 3 * JUDGED] < KINK_DECAY * differences[HALVINGS - 1];
    }

    /** Whether the search has ended at a kink, or worse. */
    boolean hasFoundKink() {
        return halvings == HALVINGS
                || halvings >= JUDGED && differences[halvings - JUDGED] < KINK_DECAY * differences[halvings];
    }

    /** The point that the search has closed in on. */
    double[] middle() {
        return pointAt(ORDER);
    }

    private double[] pointAt(double number) {
        double place = first + number * spacing;
        double[] point = new double[start.length];
        Arrays.setAll(point, k -> (start[k] + end[k]) / 2 + place * (end[k] - start[k]) / 2);
        return point;
    }

    /** The square root of the probability that a normal coordinate lies as far out as one of a point's. In a box, 1. */
    private double weightAt(double[] point) {
        if (sampler.cell.nodes[0] == NestedNodes.UNIFORM) {
            return 1;
        }
        sampler.cell.box.fromUnit(point, point);
        return Math.sqrt(2 * StandardNormal.below(-Vectors.normMax(point)));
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
            harmless[i] = Math.max(share * tolerances.of(i, size, ranges[i]), AdaptiveFit.roundOffAt(size));
        }
    }

    /** Returns the first point of that half, and records its difference. */
    private int roughestHalf() {
        int roughest = 0;
        for (int k = 0; k <= ORDER; k++) {
            double weight = weightAt(pointAt(k + ORDER / 2.0));
            for (int i = 0; i < ranges.length; i++) {
                double difference = weight * Math.abs(values[k][i] + values[k + 4][i] + 6 * values[k + 2][i]
                        - 4 * (values[k + 1][i] + values[k + 3][i])) / harmless[i];
                if (difference > differences[halvings]) {
                    differences[halvings] = difference;
                    roughest = k;
                    output = i;
                }
            }
        }
        return roughest;
    }

    /** The failure for what it has found. Noise changes the output in most gaps between points, and a jump in one. */
    Failure verdict() {
        double[] changes = new double[POINTS - 1];
        Arrays.setAll(changes, k -> Math.abs(values[k + 1][output] - values[k][output]));
        double jump = Vectors.normMax(changes);
        double[] inputs = sampler.inputsAt(middle());
        if (jump > POLE * ranges[output]) {
            return Message.PROGRAM_UNRESOLVED.failure("near " + Arrays.toString(inputs) + ", where output " + output
                    + " has a pole");
        }
        if (Vectors.norm1(changes) > 1.5 * jump || jump < OWN_ERROR * ranges[output]) {
            return Message.NOISY_PROGRAM.failure(output, (float) jump, Arrays.toString(inputs));
        }
        int input = crossingInput(jump);
        return Message.JUMPING_PROGRAM.failure(output, (float) jump, Arrays.toString(inputs), input,
                (float) inputs[input]);
    }

    /** Takes the inputs across the jump one after the other, and finds by bisection the one that makes it. */
    private int crossingInput(double jump) {
        double[] before = sampler.inputsAt(pointAt(0));
        double[] after = sampler.inputsAt(pointAt(POINTS - 1));
        int low = 0;
        int high = before.length;
        while (high - low > 1) {
            int moved = (low + high) / 2;
            double[] inputs = before.clone();
            System.arraycopy(after, 0, inputs, 0, moved);
            if (Math.abs(sampler.runAt(inputs)[output] - values[0][output]) > jump / 2) {
                high = moved;
            } else {
                low = moved;
            }
        }
        return low;
    }
}
