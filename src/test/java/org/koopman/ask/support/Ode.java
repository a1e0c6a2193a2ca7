package org.koopman.ask.support;

import org.hipparchus.ode.ODEIntegrator;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.ODEStateAndDerivative;
import org.hipparchus.ode.OrdinaryDifferentialEquation;

/** Equations for Hipparchus, made of a lambda. */
public class Ode implements OrdinaryDifferentialEquation {
    private final int dimension;
    private final Ivp.Rhs rhs;

    public Ode(int dimension, Ivp.Rhs rhs) {
        this.dimension = dimension;
        this.rhs = rhs;
    }

    public static ODEStateAndDerivative solve(Ivp problem, ODEIntegrator integrator) {
        return integrator.integrate(new Ode(problem.dimension(), problem.rhs), new ODEState(0, problem.start()),
                problem.end);
    }

    @Override
    public int getDimension() {
        return dimension;
    }

    @Override
    public double[] computeDerivatives(double t, double[] y) {
        double[] rate = new double[dimension];
        rhs.apply(t, y, rate);
        return rate;
    }
}
