package org.koopman.ask.examples;

import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.koopman.ask.AskIntegrator;

/** An epidemic, solved where a DormandPrince853Integrator used to stand. */
public final class Swap implements FirstOrderDifferentialEquations {
    @Override
    public int getDimension() {
        return 4;
    }

    @Override
    public void computeDerivatives(double t, double[] y, double[] yDot) {
        // The shares of people who are susceptible, exposed, infectious and recovered.
        yDot[0] = -0.45 * y[0] * y[2];
        yDot[1] = 0.45 * y[0] * y[2] - y[1] / 5;
        yDot[2] = y[1] / 5 - y[2] / 6;
        yDot[3] = y[2] / 6;
    }

    public static void main(String[] args) {
        // Was: new DormandPrince853Integrator(1e-8, 100, 1e-10, 1e-10)
        FirstOrderIntegrator integrator = new AskIntegrator(1e-8, 100, 1e-10, 1e-10);
        double[] y = {0.999, 0, 0.001, 0};
        integrator.integrate(new Swap(), 0, y, 200, y);
        System.out.printf("recovered %.8f after %d calls%n", y[3], integrator.getEvaluations());
    }
}
