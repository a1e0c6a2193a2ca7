package org.koopman.ask.examples;

import org.hipparchus.ode.ODEIntegrator;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.koopman.ask.hipparchus.AskIntegrator;

/** The same epidemic under Hipparchus. */
public final class HipparchusSwap implements OrdinaryDifferentialEquation {
    @Override
    public int getDimension() {
        return 4;
    }

    @Override
    public double[] computeDerivatives(double t, double[] y) {
        double infections = 0.45 * y[0] * y[2];
        return new double[] {-infections, infections - y[1] / 5, y[1] / 5 - y[2] / 6, y[2] / 6};
    }

    public static void main(String[] args) {
        ODEIntegrator integrator = new AskIntegrator(1e-8, 100, 1e-10, 1e-10);
        ODEState start = new ODEState(0, new double[] {0.999, 0, 0.001, 0});
        ODEState end = integrator.integrate(new HipparchusSwap(), start, 200);
        System.out.printf("recovered %.8f after %d calls%n", end.getPrimaryState()[3], integrator.getEvaluations());
    }
}
