package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.max;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.step.Position;

/**
 * Finds the degree of the field, from finite differences along a short slanted line through the
 * state. One point of the line is called at a later time, so equations that depend on time have no degree.
 */
final class LineDegrees {
    /** The highest degree that is recognised. */
    static final int MAX_DEGREE = 3;
    /** The most calls that the test makes. */
    static final int CALLS = MAX_DEGREE + 1;

    /** The points lie up to this share of each component's size apart, so that the line stays near the solution. */
    private static final double SPACING = 1.0 / 16;
    /** A difference below this share of the values is round-off. It allows for terms that cancel to four digits. */
    private static final double NEGLIGIBLE = 1e-11;

    /** The degree of the field, which counts as 1 for a constant, and which of its components are not linear. */
    int degree;
    final boolean[] nonlinear;
    /** The last point of the line, and the field there. */
    final double[] point;
    final double[] rate;

    LineDegrees(int dimension) {
        nonlinear = new boolean[dimension];
        point = new double[dimension];
        rate = new double[dimension];
    }

    /** A number between 1/2 and 1 for each axis. No simple relation holds between them, so no terms cancel. */
    static double slant(int axis) {
        double turns = (axis + 1) * Field.PROBE_SHARE;
        return 1 / Math.sqrt(1 + 3 * (turns - (long) turns));
    }

    /**
     * Tells whether the field is a polynomial on the line.
     *
     * @param sizes the size of each component, with the sign of the side of zero that it is to stay on
     */
    boolean run(Field field, Position start, double[] sizes, double later) {
        int n = point.length;
        // For each component: its largest value, and then its latest backward difference of each order.
        int width = CALLS + 2;
        double[] table = new double[width * n];
        double[] first = start.rate();
        for (int i = 0; i < n; i++) {
            table[width * i] = Math.abs(first[i]);
            table[width * i + 1] = first[i];
        }
        for (int k = 1; k <= CALLS; k++) {
            for (int i = 0; i < n; i++) {
                // Moving towards zero keeps a fraction below 1, and an amount below its total.
                double way = 2 * Math.abs(start.state[i]) > Math.abs(sizes[i]) ? -SPACING : SPACING;
                point[i] = start.state[i] + k * way * slant(i) * sizes[i];
            }
            if (!field.trial(Purpose.SAMPLE, k == 1 ? later : start.rateTime(), point, rate)) {
                return false;
            }
            for (int i = 0; i < n; i++) {
                if (hasDifference(table, width * i, k, rate[i]) || k == 1) {
                    nonlinear[i] = k > 1;
                    degree = k;
                }
            }
            if (degree < k) {
                return true;
            }
        }
        return false;
    }

    /** Enters value k of a component into its differences, and tells whether that of order k exceeds round-off. */
    private static boolean hasDifference(double[] table, int at, int k, double value) {
        table[at] = max(table[at], Math.abs(value));
        double difference = value;
        for (int j = at + 1; j <= at + k; j++) {
            double before = table[j];
            table[j] = difference;
            difference -= before;
        }
        table[at + k + 1] = difference;
        return !(Math.abs(difference) <= NEGLIGIBLE * table[at]);
    }
}
