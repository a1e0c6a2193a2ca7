package org.koopman.ask.internal.tube;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.koopman.ask.internal.spectral.Extrapolation;
import org.koopman.ask.internal.spectral.SegmentRule;

/**
 * The ratios 2^(rung / 8) between the lengths of successive steps for which there are weights of extrapolation. All
 * integrators share the weights, which are made on first use.
 */
final class StepRatios {
    /** The ratio of neighboring rungs. */
    static final double RUNG = 1.0905077326652577;
    /** Past this ratio, the step before is too short to extrapolate from. */
    static final double MOST = 2.6;
    /** A ratio this close to a rung is on it. */
    static final double ON_RUNG = 1 + 1e-9;

    private static final int PER_OCTAVE = 8;
    private static final int LOWEST = -24;
    private static final int HIGHEST = 11;
    private static final double[] RATIOS = new double[HIGHEST - LOWEST + 1];
    /** For each shape of prediction, the weights by rung. A race only makes some twice, since they are immutable. */
    private static final Map<Integer, Extrapolation[]> TABLES = new ConcurrentHashMap<>();

    static {
        for (int k = 0; k < RATIOS.length; k++) {
            RATIOS[k] = StrictMath.pow(2, (double) (k + LOWEST) / PER_OCTAVE);
        }
    }

    private int shape;
    private Extrapolation[] table;

    /** Whether there is a rung with this number. They count from 0. */
    static boolean exists(int rung) {
        return rung >= 0 && rung < RATIOS.length;
    }

    static double ratio(int rung) {
        return RATIOS[rung];
    }

    /** The highest rung that is not above a ratio, or -1. */
    static int below(double ratio) {
        double padded = ratio * ON_RUNG;
        if (!(padded >= RATIOS[0])) {
            return -1;
        }
        int rung = Math.min(PER_OCTAVE * Math.getExponent(padded) - LOWEST, RATIOS.length - 1);
        for (int stride = PER_OCTAVE / 2; stride > 0; stride /= 2) {
            rung += rung + stride < RATIOS.length && RATIOS[rung + stride] <= padded ? stride : 0;
        }
        return rung;
    }

    /** The weights for a rung; see {@link Extrapolation}. With no rule before, the rung does not count. */
    Extrapolation weights(SegmentRule rule, SegmentRule before, int rung, int block, int terms, int depth) {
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
        int index = before == null ? 0 : rung;
        Extrapolation weights = table[index];
        if (weights == null) {
            weights = new Extrapolation(rule, before, RATIOS[index], block, terms, depth);
            table[index] = weights;
        }
        return weights;
    }
}
