package org.koopman.ask.internal.lobatto;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.koopman.ask.internal.spectral.LeastSquares;
import org.koopman.ask.internal.spectral.SegmentRule;

/**
 * Weights that place each node of a step by a polynomial through the derivatives before it. They exist for the ratios
 * 2^(k / 8) between the lengths of successive steps. All integrators share them, and they are made on first use.
 */
final class Predictions {
    /** The ratio of neighbors in the table. */
    static final double SPACING = 1.0905077326652577;
    /** Past this ratio, the step before is too short to extrapolate from. */
    static final double MOST = 2.6;
    /** Ratios that differ by less than this factor are the same. */
    static final double SAME = 1 + 1e-9;

    /**
     * A prediction is fitted to this many more values than it has terms. An interpolant through the clustered nodes
     * amplifies their errors from node to node, and then costs a second sweep.
     */
    private static final int SPARE_VALUES = 4;
    private static final int PER_OCTAVE = 8;
    private static final int LOWEST = -3 * PER_OCTAVE;
    private static final double[] RATIOS = new double[3 * PER_OCTAVE / 2 - LOWEST];
    /** For each shape of prediction, the weights by ratio. A race only makes some twice. */
    private static final Map<Integer, AtomicReferenceArray<double[]>> TABLES = new ConcurrentHashMap<>();

    static {
        for (int k = 0; k < RATIOS.length; k++) {
            RATIOS[k] = StrictMath.pow(2, (double) (LOWEST + k) / PER_OCTAVE);
        }
    }

    private int shape;
    private AtomicReferenceArray<double[]> table;

    /** The ratio at an index, or 0 if the table ends before it. */
    static double ratio(int index) {
        return index < RATIOS.length ? RATIOS[index] : 0;
    }

    /** The index of the highest entry that is not above a ratio, or -1. */
    static int below(double ratio) {
        double padded = ratio * SAME;
        if (!(padded >= RATIOS[0])) {
            return -1;
        }
        // The exponent and the leading bits of a number are its logarithm, rounded down by less than one entry.
        int index = (int) (Double.doubleToRawLongBits(padded) - Double.doubleToRawLongBits(RATIOS[0]) >> 52 - 3);
        return index >= RATIOS.length - 1 ? RATIOS.length - 1 : index + (RATIOS[index + 1] <= padded ? 1 : 0);
    }

    /**
     * One row for each node, which ends at the last derivative that is known when its turn comes. The rows from
     * {@link SegmentRule#MOST} on integrate twice.
     *
     * @param before the rule of the step before, or null if there is none
     * @param block how many nodes are placed at once
     * @param terms the most terms of the polynomial
     */
    double[] weights(SegmentRule rule, SegmentRule before, int index, int block, int terms) {
        // Four bits hold each count.
        int key = ((rule.points << 4 | (before == null ? 0 : before.points)) << 4 | block) << 4 | terms;
        if (key != shape) {
            shape = key;
            table = TABLES.get(key);
            if (table == null) {
                table = new AtomicReferenceArray<>(RATIOS.length);
                TABLES.put(key, table);
            }
        }
        double[] weights = table.get(index);
        if (weights == null) {
            weights = build(rule, before, RATIOS[index], block, terms);
            table.set(index, weights);
        }
        return weights;
    }

    private static double[] build(SegmentRule rule, SegmentRule before, double ratio, int block, int terms) {
        int past = before == null ? 0 : before.points - 1;
        double[] places = new double[past + rule.points];
        for (int k = 0; k < places.length; k++) {
            places[k] = k < past ? (before.nodes[k] - 1) / ratio : rule.nodes[k - past];
        }
        // Nodes that are placed two at a time reach twice as far ahead, and need more damping.
        int depth = block == 2 ? Nodes.WINDOW : Math.min(Nodes.WINDOW, terms + SPARE_VALUES);
        LeastSquares fit = new LeastSquares(terms, depth);
        double[] weights = new double[2 * SegmentRule.MOST * Nodes.WINDOW];
        for (int j = 1; j < rule.points; j++) {
            int known = past + 1 + (j - 1) / block * block;
            double[] points = Arrays.copyOfRange(places, Math.max(0, known - depth), known);
            for (int row = j; row < 2 * SegmentRule.MOST; row += SegmentRule.MOST) {
                System.arraycopy(fit.integral(points, rule.nodes[j], row > j), 0, weights,
                        (row + 1) * Nodes.WINDOW - points.length, points.length);
            }
        }
        return weights;
    }
}
