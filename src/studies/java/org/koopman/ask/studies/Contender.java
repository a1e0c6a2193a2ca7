package org.koopman.ask.studies;

import java.util.function.DoubleFunction;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.nonstiff.AdamsMoultonIntegrator;
import org.apache.commons.math3.ode.nonstiff.GraggBulirschStoerIntegrator;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;

/** The integrators that the benchmarks compare. Each run makes a new one, as a user's program would. */
public enum Contender {
    ASK("ASK", Solvers::ask),
    ASK_COSTLY("ASK, costly", Solvers::costly),
    ASK_AUTONOMOUS("ASK, autonomous", Solvers::autonomous),
    DP853("DP853", Solvers::dp853),
    GBS("GBS", tolerance -> new GraggBulirschStoerIntegrator(0, 1e9, tolerance, tolerance)),
    /** Seven steps give it the fewest calls on these problems. */
    ADAMS("Adams-Moulton", tolerance -> new AdamsMoultonIntegrator(7, 0, 1e9, tolerance, tolerance)),
    HIPPARCHUS("Hipparchus", null) {
        @Override
        Outcome solve(Ivp problem, double tolerance) {
            org.hipparchus.ode.ODEIntegrator integrator =
                    new org.hipparchus.ode.nonstiff.DormandPrince853Integrator(0, 1e9, tolerance, tolerance);
            double[] y = integrator.integrate(new OrdinaryDifferentialEquation() {
                @Override
                public int getDimension() {
                    return problem.dimension();
                }

                @Override
                public double[] computeDerivatives(double t, double[] state) {
                    double[] rate = new double[state.length];
                    problem.rhs.apply(t, state, rate);
                    return rate;
                }
            }, new ODEState(0, problem.start()), problem.end).getPrimaryState();
            return new Outcome(y, integrator.getEvaluations());
        }
    };

    final String label;
    private final DoubleFunction<FirstOrderIntegrator> factory;

    /** The final state of a run, and its calls. */
    static final class Outcome {
        final double[] state;
        final int calls;

        Outcome(double[] state, int calls) {
            this.state = state;
            this.calls = calls;
        }
    }

    Contender(String label, DoubleFunction<FirstOrderIntegrator> factory) {
        this.label = label;
        this.factory = factory;
    }

    Outcome solve(Ivp problem, double tolerance) {
        FirstOrderIntegrator integrator = factory.apply(tolerance);
        return new Outcome(problem.solve(integrator), integrator.getEvaluations());
    }
}
