package org.koopman.ask.internal.tube;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Extrapolation;
import org.koopman.ask.internal.spectral.SegmentRule;

/** The nodes along a tube, with the state and the derivative at each, behind the derivatives of the step before. */
final class Nodes {
    /** The row of a step's first node. The rows before it belong to the step before. */
    static final int ORIGIN = SegmentRule.MAX_POINTS - 1;
    /** Lengths of successive steps are best kept to ratios 2^(rung / 8), for which there are tables of weights. */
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

    /** The points at which the equations were evaluated. Only derivatives reach back before the origin. */
    final double[][] states = new double[ORIGIN + SegmentRule.MAX_POINTS][];
    final double[][] rates = new double[states.length][];
    final double[] times = new double[states.length];
    SegmentRule rule;
    /** The signed length of the step. */
    double length;

    private final int dimension;
    /** The derivatives of the step before, and the same moved to the places that a rung's weights expect. */
    private final double[][] history = new double[SegmentRule.MAX_POINTS][];
    private final double[][] resampled = new double[SegmentRule.MAX_POINTS][];
    private double[] weights = {};
    private double[] jump;
    private SegmentRule before;
    /** The length of the step before, and the share of it that the run has passed through. */
    private double lengthBefore;
    private double passed;
    private int latestKey;
    private Extrapolation latest;

    Nodes(int dimension) {
        this.dimension = dimension;
    }

    /** Lays the nodes of a step. */
    void lay(SegmentRule newRule, RunState run, Step step) {
        rule = newRule;
        length = step.end() - step.start();
        for (int j = 0; j < rule.points; j++) {
            times[ORIGIN + j] = step.start() + rule.nodes[j] * length;
            states[ORIGIN + j] = present(states[ORIGIN + j]);
            rates[ORIGIN + j] = present(rates[ORIGIN + j]);
        }
        times[last()] = step.end();
        System.arraycopy(run.rate(), 0, rates[ORIGIN], 0, dimension);
        System.arraycopy(run.state(), 0, states[ORIGIN], 0, dimension);
    }

    private double[] present(double[] row) {
        return row == null ? new double[dimension] : row;
    }

    /** The row of the step's last node. */
    int last() {
        return ORIGIN + rule.points - 1;
    }

    /** Makes this step the step before. */
    void shift() {
        before = rule;
        lengthBefore = Math.abs(length);
        passed = 1;
        for (int j = 0; j < rule.points; j++) {
            double[] held = history[j];
            history[j] = rates[ORIGIN + j];
            rates[ORIGIN + j] = held;
        }
    }

    /** The same up to a time at which the derivative jumps to a new one. Adds that jump to the history, and returns it. */
    double[] shiftAcross(double time, double[] rate) {
        shift();
        passed = (time - times[ORIGIN]) / length;
        jump = present(jump);
        interpolate(passed, jump);
        Vectors.step(rate, -1, jump, jump);
        for (int j = 0; j < before.points; j++) {
            Vectors.step(history[j], 1, jump, history[j]);
        }
        return jump;
    }

    private void interpolate(double share, double[] rate) {
        weights = weights.length == before.points ? weights : new double[before.points];
        before.weightsAt(share, weights);
        Vectors.combine(weights, history, 0, rate);
    }

    void forgetHistory() {
        before = null;
    }

    /** A length rounded down to a rung, if it is in their range. */
    double onRung(double wanted) {
        int rung = before == null || passed != 1 ? -1 : rungBelow(wanted / lengthBefore);
        return rung < 0 || wanted >= RUNG * RATIOS[rung] * lengthBefore ? wanted : RATIOS[rung] * lengthBefore;
    }

    private static int rungBelow(double ratio) {
        double padded = ratio * (1 + ON_RUNG);
        if (!(padded >= RATIOS[0])) {
            return -1;
        }
        int rung = Math.min(RUNGS_PER_OCTAVE * Math.getExponent(padded) - LOWEST_RUNG, RATIOS.length - 1);
        while (rung + 1 < RATIOS.length && RATIOS[rung + 1] <= padded) {
            rung++;
        }
        return rung;
    }

    /** Fills the rows before the origin, and returns the weights that predict this step's nodes from them. */
    Extrapolation extrapolation(int block, int terms, int depth) {
        int rung = before == null ? -1 : recall();
        // Four bits hold each count but the depth, which takes five.
        int key = (rung + 1 << 4 | rule.points) << 4 | (rung < 0 ? 0 : before.points);
        key = ((key << 4 | block) << 4 | terms) << 5 | depth;
        if (key != latestKey) {
            latestKey = key;
            latest = EXTRAPOLATIONS.get(key);
            if (latest == null) {
                latest = new Extrapolation(rule, rung < 0 ? null : before, rung < 0 ? 1 : RATIOS[rung], block, terms,
                        depth);
                EXTRAPOLATIONS.put(key, latest);
            }
        }
        return latest;
    }

    /** Returns the rung for this step, or -1. Off a rung, the end of the history poses as a whole shorter step. */
    private int recall() {
        double ratio = Math.abs(length) / (lengthBefore * passed);
        int rung = rungBelow(ratio);
        int past = before.points - 1;
        if (rung >= 0 && passed == 1 && ratio <= RATIOS[rung] * (1 + ON_RUNG)) {
            for (int j = 0; j < past; j++) {
                rates[ORIGIN - past + j] = history[j];
            }
            return rung;
        }
        if (++rung == RATIOS.length || !(ratio > 0)) {
            return -1;
        }
        for (int j = 0; j < past; j++) {
            resampled[j] = present(resampled[j]);
            interpolate(passed * (1 - (1 - before.nodes[j]) * ratio / RATIOS[rung]), resampled[j]);
            rates[ORIGIN - past + j] = resampled[j];
        }
        return rung;
    }
}
