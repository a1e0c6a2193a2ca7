package org.koopman.ask.studies;

import static org.koopman.ask.support.Ivp.vector;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.koopman.ask.support.Ivp;

/** The classical method's final error against each of its parameters, for all six systems. */
final class Convergence {
    private static final List<Trial> TRIALS = Arrays.asList(Trial.COSINE, Trial.LOTKA_VOLTERRA, Trial.PENDULUM,
            Trial.LIMIT_CYCLE, Trial.KRAICHNAN_ORSZAG, Trial.LORENZ);
    private static final String ERROR = "error at the final time";

    private Convergence() {
    }

    static void run(Path folder) throws IOException {
        Figure figure = new Figure(3);
        figure.panel("Points", "points per axis", ERROR, Figure.Scale.LOG_Y);
        for (Trial trial : TRIALS) {
            figure.curve(trial.system.name, vector(3, 5, 7, 9, 11, 13), n -> vector(n, trial.withPoints(n).error()));
        }
        figure.panel("Check points", "number of check points", ERROR, Figure.Scale.LOG_BOTH);
        for (Trial trial : TRIALS) {
            // The paper uses smaller boxes for the three-dimensional systems in this study.
            Trial sized = trial == Trial.LORENZ ? trial.withRadius(1)
                    : trial == Trial.KRAICHNAN_ORSZAG ? trial.withRadius(0.1) : trial;
            figure.curve(trial.system.name, vector(0.25, 0.5, 1, 2, 4, 8), factor -> {
                Trial varied = sized.withCheckPoints(factor * trial.checkPoints);
                return vector(varied.checkPoints, varied.error());
            });
        }
        figure.panel("Radius", "radius along the first axis", ERROR, Figure.Scale.LOG_BOTH);
        for (Trial trial : TRIALS) {
            figure.curve(trial.system.name, Ivp.tabulate(10, k -> Math.pow(2, k - 8)), factor -> {
                Trial varied = trial.withRadius(Arrays.stream(trial.radius).map(r -> factor * r).toArray());
                return vector(varied.radius[0], varied.error());
            });
        }
        figure.save(folder, "convergence");
    }
}
