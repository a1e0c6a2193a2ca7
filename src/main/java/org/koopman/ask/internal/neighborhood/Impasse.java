package org.koopman.ask.internal.neighborhood;

import org.apache.commons.math3.exception.NumberIsTooSmallException;
import org.apache.commons.math3.exception.util.ExceptionContextProvider;
import org.apache.commons.math3.exception.util.LocalizedFormats;
import org.koopman.ask.internal.Complaint;
import org.koopman.ask.internal.linear.Vectors;

/** Judges whether a run whose steps have become very short can go on, and names the cause if not. */
final class Impasse {
    /** Progress is judged after this many steps have left the domain. */
    private static final int FAULTS = 100;
    /** By then the run must have covered this share of the first of them. */
    private static final double PROGRESS = 1e-6;
    /** A stall is judged over this many steps, about a second's worth with cheap equations ... */
    private static final int STRETCH = 200_000;
    /** ... and only if most of them moved the state by fewer tolerances than this. */
    private static final double CRAWL = 1000;
    /** At a jump, every node's derivative is within this share of the jump of one of its two sides. */
    private static final double TWO_VALUED = 1e-3;
    /** The steps that must lie between two such jumps. */
    private static final int CALM_STEPS = 4;

    private final Course course;
    private int faults;
    private double since;
    private double firstLength;
    private double stretchStart = Double.NaN;
    private long stretchCalls;
    private int crawls;
    private long calmUntil;

    Impasse(Course course) {
        this.course = course;
    }

    /**
     * Records a step that left the domain. A solution that runs into the domain's edge still allows steps too short to
     * change the state, and would creep on for ever. The fault then lies on the solution, and is thrown.
     */
    void leftDomain(double length) {
        if (faults == 0 || Math.abs(course.time - since) >= PROGRESS * firstLength) {
            faults = 0;
            since = course.time;
            firstLength = length;
        }
        if (++faults == FAULTS) {
            throw course.field.fault();
        }
    }

    /**
     * Records an accepted step. Equations that chatter across a jump or a pole allow steps of about the tolerance for
     * ever. If a long stretch shows that the evaluation counter would overflow before the end, the run is given up.
     */
    void advanced(boolean tooStiff) {
        crawls += course.budget.distance(course.state, course.next) < CRAWL
                && course.stepLength() < course.settings.maxStep / 2 ? 1 : 0;
        if (course.tally.tubeSteps % STRETCH != 1) {
            return;
        }
        double stretchesLeft = course.remaining() / Math.abs(course.time - stretchStart);
        double needed = stretchesLeft * (course.field.calls() - stretchCalls);
        if (needed > Integer.MAX_VALUE && crawls > STRETCH / 2) {
            throw withStiffness(Complaint.STALLED.failure(course.time, Math.rint(needed)), tooStiff);
        }
        stretchStart = course.time;
        stretchCalls = course.field.calls();
        crawls = 0;
    }

    /**
     * Tells whether a failed step straddles a jump of the derivative that the clock cannot locate any better, as
     * happens far from time zero. Such a step is as good as it can be. At a pole the derivative takes more than two
     * values, and in chatter the jumps come too often.
     */
    boolean isSharpJump(Nodes nodes) {
        if (course.stepLength() > Course.resolution(course.time) + Math.ulp(course.nextTime)
                || course.tally.tubeSteps < calmUntil) {
            return false;
        }
        double[] before = nodes.rates[Nodes.ORIGIN];
        double[] after = nodes.rates[nodes.last()];
        double slack = TWO_VALUED * course.budget.distance(before, after);
        for (int row = Nodes.ORIGIN + 1; row < nodes.last(); row++) {
            if (!(Math.min(course.budget.distance(nodes.rates[row], before),
                    course.budget.distance(nodes.rates[row], after)) < slack)) {
                return false;
            }
        }
        calmUntil = course.tally.tubeSteps + CALM_STEPS;
        return Vectors.firstNonFinite(course.next) < 0;
    }

    /** The exception for a shortest step that has failed its error test. */
    RuntimeException stepCollapsed(double wanted, boolean tooStiff) {
        NumberIsTooSmallException exception = new NumberIsTooSmallException(
                LocalizedFormats.MINIMAL_STEPSIZE_REACHED_DURING_INTEGRATION, wanted, course.shortest(), true);
        if (course.settings.minStep >= course.shortest()) {
            Complaint.MIN_STEP.addTo(exception, course.settings.minStep, course.time);
        }
        Complaint.STEP_COLLAPSED.addTo(exception, course.time, Vectors.normMax(course.state));
        return withStiffness(exception, tooStiff);
    }

    /** The exception for a shortest step that has left the domain. The minimal step may be what is to blame. */
    RuntimeException stepLeftDomain() {
        RuntimeException fault = course.field.fault();
        if (!course.field.wasThrown() && course.settings.minStep >= course.shortest()) {
            Complaint.MIN_STEP.addTo((ExceptionContextProvider) fault, course.settings.minStep, course.time);
        }
        return fault;
    }

    private <E extends ExceptionContextProvider> E withStiffness(E exception, boolean tooStiff) {
        if (tooStiff) {
            Complaint.TOO_STIFF.addTo(exception, course.state.length, Stiffness.MAX_DIMENSION);
        }
        return exception;
    }
}
