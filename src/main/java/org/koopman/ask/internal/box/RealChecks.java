package org.koopman.ask.internal.box;

import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.field.Purpose;

/** The real checks: compares a step in a box with the user's equations, at the true times and states. */
final class RealChecks {
    /** The most checks in one step, which also bounds the step. */
    static final int MAX_CHECKS = 32;
    /** Inner checks are moved by this irrational share of their distance, so that no periodic input hides between. */
    private static final double OFFSET = 0.0381966;
    /** The distance between checks, in paces, before that offset. */
    static final double SPACING = Pace.GAP / (1 + OFFSET);

    /** The time of the first check that failed, or the final time if that was the start. */
    double failedAt;
    /** Whether the latest step lay wholly on confirmed orbit. */
    boolean confirmed;

    private final Atlas atlas;
    /** The start, then the point of each check. */
    private final double[][] path = new double[MAX_CHECKS + 1][];
    private final double[][] slopes = new double[MAX_CHECKS + 1][];
    private final int[] levels = new int[MAX_CHECKS + 1];
    /** For the checks that need a call: their place on the path, and the call's arguments. */
    private final int[] places = new int[MAX_CHECKS];
    private final double[] times = new double[MAX_CHECKS];
    private final double[][] states = new double[MAX_CHECKS][];
    private final double[][] rates = new double[MAX_CHECKS][];
    private final double[] scratch;
    /** The mismatch allowed in each component of the derivative. */
    private final double[] allowed;
    private int count;

    RealChecks(int dimension, Atlas atlas) {
        this.atlas = atlas;
        slopes[0] = new double[dimension];
        scratch = new double[dimension];
        allowed = new double[dimension];
    }

    /**
     * Checks the start of a step. It may lie in a narrow feature that the patch has missed,
     * and that the step leaves before its first check.
     */
    boolean passesAtStart(RunState run, Patch patch, KoopmanSeries series) {
        allow(run, patch);
        series.generator.evaluate(0, scratch, slopes[0]);
        failedAt = run.end();
        return matches(patch, run.state(), run.rate(), slopes[0]);
    }

    /**
     * Checks the rest of that step.
     *
     * @param pace the pace to space the checks by
     * @param audit whether to check the step's end even on confirmed orbit
     */
    boolean passes(RunState run, Step step, Patch patch, KoopmanSeries series, double pace, boolean audit) {
        int calls = select(run, step, patch, series, pace, audit);
        long before = run.field().calls(Purpose.CHECK);
        boolean inside = run.field().trials(Purpose.CHECK, times, states, rates, 0, calls);
        atlas.sampleBudget.spend(run.field().calls(Purpose.CHECK) - before);
        if (!inside) {
            failedAt = run.field().faultTime();
            return false;
        }
        if (calls > 0) {
            allow(run, patch);
        }
        for (int k = 0; k < calls; k++) {
            if (!matches(patch, states[k], rates[k], slopes[places[k]])) {
                failedAt = times[k];
                return false;
            }
        }
        for (int k = 0; k < calls && run.settings().autonomous(); k++) {
            long growth = patch.orbit.growth();
            if (growth == 0 || atlas.hasRoom(patch, growth)) {
                patch.orbit.extend(path[places[k] - 1], path[places[k]], levels[places[k]]);
                atlas.account(growth);
            }
        }
        return true;
    }

    /** The confirmed orbit's level at the start of the latest step. */
    int firstLevel() {
        return levels[1];
    }

    int lastLevel() {
        return levels[count];
    }

    /** Lays out the checks, and returns how many of them need a call. */
    private int select(RunState run, Step step, Patch patch, KoopmanSeries series, double pace, boolean audit) {
        double length = step.end() - run.time();
        count = Math.min(MAX_CHECKS, (int) Math.ceil(Math.abs(length) / (SPACING * pace)));
        int calls = 0;
        path[0] = run.state();
        confirmed = run.settings().autonomous();
        for (int j = 1; j <= count; j++) {
            if (path[j] == null) {
                path[j] = new double[run.dimension()];
                slopes[j] = new double[run.dimension()];
                rates[j - 1] = new double[run.dimension()];
            }
            double time = j == count ? step.end() : run.time() + (j - OFFSET) / count * length;
            series.generator.evaluate((time - run.time()) / series.generator.unit(), path[j], slopes[j]);
            boolean covered = false;
            if (run.settings().autonomous()) {
                levels[j] = patch.orbit.level(path[j - 1], path[j]);
                covered = patch.orbit.covers(path[j], levels[j]);
                confirmed &= covered;
            }
            if (!covered || audit && j == count) {
                places[calls] = j;
                times[calls] = time;
                states[calls++] = path[j];
            }
        }
        return calls;
    }

    /**
     * A mismatch that the patch's own error does not explain may persist, so it counts by what it would add over the
     * whole run.
     */
    private void allow(RunState run, Patch patch) {
        for (int i = 0; i < allowed.length; i++) {
            allowed[i] = run.budget().allowedIn(i, run.state(), patch.box.extent(i)) / run.span() + patch.doubt[i];
        }
    }

    /** The series' derivative is at hand, but has a defect of its own. Where that shows, the patch decides. */
    private boolean matches(Patch patch, double[] state, double[] real, double[] slope) {
        if (isClose(real, slope)) {
            return true;
        }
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
