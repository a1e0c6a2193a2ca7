package org.koopman.ask.internal.tube;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.spectral.Extrapolation;
import org.koopman.ask.internal.spectral.SegmentRule;

/** The nodes along a tube, with the state and the derivative at each, behind those of the step before. */
final class Nodes {
    /** The row of a step's first node. The rows before it belong to the step before. */
    static final int ORIGIN = SegmentRule.MAX_POINTS - 1;
    /** Lengths of successive steps are kept to ratios 2^(rung / 8), whose extrapolation weights are cached. */
    static final double RUNG = 1.0905077326652577;

    private static final int RUNGS_PER_OCTAVE = 8;
    private static final int LOWEST_RUNG = -24;
    /** Past this ratio, about 2.6, the step before is too short to extrapolate from. */
    private static final int HIGHEST_RUNG = 11;
    private static final double[] RATIOS = new double[HIGHEST_RUNG - LOWEST_RUNG + 1];
    /** A ratio this close to a rung uses the rung's weights. */
    private static final double ON_RUNG = 1e-9;
    private static final Map<Integer, Extrapolation> EXTRAPOLATIONS = new ConcurrentHashMap<>();

    static {
        for (int k = 0; k < RATIOS.length; k++) {
            RATIOS[k] = StrictMath.pow(2, (double) (k + LOWEST_RUNG) / RUNGS_PER_OCTAVE);
        }
    }

    /** The points at which the equations were evaluated. */
    final double[][] states = new double[ORIGIN + SegmentRule.MAX_POINTS][];
    final double[][] rates = new double[states.length][];
    final double[] times = new double[states.length];
    SegmentRule rule;
    /** The signed length of the step. */
    double length;

    private final int dimension;
    private SegmentRule before;
    private double lengthBefore;
    private int latestKey;
    private Extrapolation latest;

    Nodes(int dimension) {
        this.dimension = dimension;
    }

    /** Lays the nodes of the step that the course holds. */
    void lay(SegmentRule newRule, RunState run, Step step) {
        rule = newRule;
        length = step.end() - run.time();
        for (int j = 0; j < rule.points; j++) {
            times[ORIGIN + j] = run.time() + rule.nodes[j] * length;
            if (states[ORIGIN + j] == null) {
                states[ORIGIN + j] = new double[dimension];
                rates[ORIGIN + j] = new double[dimension];
            }
        }
        times[last()] = step.end();
        System.arraycopy(run.state(), 0, states[ORIGIN], 0, dimension);
        System.arraycopy(run.rate(), 0, rates[ORIGIN], 0, dimension);
    }

    /** The row of the step's last node. */
    int last() {
        return ORIGIN + rule.points - 1;
    }

    /** Makes this step the step before. */
    void shift() {
        before = rule;
        lengthBefore = Math.abs(length);
        int past = rule.points - 1;
        for (int row = ORIGIN; row < ORIGIN + past; row++) {
            exchange(states, row, row - past);
            exchange(rates, row, row - past);
        }
    }

    private static void exchange(double[][] rows, int i, int j) {
        double[] held = rows[i];
        rows[i] = rows[j];
        rows[j] = held;
    }

    void forgetHistory() {
        before = null;
    }

    /** A length rounded down to a rung, if it is in their range. */
    double onRung(double wanted) {
        int rung = before == null ? -1 : rungBelow(wanted / lengthBefore);
        return rung < 0 ? wanted : RATIOS[rung] * lengthBefore;
    }

    private static int rungBelow(double ratio) {
        double padded = ratio * (1 + ON_RUNG);
        if (!(padded >= RATIOS[0] && padded < RATIOS[RATIOS.length - 1] * RUNG)) {
            return -1;
        }
        int rung = RUNGS_PER_OCTAVE * Math.getExponent(padded) - LOWEST_RUNG;
        while (rung + 1 < RATIOS.length && RATIOS[rung + 1] <= padded) {
            rung++;
        }
        return rung;
    }

    /** The weights that predict this step's nodes; see {@link Extrapolation} for the arguments. */
    Extrapolation extrapolation(int block, int terms, int depth) {
        double ratio = before == null ? Double.POSITIVE_INFINITY : Math.abs(length) / lengthBefore;
        int rung = rungBelow(ratio);
        SegmentRule past = rung < 0 && ratio > 1 ? null : before;
        if (past != null && (rung < 0 || ratio > RATIOS[rung] * (1 + ON_RUNG))) {
            return new Extrapolation(rule, past, ratio, block, terms, depth);
        }
        // Four bits hold each count but the depth, which takes five.
        int key = (rung + 1 << 4 | rule.points) << 4 | (past == null ? 0 : past.points);
        key = ((key << 4 | block) << 4 | terms) << 5 | depth;
        if (key != latestKey) {
            latestKey = key;
            latest = EXTRAPOLATIONS.get(key);
            if (latest == null) {
                latest = new Extrapolation(rule, past, past == null ? 1 : RATIOS[rung], block, terms, depth);
                EXTRAPOLATIONS.put(key, latest);
            }
        }
        return latest;
    }
}
