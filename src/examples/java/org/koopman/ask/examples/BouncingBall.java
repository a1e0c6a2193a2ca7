package org.koopman.ask.examples;

import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.events.Action;
import org.apache.commons.math3.ode.events.EventHandler;
import org.koopman.ask.AskIntegrator;

/** Events: a ball falls from 10 m and keeps 80% of its speed at each bounce. */
public final class BouncingBall implements FirstOrderDifferentialEquations, EventHandler {
    /** Commons Math expects g to keep its new sign after an event, so the sign flips with each bounce. */
    private double sign;

    @Override
    public int getDimension() {
        return 2;
    }

    @Override
    public void computeDerivatives(double t, double[] y, double[] yDot) {
        yDot[0] = y[1];
        yDot[1] = -9.81;
    }

    @Override
    public void init(double t0, double[] y0, double t) {
        sign = 1;
    }

    @Override
    public double g(double t, double[] y) {
        return sign * y[0];
    }

    @Override
    public Action eventOccurred(double t, double[] y, boolean increasing) {
        System.out.printf("bounce at t = %.6f%n", t);
        sign = -sign;
        return Action.RESET_STATE;
    }

    @Override
    public void resetState(double t, double[] y) {
        y[0] = 0;
        y[1] *= -0.8;
    }

    public static void main(String[] args) {
        BouncingBall ball = new BouncingBall();
        AskIntegrator integrator = new AskIntegrator(0, 10, 1e-10, 1e-10);
        integrator.addEventHandler(ball, 0.1, 1e-10, 100);
        double[] y = {10, 0};
        integrator.integrate(ball, 0, y, 8, y);
        System.out.printf("height %.6f at t = 8%n", y[0]);
    }
}
