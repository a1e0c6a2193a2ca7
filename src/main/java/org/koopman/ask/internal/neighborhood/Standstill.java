package org.koopman.ask.internal.neighborhood;

import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.PowerSeries;

/** The step of length zero that is left when an event resets at the final time. Step handlers await it as the last. */
final class Standstill implements Neighborhood {
    private final Course course;
    private Expansion tangent;

    Standstill(Course course) {
        this.course = course;
    }

    @Override
    public boolean advance() {
        double[] rate = course.rate();
        double[][] coefficients = new double[rate.length][];
        for (int i = 0; i < rate.length; i++) {
            coefficients[i] = new double[] {course.state[i], rate[i]};
            course.next[i] = course.state[i];
        }
        tangent = new PowerSeries(course.time, 1, 0, coefficients);
        course.nextTime = course.time;
        return true;
    }

    @Override
    public Expansion expansion() {
        return tangent;
    }

    @Override
    public int order() {
        return 1;
    }
}
