package org.koopman.ask.internal.neighborhood;

import org.apache.commons.math3.exception.NumberIsTooSmallException;
import org.apache.commons.math3.exception.util.ExceptionContextProvider;
import org.apache.commons.math3.exception.util.LocalizedFormats;
import org.koopman.ask.internal.Complaint;
import org.koopman.ask.internal.linear.Vectors;

/** Recognizes that a run cannot go on, and names the cause. */
final class Impasse {
    /** Progress is judged after this many steps have left the domain. */
    private static final int FAULTS = 100;
    /** By then the run must have covered this share of the first of them. */
    private static final double PROGRESS = 1e-6;
    /** A stall is judged over this many steps, about a second's worth with cheap equations ... */
    private static final int STRETCH = 200_000;
    /** ... and only if most of them moved the state by fewer tolerances than this. */
    private static final double CRAWL = 1000;

    private final Course course;
    private int faults;
    private double since;
    private double firstLength;
    private double stretchStart = Double.NaN;
    private long stretchCalls;
    private int crawls;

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
        crawls += Tolerance.distance(course.state, course.next, course.weights) < CRAWL ? 1 : 0;
        if (course.tally.tubeSteps % STRETCH != 1) {
            return;
        }
        double stretchesLeft = course.remaining() / Math.abs(course.time - stretchStart);
        double needed = stretchesLeft * (course.field.calls() - stretchCalls);
        if (needed > Integer.MAX_VALUE && crawls > STRETCH / 2 && !course.settings.events) {
            throw withStiffness(Complaint.STALLED.failure(course.time, Math.rint(needed)), tooStiff);
        }
        stretchStart = course.time;
        stretchCalls = course.field.calls();
        crawls = 0;
    }

    /** The exception for a shortest step that has failed its error test. */
    RuntimeException stepCollapsed(double wanted, boolean tooStiff) {
        NumberIsTooSmallException exception = new NumberIsTooSmallException(
                LocalizedFormats.MINIMAL_STEPSIZE_REACHED_DURING_INTEGRATION, wanted, course.shortest(), true);
        Complaint.STEP_COLLAPSED.addTo(exception, course.time, Vectors.normMax(course.state));
        return withStiffness(exception, tooStiff);
    }

    private <E extends ExceptionContextProvider> E withStiffness(E exception, boolean tooStiff) {
        if (tooStiff) {
            Complaint.TOO_STIFF.addTo(exception, course.state.length, Stiffness.MAX_DIMENSION);
        }
        return exception;
    }
}
