package org.koopman.ask.internal.neighborhood;

import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.linear.Vectors;

/** Chooses the degree and the length of a step along the Koopman series in a patch, and notices stiffness. */
final class Stride {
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

    final Excursion excursion;
    /** The step of the other method that the real checks are spaced by. */
    double gauge;

    private final Course course;
    private boolean strained;

    Stride(Course course, Excursion excursion) {
        this.course = course;
        this.excursion = excursion;
    }

    /** About the length of a step in a box, before its series is known. */
    static double typical(Course course) {
        double span = course.settings.keepAtlas ? Double.POSITIVE_INFINITY : course.remaining();
        return Math.min(TYPICAL_PACES * course.pace, Math.min(span, course.settings.maxStep));
    }

    /** Puts a step into the course, unless it would be shorter than the minimal one. */
    boolean take(Patch patch) {
        Settings settings = course.settings;
        // A power of two scales time without rounding.
        double unit = Vectors.powerOfTwo(Math.getExponent(course.bounded(typical(course))));
        int order = Excursion.orderFor(course.budget.relativeError());
        boolean cramped = isCramped();
        excursion.expand(patch, course.state, course.direction * unit, cramped ? Excursion.LEAST_ORDER : order,
                course.budget);
        double pace = excursion.pace();
        if (!(pace > 0)) {
            return false;
        }
        course.observePace(unit * pace, unit);
        course.allot();
        gauge = Math.min(course.bounded(course.safePace()), course.remaining());
        double cap = course.bounded(gauge * (settings.events ? 1 : Inspection.MAX_CHECKS * Inspection.SPACING));
        if (cramped) {
            excursion.extend(AMPLE * Math.min(cap, course.remaining()) / (unit * settings.safety), order);
        }
        double accurate = unit * settings.safety * excursion.accurateLength();
        if (!(accurate >= Math.min(course.shortest(), course.remaining())
                && land(course.bounded(Math.min(accurate, cap)), unit))) {
            return false;
        }
        strained = course.stepLength() / unit * excursion.tailRate() > UNSTABLE_PER_ORDER * excursion.generator.order;
        // Where stability bounds the series, it bounds the other method about as tightly.
        gauge = strained ? Math.min(gauge, course.stepLength()) : gauge;
        return true;
    }

    /** Whether something other than accuracy will keep the step short, so that it may need few terms. */
    private boolean isCramped() {
        return course.settings.events || course.bounded(course.remaining()) < TYPICAL_PACES * course.pace;
    }

    private boolean land(double length, double unit) {
        course.nextTime = course.landing(length);
        double wanted = course.stepLength() / unit;
        double valid = excursion.validLength(wanted, course.next);
        if (valid < wanted) {
            if (valid * unit < course.shortest()) {
                return false;
            }
            course.nextTime = course.landing(valid * unit);
            excursion.stateAt(course.stepLength() / unit, course.next);
        }
        return true;
    }

    /** Whether the step just taken was stiff. The tail of the series hints at it, and the eigenvalues decide. */
    boolean isStiff(Patch patch) {
        if (!strained || course.remaining() < STIFF_STEPS_AHEAD * course.stepLength()) {
            return false;
        }
        double needed = STIFF * excursion.ownRate() / Pace.share(course);
        return excursion.tailRate() > needed
                && patch.spectralRadius(course.state) * Math.abs(excursion.generator.unit) > needed;
    }

    /** The series of a step that was taken without one. */
    Expansion retrace(Patch patch, int order) {
        excursion.expand(patch, course.state, course.nextTime - course.time, order, course.budget);
        return expansion();
    }

    /** The series of the step just taken. */
    Expansion expansion() {
        return excursion.generator.expansion(course.time);
    }
}
