package org.koopman.ask.studies;

import static org.koopman.ask.support.Ivp.vector;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;

/** Error against calls and against time, over a range of tolerances. */
final class WorkPrecision {
    private static final double[] TOLERANCES = Ivp.tabulate(17, k -> Math.pow(10, -4 - k / 2.0));
    /** The line is fitted from 1e-6 on, and calls are compared from 1e-7 to 1e-11. */
    private static final int FIRST_FITTED = 4;
    private static final int FIRST_COMPARED = 6;
    private static final int COMPARED = 9;
    private static final List<Workload> PLOTTED = Arrays.asList(Workload.PENDULUM, Workload.LORENZ,
            Workload.LIMIT_CYCLE, Workload.KEPLER, Workload.PLEIADES, Workload.HIRES);

    private WorkPrecision() {
    }

    static void run(Path folder) throws IOException {
        equalError().printAndSave(folder, "calls-at-equal-error");
        plot(Arrays.asList(Workload.LORENZ, Workload.KEPLER, Workload.HIRES), false, Contender.ASK, Contender.DP853)
                .save(folder, "headline");
        // Hipparchus's DP853 makes the same calls as Commons Math's.
        plot(PLOTTED, false, Contender.ASK, Contender.DP853, Contender.GBS, Contender.ADAMS, Contender.ASK_AUTONOMOUS)
                .save(folder, "work-precision-calls");
        Contender[] timed = {Contender.ASK, Contender.DP853, Contender.GBS, Contender.ADAMS, Contender.HIPPARCHUS};
        // The first pass warms up the JIT.
        plot(PLOTTED, true, timed);
        plot(PLOTTED, true, timed).save(folder, "work-precision-time");
    }

    private static List<double[]> sweep(Ivp problem, Contender contender, boolean timed) {
        double[] exact = problem.reference();
        return Arrays.stream(TOLERANCES).mapToObj(tolerance -> {
            Contender.Outcome outcome = contender.solve(problem, tolerance);
            double cost = timed ? Stopwatch.fastest(0.02, () -> contender.solve(problem, tolerance)) : outcome.calls;
            return vector(cost, Math.max(1e-15, Near.distance(outcome.state, exact)));
        }).collect(Collectors.toList());
    }

    private static Figure plot(List<Workload> workloads, boolean timed, Contender... contenders) {
        Figure figure = new Figure(3);
        for (Workload workload : workloads) {
            figure.panel(workload.problem.name, timed ? "seconds" : "calls of the equations",
                    "error at the final time", Figure.Scale.LOG_BOTH);
            for (Contender contender : contenders) {
                if (workload.suits(contender)) {
                    figure.curve(contender.label, sweep(workload.problem, contender, timed));
                }
            }
        }
        return figure;
    }

    /** A contender's calls over those on DP853's fitted line, at the errors that the contender reached. */
    static double atEqualError(Ivp problem, Contender contender) {
        SimpleRegression line = new SimpleRegression();
        sweep(problem, Contender.DP853, false).stream().skip(FIRST_FITTED)
                .forEach(point -> line.addData(Math.log(point[1]), Math.log(point[0])));
        return StatUtils.geometricMean(sweep(problem, contender, false).stream().skip(FIRST_COMPARED).limit(COMPARED)
                .mapToDouble(p -> p[0] / Math.exp(line.predict(Math.log(p[1])))).toArray());
    }

    private static Table equalError() {
        List<Contender> contenders = Arrays.asList(Contender.ASK, Contender.ASK_COSTLY, Contender.ASK_AUTONOMOUS,
                Contender.GBS, Contender.ADAMS);
        Table table = new Table(Stream.concat(Stream.of("problem"), contenders.stream().map(c -> c.label))
                .toArray(String[]::new));
        for (Workload workload : EnumSet.range(Workload.COSINE, Workload.PLEIADES)) {
            List<Object> row = new ArrayList<>(Collections.singleton(workload.label()));
            for (Contender contender : contenders) {
                row.add(workload.suits(contender) ? atEqualError(workload.problem, contender) : "");
            }
            table.add(row.toArray());
        }
        return table;
    }
}
