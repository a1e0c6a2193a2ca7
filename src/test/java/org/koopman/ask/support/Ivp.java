package org.koopman.ask.support;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.FirstOrderIntegrator;

/** An initial value problem that starts at time 0. */
public final class Ivp {
    /** The right-hand side, as a lambda. */
    @FunctionalInterface
    public interface Rhs {
        void apply(double t, double[] y, double[] yDot);
    }

    public final String name;
    public final double end;
    public final Rhs rhs;
    private final double[] start;

    public Ivp(String name, double end, double[] start, Rhs rhs) {
        this.name = name;
        this.end = end;
        this.start = start;
        this.rhs = rhs;
    }

    public static Ivp of(double end, double[] start, Rhs rhs) {
        return new Ivp("unnamed", end, start, rhs);
    }

    public static double[] vector(double... components) {
        return components;
    }

    public static double[] tabulate(int size, IntToDoubleFunction component) {
        return IntStream.range(0, size).mapToDouble(component).toArray();
    }

    public double[] start() {
        return start.clone();
    }

    public int dimension() {
        return start.length;
    }

    public Ivp until(double time) {
        return new Ivp(name, time, start, rhs);
    }

    public Ivp from(double... state) {
        return new Ivp(name, end, state, rhs);
    }

    /** The same problem, with something done after each call. */
    public Ivp then(Rhs more) {
        return new Ivp(name, end, start, (t, y, yDot) -> {
            rhs.apply(t, y, yDot);
            more.apply(t, y, yDot);
        });
    }

    public FirstOrderDifferentialEquations equations() {
        return new FirstOrderDifferentialEquations() {
            @Override
            public int getDimension() {
                return start.length;
            }

            @Override
            public void computeDerivatives(double t, double[] y, double[] yDot) {
                rhs.apply(t, y, yDot);
            }
        };
    }

    public ExpandableStatefulODE expandable() {
        ExpandableStatefulODE expandable = new ExpandableStatefulODE(equations());
        expandable.setTime(0);
        expandable.setPrimaryState(start);
        return expandable;
    }

    /** The final state. */
    public double[] solve(FirstOrderIntegrator integrator) {
        double[] y = start();
        integrator.integrate(equations(), 0, y, end, y);
        return y;
    }

    /** The dense output. */
    public ContinuousOutputModel trace(FirstOrderIntegrator integrator) {
        ContinuousOutputModel model = new ContinuousOutputModel();
        integrator.addStepHandler(model);
        solve(integrator);
        return model;
    }

    public int calls(FirstOrderIntegrator integrator) {
        solve(integrator);
        return integrator.getEvaluations();
    }

    /** The final state by another method, near round-off. */
    public double[] reference() {
        return solve(Solvers.reference());
    }

    @Override
    public String toString() {
        return name;
    }
}
