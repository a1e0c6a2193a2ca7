package org.koopman.ask.studies;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.apache.commons.math3.ode.sampling.FixedStepHandler;
import org.apache.commons.math3.ode.sampling.StepNormalizer;
import org.apache.commons.math3.util.ResizableDoubleArray;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;

/** The ways in which programs use an integrator, other than one long call at a tight tolerance. */
enum Loops {
    LOOSE("one call at 1e-3", 1e-3, 1),
    MEDIUM("one call at 1e-6", 1e-6, 1),
    GRID("output at 200 set times", 1e-8, 1),
    STORED("every step stored", 1e-8, 1),
    DETECTOR("a detector of 30 events", 1e-8, 1),
    HUNDRED("100 calls", 1e-8, 100),
    THOUSAND("1000 calls", 1e-8, 1000),
    /** Before each call, a controller changes the equations' speed by up to a tenth. */
    CONTROL("100 calls with a new input each", 1e-8, 100),
    RESETS("30 resets", 1e-8, 1);

    private static final Workload[] WORKLOADS = {Workload.PENDULUM, Workload.LORENZ, Workload.DUFFING, Workload.KEPLER,
        Workload.PLEIADES, Workload.HIRES};

    private final String label;
    private final double tolerance;
    private final int pieces;

    Loops(String label, double tolerance, int pieces) {
        this.label = label;
        this.tolerance = tolerance;
        this.pieces = pieces;
    }

    /** Keeps the first component at each time. */
    private static final class Recorder implements FixedStepHandler {
        private final ResizableDoubleArray values = new ResizableDoubleArray();

        @Override
        public void init(double t0, double[] y0, double t) {
            values.clear();
        }

        @Override
        public void handleStep(double t, double[] y, double[] yDot, boolean last) {
            values.addElement(y[0]);
        }
    }

    /** Both columns are ratios to DP853. */
    static Table run() {
        // The first pass warms up the JIT.
        compareAll();
        return compareAll();
    }

    private static Table compareAll() {
        Table table = new Table("use", "problem", "calls", "time");
        for (Loops loop : values()) {
            for (Workload workload : WORKLOADS) {
                Ivp problem = workload.problem;
                table.add(loop.label, workload.label(),
                        loop.calls(problem, Solvers::ask) / (double) loop.calls(problem, Solvers::dp853),
                        Stopwatch.fastest(0.2, () -> loop.calls(problem, Solvers::ask))
                                / Stopwatch.fastest(0.2, () -> loop.calls(problem, Solvers::dp853)));
            }
        }
        return table;
    }

    private int calls(Ivp problem, DoubleFunction<FirstOrderIntegrator> method) {
        FirstOrderIntegrator integrator = method.apply(tolerance);
        if (this == RESETS || this == DETECTOR) {
            new Event((t, y) -> Math.cos(30 * Math.PI * t / problem.end),
                    this == RESETS ? Action.RESET_DERIVATIVES : Action.CONTINUE).watch(integrator);
        } else if (this == STORED) {
            integrator.addStepHandler(new ContinuousOutputModel());
        } else if (this == GRID) {
            integrator.addStepHandler(new StepNormalizer(problem.end / 200, new Recorder()));
        }
        double[] speed = {1};
        FirstOrderDifferentialEquations equations = (this != CONTROL ? problem
                : problem.then((t, y, v) -> Arrays.setAll(v, i -> speed[0] * v[i]))).equations();
        double[] y = problem.start();
        int calls = 0;
        for (int k = 0; k < pieces; k++) {
            speed[0] = this == CONTROL ? 1 + 0.1 * Math.sin(k) : 1;
            integrator.integrate(equations, problem.end * k / pieces, y, problem.end * (k + 1) / pieces, y);
            calls += integrator.getEvaluations();
        }
        return calls;
    }
}
