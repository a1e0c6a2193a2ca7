package org.koopman.ask.studies;

import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.nonstiff.AdamsBashforthIntegrator;
import org.apache.commons.math3.ode.nonstiff.AdamsMoultonIntegrator;
import org.apache.commons.math3.ode.nonstiff.ClassicalRungeKuttaIntegrator;
import org.apache.commons.math3.ode.nonstiff.EulerIntegrator;

/** The paper's rivals, as Commons Math has them. */
enum FixedStep {
    EULER("Euler"), RK4("RK4"), AB5("AB5"), AM4("AM4");

    /** With this tolerance and equal bounds on the step, an Adams integrator never changes it. */
    private static final double ANY_ERROR = 1e100;

    private final String label;

    FixedStep(String label) {
        this.label = label;
    }

    FirstOrderIntegrator withStep(double step) {
        switch (this) {
            case EULER:
                return new EulerIntegrator(step);
            case RK4:
                return new ClassicalRungeKuttaIntegrator(step);
            case AB5:
                return new AdamsBashforthIntegrator(5, step, step, ANY_ERROR, ANY_ERROR);
            default:
                return new AdamsMoultonIntegrator(4, step, step, ANY_ERROR, ANY_ERROR);
        }
    }

    @Override
    public String toString() {
        return label;
    }
}
