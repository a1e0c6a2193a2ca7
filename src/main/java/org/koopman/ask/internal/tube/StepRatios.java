package org.koopman.ask.internal.tube;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.koopman.ask.internal.spectral.Extrapolation;
import org.koopman.ask.internal.spectral.SegmentRule;

/**
 * The ratios 2^(k / 8) between the lengths of successive steps for which there are weights of extrapolation. All
 * integrators share the weights, which are made on first use.
 */
final class StepRatios {
    /** The ratio of neighbors in the table. */
    static final double SPACING = 1.0905077326652577;
    /** Past this ratio, the step before is too short to extrapolate from. */
    static final double MOST = 2.6;
    /** Ratios that differ by less than this factor are the same. */
    static final double SAME = 1 + 1e-9;

    private static final int PER_OCTAVE = 8;
    private static final int LOWEST = -24;
    private static final int HIGHEST = 11;
    private static final double[] RATIOS = new double[HIGHEST - LOWEST + 1];
    /** For each shape of prediction, the weights by index. A race only makes some twice, since they are immutable. */
    private static final Map<Integer, Extrapolation[]> TABLES = new ConcurrentHashMap<>();

    static {
        for (int k = 0; k < RATIOS.length; k++) {
            RATIOS[k] = StrictMath.pow(2, (double) (k + LOWEST) / PER_OCTAVE);
        }
    }

    private int shape;
    private Extrapolation[] table;

    /** Whether the table has this index. */
    static boolean exists(int index) {
        return index >= 0 && index < RATIOS.length;
    }

    static double ratio(int index) {
        return RATIOS[index];
    }

    /** The index of the highest entry that is not above a ratio, or -1. */
    static int below(double ratio) {
        double padded = ratio * SAME;
        if (!(padded >= RATIOS[0])) {
            return -1;
        }
        int index = Math.min(PER_OCTAVE * Math.getExponent(padded) - LOWEST, RATIOS.length - 1);
        for (int stride = PER_OCTAVE / 2; stride > 0; stride /= 2) {
            index += index + stride < RATIOS.length && RATIOS[index + stride] <= padded ? stride : 0;
        }
        return index;
    }

    /** The weights for an index; see {@link Extrapolation}. With no rule before, the index does not count. */
    Extrapolation weights(SegmentRule rule, SegmentRule before, int index, int block, int terms, int depth) {
        // Four bits hold each count but the depth, which takes five.
        int key = (((rule.points << 4 | (before == null ? 0 : before.points)) << 4 | block) << 4 | terms) << 5 | depth;
        if (key != shape) {
            shape = key;
            table = TABLES.get(key);
            if (table == null) {
                table = new Extrapolation[RATIOS.length];
                TABLES.put(key, table);
            }
        }
        Extrapolation weights = table[index];
        if (weights == null) {
            weights = new Extrapolation(rule, before, RATIOS[index], block, terms, depth);
            table[index] = weights;
        }
        return weights;
    }
}
