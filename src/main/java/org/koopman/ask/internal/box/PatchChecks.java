package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Position;

/** Judges the checks of a step in a box. It has no nodes, so only they compare its patch with the equations. */
final class PatchChecks {
    /** Whether the latest step lay wholly on confirmed orbit. */
    boolean confirmed;
    /** The confirmed orbit's levels at its two ends. */
    int firstLevel;
    int lastLevel;

    private final Position start;
    private final Limits limits;
    private final Atlas atlas;
    private final double[] expected;
    /** For an autonomous run: the latest point, and for each check of a block the point before it and its level. */
    private double[] latest;
    private double[][] before;
    private int[] levels;
    private Patch patch;
    private double length;
    private boolean first;

    PatchChecks(Position start, Limits limits, Atlas atlas) {
        this.start = start;
        this.limits = limits;
        this.atlas = atlas;
        expected = new double[start.state.length];
    }

    /** Begins the checks of a step of some length in a patch. */
    void begin(Patch where, double stepLength) {
        patch = where;
        length = stepLength;
        confirmed = limits.settings.autonomous;
        first = true;
    }

    /**
     * Whether the patch gives a derivative at a state. A mismatch passes if it moves the step by no more than
     * round-off. One that the patch's error does not explain may persist, so it counts for the rest of the run.
     */
    boolean matches(double[] state, double[] rate) {
        patch.field.valueAt(state, expected);
        double tightest = 0;
        for (int i = 0; i < rate.length; i++) {
            double miss = Math.abs(rate[i] - expected[i]);
            double size = Math.abs(state[i]) + length * Math.abs(rate[i]);
            if (!(miss * length <= AdaptiveFit.roundOffAt(size) || isInterpolationError(i, miss, size))) {
                tightest = tightest > 0 ? tightest : Patch.tightest(limits.settings.tolerance(), state);
                double allowed = Patch.allowedIn(limits, i, state[i], max(size, patch.box.extent(i)), tightest);
                // Terms that cancel can have more round-off than a step may take on.
                double explained = min(patch.margin(i), min(allowed, Patch.OWN_SHARE * size) / length);
                if (!(miss <= explained + Patch.drift(limits, state[i], allowed))) {
                    return false;
                }
            }
        }
        return true;
    }

    /** An interpolant's error is absolute, and would swamp a seed. That is left to a tube, if there is one. */
    private boolean isInterpolationError(int component, double miss, double size) {
        return !patch.isWhole() && miss <= patch.margin(component)
                && (miss * length <= Patch.OWN_SHARE * size || !limits.settings.tubes);
    }

    /** Takes in the state of the next check, and tells whether a real call has confirmed it before. */
    boolean isConfirmed(int number, double[] state) {
        return limits.settings.autonomous && isOnOrbit(number, state);
    }

    private boolean isOnOrbit(int number, double[] state) {
        if (before == null) {
            latest = new double[state.length];
            before = Vectors.matrix(Field.BLOCK, state.length);
            levels = new int[Field.BLOCK];
        }
        Vectors.copy(first ? start.state : latest, before[number]);
        Vectors.copy(state, latest);
        lastLevel = patch.orbit().level(before[number], state);
        firstLevel = first ? lastLevel : firstLevel;
        levels[number] = lastLevel;
        first = false;
        boolean covered = patch.orbit().covers(state, lastLevel);
        confirmed &= covered;
        return covered;
    }

    /** The first of some checks that fails, or their count. In an autonomous run, those before it are recorded. */
    int firstMismatch(double[][] states, double[][] rates, int count) {
        atlas.sampleBudget.spend(count);
        for (int k = 0; k < count; k++) {
            if (!matches(states[k], rates[k])) {
                return k;
            }
            if (!first) {
                confirm(k, states[k]);
            }
        }
        return count;
    }

    private void confirm(int number, double[] state) {
        long growth = patch.orbit().growth();
        if (growth == 0 || atlas.hasRoom(patch, growth)) {
            patch.orbit().extend(before[number], state, levels[number]);
            atlas.account(growth);
        }
    }
}
