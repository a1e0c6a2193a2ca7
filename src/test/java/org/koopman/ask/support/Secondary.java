package org.koopman.ask.support;

import org.apache.commons.math3.ode.AbstractIntegrator;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.SecondaryEquations;

/** Secondary equations made of a lambda. */
@FunctionalInterface
public interface Secondary {
    void apply(double t, double[] y, double[] z, double[] zDot);

    /** Solves a problem together with these equations, and returns their final state. */
    default double[] solve(AbstractIntegrator integrator, Ivp problem, double... start) {
        ExpandableStatefulODE equations = problem.expandable();
        equations.addSecondaryEquations(new SecondaryEquations() {
            @Override
            public int getDimension() {
                return start.length;
            }

            @Override
            public void computeDerivatives(double t, double[] y, double[] yDot, double[] z, double[] zDot) {
                apply(t, y, z, zDot);
            }
        });
        equations.setSecondaryState(0, start);
        integrator.integrate(equations, problem.end);
        return equations.getSecondaryState(0);
    }
}
