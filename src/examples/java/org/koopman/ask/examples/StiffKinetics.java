package org.koopman.ask.examples;

import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.AskIntegrator;

/** Robertson's three reactions, whose rates span nine orders of magnitude. No setting is needed. */
public final class StiffKinetics implements FirstOrderDifferentialEquations {
    @Override
    public int getDimension() {
        return 3;
    }

    @Override
    public void computeDerivatives(double t, double[] c, double[] cDot) {
        cDot[0] = 1e4 * c[1] * c[2] - 0.04 * c[0];
        cDot[2] = 3e7 * c[1] * c[1];
        cDot[1] = -cDot[0] - cDot[2];
    }

    public static void main(String[] args) {
        AskIntegrator integrator = new AskIntegrator(0, 1e5, 1e-12, 1e-8);
        double[] c = {1, 0, 0};
        integrator.integrate(new StiffKinetics(), 0, c, 1e5, c);
        System.out.printf("concentrations %.5e %.5e %.5e%n", c[0], c[1], c[2]);
        System.out.println(integrator.getStatistics());
    }
}
