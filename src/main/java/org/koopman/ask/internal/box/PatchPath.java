package org.koopman.ask.internal.box;

import org.koopman.ask.internal.control.Checks;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.linear.Vectors;

/** A step in a box as the {@link Checks} see it. It has no nodes, so only they compare it with the equations. */
final class PatchPath implements Checks.Path {
    /** Whether the latest step lay wholly on confirmed orbit. */
    boolean confirmed;
    /** The confirmed orbit's levels at its two ends. */
    int firstLevel;
    int lastLevel;

    private final RunState run;
    private final Step step;
    private final Atlas atlas;
    private final KoopmanSeries series;
    private final double[] end = new double[1];
    private final double[] scratch;
    /** The mismatch allowed in each component of the derivative. */
    private final double[] allowed;
    /** For an autonomous run: the latest point, and for each check of a block the point before it and its level. */
    private double[] latest;
    private double[][] before;
    private int[] levels;
    private Patch patch;
    private boolean audit;
    private boolean first;

    PatchPath(RunState run, Step step, Atlas atlas) {
        this.run = run;
        this.step = step;
        this.atlas = atlas;
        series = atlas.series();
        scratch = new double[run.dimension()];
        allowed = new double[scratch.length];
    }

    /** Checks the start of a step. It may lie in a narrow feature that the step leaves before its first check. */
    boolean passesAtStart(Patch where) {
        patch = where;
        allow();
        return matchesPatch(run.state(), run.rate());
    }

    /** Checks the rest of it. An audit checks its end even on confirmed orbit. */
    boolean passes(Patch where, boolean audited) {
        patch = where;
        audit = audited;
        confirmed = run.settings().autonomous();
        first = true;
        end[0] = step.end();
        return run.checks().pass(this, end, 0, 1);
    }

    @Override
    public boolean place(int number, double time, double[] state, double[] slope) {
        series.generator.evaluate((time - run.time()) / series.generator.unit(), state, slope);
        if (!run.settings().autonomous()) {
            return true;
        }
        if (before == null) {
            latest = new double[state.length];
            before = Vectors.matrix(Checks.BLOCK, state.length);
            levels = new int[Checks.BLOCK];
        }
        Vectors.copy(first ? run.state() : latest, before[number]);
        Vectors.copy(state, latest);
        lastLevel = patch.orbit.level(before[number], state);
        firstLevel = first ? lastLevel : firstLevel;
        levels[number] = lastLevel;
        first = false;
        boolean covered = patch.orbit.covers(state, lastLevel);
        confirmed &= covered;
        return !covered || audit && time == step.end();
    }

    @Override
    public int firstMismatch(double[][] states, double[][] rates, double[][] slopes, int count) {
        atlas.sampleBudget.spend(count);
        allow();
        for (int k = 0; k < count; k++) {
            // The series' slope is at hand, but has a defect of its own. Where that shows, the patch decides.
            if (!isClose(rates[k], slopes[k]) && !matchesPatch(states[k], rates[k])) {
                return k;
            }
            if (run.settings().autonomous()) {
                confirm(k, states[k]);
            }
        }
        return count;
    }

    private void confirm(int number, double[] state) {
        long growth = patch.orbit.growth();
        if (growth == 0 || atlas.hasRoom(patch, growth)) {
            patch.orbit.extend(before[number], state, levels[number]);
            atlas.account(growth);
        }
    }

    @Override
    public boolean hasNodes() {
        return false;
    }

    /** A mismatch that the patch's error does not explain may persist, so it counts for the rest of the run. */
    private void allow() {
        for (int i = 0; i < allowed.length; i++) {
            allowed[i] = run.budget().allowedIn(i, run.state(), patch.box.extent(i)) / run.horizon() + patch.margin[i];
        }
    }

    private boolean matchesPatch(double[] state, double[] real) {
        patch.valueAt(state, scratch);
        return isClose(real, scratch);
    }

    private boolean isClose(double[] real, double[] expected) {
        for (int i = 0; i < real.length; i++) {
            if (!(Math.abs(real[i] - expected[i]) <= allowed[i])) {
                return false;
            }
        }
        return true;
    }
}
