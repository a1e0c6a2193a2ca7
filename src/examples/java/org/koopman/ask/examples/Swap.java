package org.koopman.ask.examples;

import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.koopman.ask.AskIntegrator;

/** A pendulum, solved where a DormandPrince853Integrator used to stand. */
public final class Swap implements FirstOrderDifferentialEquations {
    @Override
    public int getDimension() {
        return 2;
    }

    @Override
    public void computeDerivatives(double t, double[] y, double[] yDot) {
        yDot[0] = y[1];
        yDot[1] = -Math.sin(y[0]);
    }

    public static void main(String[] args) {
        // Was: new DormandPrince853Integrator(1e-8, 100, 1e-10, 1e-10)
        FirstOrderIntegrator integrator = new AskIntegrator(1e-8, 100, 1e-10, 1e-10);
        double[] y = {1, 0};
        integrator.integrate(new Swap(), 0, y, 20, y);
        System.out.printf("angle %.8f after %d calls%n", y[0], integrator.getEvaluations());
    }
}
