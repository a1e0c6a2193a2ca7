package org.koopman.ask.studies;

import static org.koopman.ask.support.Ivp.vector;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;

/** Error against calls and against time, with costly equations. */
final class Efficiency {
    private static final double[] TOLERANCES = Ivp.tabulate(9, k -> Math.pow(10, -4 - k));
    private static final double[] POINTS = {3, 5, 7, 9, 11};

    private Efficiency() {
    }

    static void run(Path folder) throws IOException {
        List<Trial> trials = Arrays.asList(Trial.COSINE, Trial.PENDULUM, Trial.KRAICHNAN_ORSZAG);
        List<Costly> systems = Arrays.asList(Costly.cosine(), Costly.pendulum(), Costly.kraichnanOrszag());
        Figure figure = new Figure(3);
        for (boolean timed : new boolean[] {false, true}) {
            for (int k = 0; k < trials.size(); k++) {
                panel(figure, trials.get(k), systems.get(k), timed);
            }
        }
        figure.save(folder, "efficiency");
    }

    private static void panel(Figure figure, Trial trial, Costly costly, boolean timed) {
        Ivp system = costly.system;
        double[] exact = system.reference();
        FirstOrderDifferentialEquations plain = costly.oneByOne().equations();
        BiFunction<FirstOrderDifferentialEquations, FirstOrderIntegrator, double[]> measure = (equations, method) -> {
            double error = Trial.error(Trial.solve(equations, system, method), exact);
            double cost = timed ? Stopwatch.fastest(0.1, () -> Trial.solve(equations, system, method))
                    : method.getEvaluations();
            return vector(cost, error < 10 ? error : Double.NaN);
        };
        figure.panel(system.name + (timed ? ": time" : ": calls"), timed ? "seconds" : "calls of the equations",
                "error at the final time", Figure.Scale.LOG_BOTH);
        figure.curve("classical ASK", POINTS, n -> measure.apply(costly, trial.withPoints(n).integrator()));
        figure.curve("AskIntegrator", TOLERANCES, tolerance -> measure.apply(plain, Solvers.ask(tolerance)));
        figure.curve("DP853", TOLERANCES, tolerance -> measure.apply(plain, Solvers.dp853(tolerance)));
        double[] steps = Ivp.tabulate(7, k -> system.end / trial.checkPoints * Math.pow(2, 3 - system.dimension() - k));
        for (FixedStep method : Arrays.asList(FixedStep.RK4, FixedStep.AB5, FixedStep.EULER)) {
            figure.curve(method.toString(), steps, step -> measure.apply(plain, method.withStep(step)));
        }
    }
}
