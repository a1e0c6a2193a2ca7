package org.koopman.ask.internal.box;

import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Settings;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.linear.Vectors;

/** Chooses the degree and the length of a step along the Koopman series in a patch, and notices stiffness. */
final class CheckPointSelector {
    /** About the length of a step in a box, in paces. */
    private static final double TYPICAL_PACES = 4;
    /** A series is bounded by its stability, and not by its accuracy, when h |lambda| is this much per order. */
    private static final double UNSTABLE_PER_ORDER = 0.3;
    /** Past this |lambda| times the pace of the slow solution, a tube with a Jacobian needs fewer calls ... */
    private static final double STIFF = 25;
    /** ... if at least this many such steps are still to come. */
    private static final int STIFF_STEPS_AHEAD = 8;
    /** A series that reaches this many times as far as the step may go needs no more terms. */
    private static final double AMPLE = 1.5;

    final KoopmanSeries series;
    /** The step of the other method that the real checks are spaced by. */
    double gauge;

    private final RunState run;
    private boolean strained;

    CheckPointSelector(RunState run, KoopmanSeries series) {
        this.run = run;
        this.series = series;
    }

    /** About the length of a step in a box, before its series is known. */
    static double typical(RunState run) {
        double span = run.settings.keepAtlas ? Double.POSITIVE_INFINITY : run.remaining();
        return Math.min(TYPICAL_PACES * run.pace, Math.min(span, run.settings.maxStep));
    }

    /** Puts a step into the course, unless it would be shorter than the minimal one. */
    boolean take(Patch patch) {
        Settings settings = run.settings;
        // A power of two scales time without rounding.
        double unit = Vectors.powerOfTwo(Math.getExponent(run.bounded(typical(run))));
        int order = KoopmanSeries.orderFor(run.budget.relativeError());
        boolean cramped = isCramped();
        series.expand(patch, run.state, run.direction * unit, cramped ? KoopmanSeries.LEAST_ORDER : order,
                run.budget);
        double pace = series.pace();
        if (!(pace > 0)) {
            return false;
        }
        run.observePace(unit * pace, unit);
        run.allot();
        gauge = Math.min(run.bounded(run.safePace()), run.remaining());
        double cap = run.bounded(gauge * (settings.events ? 1 : RealChecks.MAX_CHECKS * RealChecks.SPACING));
        if (cramped) {
            series.extend(AMPLE * Math.min(cap, run.remaining()) / (unit * settings.safety), order);
        }
        double accurate = unit * settings.safety * series.accurateLength();
        if (!(accurate >= Math.min(run.shortest(), run.remaining())
                && land(run.bounded(Math.min(accurate, cap)), unit))) {
            return false;
        }
        strained = run.stepLength() / unit * series.tailRate() > UNSTABLE_PER_ORDER * series.generator.order;
        // Where stability bounds the series, it bounds the other method about as tightly.
        gauge = strained ? Math.min(gauge, run.stepLength()) : gauge;
        return true;
    }

    /** Whether something other than accuracy will keep the step short, so that it may need few terms. */
    private boolean isCramped() {
        return run.settings.events || run.bounded(run.remaining()) < TYPICAL_PACES * run.pace;
    }

    private boolean land(double length, double unit) {
        run.nextTime = run.landing(length);
        double wanted = run.stepLength() / unit;
        double valid = series.validLength(wanted, run.next);
        if (valid < wanted) {
            if (valid * unit < run.shortest()) {
                return false;
            }
            run.nextTime = run.landing(valid * unit);
            series.stateAt(run.stepLength() / unit, run.next);
        }
        return true;
    }

    /** Whether the step just taken was stiff. The tail of the series hints at it, and the eigenvalues decide. */
    boolean isStiff(Patch patch) {
        if (!strained || run.remaining() < STIFF_STEPS_AHEAD * run.stepLength()) {
            return false;
        }
        double needed = STIFF * series.ownRate() / Pace.share(run);
        return series.tailRate() > needed
                && patch.spectralRadius(run.state) * Math.abs(series.generator.unit) > needed;
    }

    /** The series of a step that was taken without one. */
    Expansion retrace(Patch patch, int order) {
        series.expand(patch, run.state, run.nextTime - run.time, order, run.budget);
        return expansion();
    }

    /** The series of the step just taken. */
    Expansion expansion() {
        return series.generator.expansion(run.time);
    }
}
