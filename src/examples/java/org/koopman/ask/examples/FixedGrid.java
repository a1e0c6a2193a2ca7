package org.koopman.ask.examples;

import org.apache.commons.math3.ode.sampling.FixedStepHandler;
import org.apache.commons.math3.ode.sampling.StepNormalizer;
import org.koopman.ask.AskIntegrator;

/** Output at evenly spaced times, from the dense output and at no cost in calls. */
public final class FixedGrid implements FixedStepHandler {
    @Override
    public void init(double t0, double[] y0, double t) {
        System.out.println("   t      angle");
    }

    @Override
    public void handleStep(double t, double[] y, double[] yDot, boolean isLast) {
        System.out.printf("%4.1f %10.6f%n", t, y[0]);
    }

    public static void main(String[] args) {
        AskIntegrator integrator = new AskIntegrator(0, 100, 1e-10, 1e-10);
        integrator.addStepHandler(new StepNormalizer(2, new FixedGrid()));
        double[] y = {1, 0};
        integrator.integrate(new Pendulum(), 0, y, 20, y);
    }
}
