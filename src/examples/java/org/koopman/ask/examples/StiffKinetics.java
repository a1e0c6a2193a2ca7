package org.koopman.ask.examples;

import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.AskIntegrator;

/** Robertson's three reactions, whose rates span nine orders of magnitude. No setting is needed, and one helps. */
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
        for (boolean autonomous : new boolean[] {false, true}) {
            AskIntegrator integrator = new AskIntegrator(0, 1e5, 1e-8, 1e-4);
            // With this promise, no calls go into watching for inputs.
            integrator.setAutonomous(autonomous);
            double[] c = {1, 0, 0};
            integrator.integrate(new StiffKinetics(), 0, c, 1e5, c);
            System.out.printf("concentrations %.4e %.4e %.4e after %d calls%n", c[0], c[1], c[2],
                    integrator.getEvaluations());
            System.out.println(integrator.getStatistics());
        }
    }
}
