package org.koopman.ask.examples;

import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.AskIntegrator;

/** A pendulum behind a fast motor, held at an angle by a controller that sets the motor's input 20 times a second. */
public final class ControlLoop implements FirstOrderDifferentialEquations {
    private static final double TICK = 0.05;
    private static final double TARGET = 1;

    private double input;

    @Override
    public int getDimension() {
        return 3;
    }

    @Override
    public void computeDerivatives(double t, double[] y, double[] yDot) {
        yDot[0] = y[1];
        yDot[1] = y[2] - Math.sin(y[0]);
        yDot[2] = 1e5 * (input - y[2]);
    }

    public static void main(String[] args) {
        ControlLoop plant = new ControlLoop();
        AskIntegrator integrator = new AskIntegrator(0, TICK, 1e-6, 1e-6);
        double[] y = new double[3];
        int calls = 0;
        for (int k = 0; k < 200; k++) {
            // The integrator need not be told of the change. It tests what it has kept against real calls.
            plant.input = Math.sin(TARGET) + 4 * (TARGET - y[0]) - 4 * y[1];
            integrator.integrate(plant, k * TICK, y, (k + 1) * TICK, y);
            calls += integrator.getEvaluations();
        }
        System.out.printf("angle %.5f after %d calls%n", y[0], calls);
    }
}
