package org.koopman.ask.internal.box;

import org.koopman.ask.internal.control.Checks;
import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Settings;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;

/** Chooses the degree and the length of a step along the Koopman series in a patch, and notices stiffness. */
final class CheckPointSelector {
    /** About the length of a step in a box, in paces. */
    private static final double TYPICAL_PACES = 4;
    /** Past this |lambda| times the pace of the slow solution, a tube with a Jacobian needs fewer calls. */
    private static final double STIFF = 25;
    /** A series that reaches this many times as far as the step may go needs no more terms. */
    private static final double AMPLE = 1.5;

    final KoopmanSeries series;

    private final RunState run;
    private final Step step;

    CheckPointSelector(RunState run, Step step, KoopmanSeries series) {
        this.run = run;
        this.step = step;
        this.series = series;
    }

    /** About the length of a step in a box, before its series is known. */
    static double typical(RunState run) {
        return Math.min(TYPICAL_PACES * run.budget().pace(), run.room());
    }

    /** Fills in the step, unless it would be shorter than the minimal one. */
    boolean take(Patch patch) {
        Settings settings = run.settings();
        // A power of two scales time without rounding.
        double unit = Vectors.powerOfTwo(Math.getExponent(run.bounds().bounded(typical(run))));
        int order = KoopmanSeries.orderFor(run.budget().relativeError());
        boolean cramped = isCramped();
        series.expand(patch, run.state(), run.direction() * unit, cramped ? KoopmanSeries.LEAST_ORDER : order,
                run.budget());
        double pace = series.pace();
        if (!(pace > 0)) {
            return false;
        }
        run.budget().observePace(unit * pace, unit);
        double cap = run.bounds().bounded(run.safePace() * (settings.events() ? 1 : Checks.BLOCK * Pace.GAP));
        if (cramped) {
            series.extend(AMPLE * Math.min(cap, run.remaining()) / (unit * settings.safety()), order);
        }
        double accurate = unit * settings.safety() * series.accurateLength();
        if (!(accurate >= Math.min(run.bounds().shortest(), run.remaining())
                && land(run.bounds().bounded(Math.min(accurate, cap)), unit))) {
            return false;
        }
        if (!patch.used || seemsStiff(series.tailRate())) {
            patch.measureRadius(run.state());
        }
        run.budget().observeStability(Pace.STABLE / patch.radius);
        return true;
    }

    /** Whether something other than accuracy will keep the step short, so that it may need few terms. */
    private boolean isCramped() {
        return run.settings().events() || run.bounds().bounded(run.remaining()) < TYPICAL_PACES * run.budget().pace();
    }

    private boolean land(double length, double unit) {
        step.cover(run.time(), run.bounds().landing(length));
        double wanted = step.length() / unit;
        double valid = series.validLength(wanted, step.state());
        if (valid < wanted) {
            if (valid * unit < run.bounds().shortest()) {
                return false;
            }
            step.cover(run.time(), run.bounds().landing(valid * unit));
            series.stateAt(step.length() / unit, step.state());
        }
        return true;
    }

    /** The largest magnitude of an eigenvalue, if the tail of the series shows that it has held the step, or 0. */
    double stiffRate(Patch patch) {
        double radius = patch.radius * Math.abs(series.generator.unit());
        return seemsStiff(Math.min(series.tailRate(), radius)) ? patch.radius : 0;
    }

    private boolean seemsStiff(double ratePerUnit) {
        double units = step.length() / Math.abs(series.generator.unit());
        return ratePerUnit * Pace.share(run) > STIFF * series.ownRate(units);
    }

    /** The series of a step that was taken without one. */
    PowerSeries retrace(Patch patch, int order) {
        series.expand(patch, run.state(), step.end() - step.start(), order, run.budget());
        return expansion();
    }

    /** The series of the step just taken. */
    PowerSeries expansion() {
        return series.generator.expansion(step.start());
    }
}
