package org.koopman.ask.internal.neighborhood;

import org.apache.commons.math3.exception.NumberIsTooSmallException;
import org.apache.commons.math3.exception.util.LocalizedFormats;
import org.koopman.ask.internal.Complaint;
import org.koopman.ask.internal.linear.Vectors;

/** Recognizes that a run cannot go on, and names the cause. */
final class Impasse {
    /** Progress is judged after this many steps have left the domain. */
    private static final int FAULTS = 100;
    /** By then the run must have covered this share of the first of them. */
    private static final double PROGRESS = 1e-6;

    private final Course course;
    private int faults;
    private double since;
    private double firstLength;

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

    /** The exception for a shortest step that has failed its error test. */
    RuntimeException stepCollapsed(double wanted, boolean tooStiff) {
        NumberIsTooSmallException exception = new NumberIsTooSmallException(
                LocalizedFormats.MINIMAL_STEPSIZE_REACHED_DURING_INTEGRATION, wanted, course.shortest(), true);
        Complaint.STEP_COLLAPSED.addTo(exception, course.time, Vectors.normMax(course.state));
        if (tooStiff) {
            Complaint.TOO_STIFF.addTo(exception, course.state.length, Stiffness.MAX_DIMENSION);
        }
        return exception;
    }
}
