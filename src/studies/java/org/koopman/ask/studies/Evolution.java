package org.koopman.ask.studies;

import static org.koopman.ask.support.Ivp.vector;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.ode.nonstiff.ClassicalRungeKuttaIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** The limit cycle and the Lorenz system over time, beside RK4 with one step for each check point. */
final class Evolution {
    private static final double END = 20;

    private Evolution() {
    }

    static void run(Path folder) throws IOException {
        Trial cycle = Trial.LIMIT_CYCLE.withPoints(9).withRadius(Math.sqrt(2) / 8);
        Trial lorenz = new Trial(Systems.LORENZ.until(END), 2000, 5, 0.75, 1);
        Figure errors = new Figure(2);
        for (Trial trial : Arrays.asList(cycle, lorenz)) {
            ContinuousOutputModel exact = trial.system.trace(Solvers.reference());
            errors.panel(trial.system.name, "t", "error", Figure.Scale.LOG_Y);
            traces(trial).forEach((name, model) -> errors.curve(name, times(200),
                    t -> vector(t, Trial.error(Near.stateAt(model, t), Near.stateAt(exact, t)))));
        }
        errors.save(folder, "error-over-time");

        Figure paths = new Figure(3);
        paths.panel("limit cycle", "t", "state", Figure.Scale.LINEAR);
        ContinuousOutputModel circle = traces(cycle).get("ASK");
        paths.curve("ASK, x1", times(200), t -> vector(t, Near.stateAt(circle, t)[0]));
        paths.curve("ASK, x2", times(200), t -> vector(t, Near.stateAt(circle, t)[1]));
        Map<String, ContinuousOutputModel> chaos = traces(lorenz);
        paths.panel("Lorenz attractor", "x1", "x3", Figure.Scale.LINEAR);
        paths.curve("ASK", times(2000), t -> {
            double[] x = Near.stateAt(chaos.get("ASK"), t);
            return vector(x[0], x[2]);
        });
        paths.panel("Lorenz over time", "t", "x1", Figure.Scale.LINEAR);
        chaos.forEach((name, model) -> paths.curve(name, times(500), t -> vector(t, Near.stateAt(model, t)[0])));
        ContinuousOutputModel exact = lorenz.system.trace(Solvers.reference());
        paths.curve("reference", times(40), t -> vector(t, Near.stateAt(exact, t)[0]));
        paths.dropLine("reference");
        paths.save(folder, "trajectories");
    }

    private static double[] times(int count) {
        return Ivp.tabulate(count + 1, k -> END * k / count);
    }

    private static Map<String, ContinuousOutputModel> traces(Trial trial) {
        Map<String, ContinuousOutputModel> traces = new LinkedHashMap<>();
        traces.put("ASK", trial.system.trace(trial.integrator()));
        traces.put("RK4", trial.system.trace(new ClassicalRungeKuttaIntegrator(END / trial.checkPoints)));
        return traces;
    }
}
