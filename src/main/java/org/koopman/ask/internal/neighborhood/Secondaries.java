package org.koopman.ask.internal.neighborhood;

/**
 * A guard on the secondary equations. The tolerances do not cover them, and they are often finite differences with
 * few good digits. But a step that is exact for the primary equations can be of any length, so they are held to a
 * loose accuracy, relative to the largest of them.
 */
final class Secondaries {
    /** They may be this many times less accurate than the primary equations ... */
    private static final double SLACK = 100;
    /** ... and need never be better than this, which a poor finite difference still meets ... */
    private static final double PLAIN_FLOOR = 1e-4;
    /** ... or than this beside a Jacobian, where the primary equations hardly limit the step. */
    private static final double STIFF_FLOOR = 1e-8;

    private final Course course;
    private final int first;
    private final int end;
    private double weight;

    Secondaries(Course course) {
        this.course = course;
        first = course.weights.length;
        end = course.state.length;
    }

    /** Sets the scale for the step that the course holds. */
    void weigh(boolean stiff) {
        if (first == end) {
            return;
        }
        double largest = 0;
        for (int i = first; i < end; i++) {
            largest = Math.max(largest, Math.max(Math.abs(course.state[i]), Math.abs(course.next[i])));
        }
        double accuracy = Math.max(SLACK * course.accuracy,
                stiff ? STIFF_FLOOR : PLAIN_FLOOR);
        // The primary scale gives secondary equations that are all zero a way to start.
        weight = 1 / (Math.min(accuracy, PLAIN_FLOOR) * largest + 1 / course.weights[0]);
    }

    /** The largest secondary component of an error, in units of what is allowed. */
    double norm(double[] error) {
        double largest = 0;
        for (int i = first; i < end; i++) {
            largest = Math.max(largest, Math.abs(error[i]));
        }
        return weight * largest;
    }

    /** The same for the difference that a sweep has made. */
    double distance(double[] a, double[] b) {
        double largest = 0;
        for (int i = first; i < end; i++) {
            largest = Math.max(largest, Math.abs(a[i] - b[i]));
        }
        return weight * largest;
    }
}
