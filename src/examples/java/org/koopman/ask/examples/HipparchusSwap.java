package org.koopman.ask.examples;

import org.hipparchus.ode.ODEIntegrator;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.koopman.ask.hipparchus.AskIntegrator;

/** The same pendulum under Hipparchus. */
public final class HipparchusSwap implements OrdinaryDifferentialEquation {
    @Override
    public int getDimension() {
        return 2;
    }

    @Override
    public double[] computeDerivatives(double t, double[] y) {
        return new double[] {y[1], -Math.sin(y[0])};
    }

    public static void main(String[] args) {
        ODEIntegrator integrator = new AskIntegrator(1e-8, 100, 1e-10, 1e-10);
        ODEState end = integrator.integrate(new HipparchusSwap(), new ODEState(0, new double[] {1, 0}), 20);
        System.out.printf("angle %.8f after %d calls%n", end.getPrimaryState()[0], integrator.getEvaluations());
    }
}
