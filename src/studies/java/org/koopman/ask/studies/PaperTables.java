package org.koopman.ask.studies;

import static org.koopman.ask.support.Ivp.vector;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.koopman.ask.ClassicalAskIntegrator;
import org.koopman.ask.FlowMap;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Systems;

/** The paper's three tables. */
final class PaperTables {
    private static final int MEMBERS = 5000;
    private static final int SAMPLES = 1000;
    private static final double LOWER = 0.75 * Math.PI / 4;
    private static final double UPPER = 1.25 * Math.PI / 4;
    /** The paper gives RK4's error for one member as about this. */
    private static final double TOLERANCE = 1e-6;

    private PaperTables() {
    }

    static void runFixedStep(Path folder) throws IOException {
        compare(Trial.PENDULUM, 1000).printAndSave(folder, "table-1");
        compare(new Trial(Systems.KRAICHNAN_ORSZAG, 300, 5, 0.15, 0.2), 3000).printAndSave(folder, "table-2");
    }

    private static Table compare(Trial trial, int steps) {
        Ivp system = trial.system;
        Map<String, FirstOrderIntegrator> methods = new LinkedHashMap<>();
        methods.put("ASK, matrix-free", trial.integrator());
        ClassicalAskIntegrator published = trial.integrator();
        published.setRoute(ClassicalAskIntegrator.Route.EIGENVECTORS);
        methods.put("ASK, eigenvectors", published);
        for (FixedStep method : FixedStep.values()) {
            methods.put(method.toString(), method.withStep(system.end / steps));
        }
        double[] exact = system.reference();
        Map<String, Double> seconds = new HashMap<>();
        for (int round = 0; round < 2; round++) {
            methods.forEach((name, method) -> seconds.put(name, Stopwatch.fastest(0.3, () -> system.solve(method))));
        }
        Table table = new Table("method", "absolute errors", "time over RK4");
        methods.forEach((name, method) -> {
            double[] y = system.solve(method);
            table.add(name, IntStream.range(0, y.length)
                    .mapToObj(i -> String.format(Locale.ROOT, "%.4e", Math.abs(y[i] - exact[i])))
                    .collect(Collectors.joining(" ")), seconds.get(name) / seconds.get("RK4"));
        });
        return table;
    }

    /** The errors come from many samples with the plain cosine, and the times from one with the costly cosine. */
    static void runEnsemble(Path folder) throws IOException {
        Ivp plain = Systems.COSINE.until(1);
        Ivp costly = Costly.cosine().oneByOne().until(1);
        FlowMap exact = FlowMap.build(plain.equations(), 0, vector(LOWER), vector(UPPER), 1, 1e-13, 1e-13);
        double mean = exact.getMean()[0];
        double deviation = Math.sqrt(exact.getCovariance()[0][0]);
        Map<String, BiFunction<Ivp, double[][], double[]>> methods = new LinkedHashMap<>();
        methods.put("RK4", PaperTables::byRungeKutta);
        methods.put("FlowMap", PaperTables::byFlowMap);
        Map<String, Double> seconds = new HashMap<>();
        Table table = new Table("method", "error of mean", "its spread", "error of std", "its spread", "speed-up");
        methods.forEach((name, method) -> {
            Random random = new Random(1);
            SummaryStatistics means = new SummaryStatistics();
            SummaryStatistics deviations = new SummaryStatistics();
            for (int sample = 0; sample < SAMPLES; sample++) {
                double[] ends = method.apply(plain, draw(random));
                means.addValue(Math.abs(StatUtils.mean(ends) / mean - 1));
                deviations.addValue(Math.abs(Math.sqrt(StatUtils.variance(ends)) / deviation - 1));
            }
            double[][] starts = draw(random);
            seconds.put(name, Stopwatch.fastest(2, () -> method.apply(costly, starts)));
            table.add(name, means.getMean(), means.getStandardDeviation(), deviations.getMean(),
                    deviations.getStandardDeviation(), seconds.get("RK4") / seconds.get(name));
        });
        table.printAndSave(folder, "table-3");
    }

    private static double[][] draw(Random random) {
        return random.doubles(MEMBERS, LOWER, UPPER).mapToObj(Ivp::vector).toArray(double[][]::new);
    }

    private static double[] byRungeKutta(Ivp system, double[][] starts) {
        FirstOrderIntegrator integrator = FixedStep.RK4.withStep(0.1);
        return Ivp.tabulate(starts.length, k -> system.from(starts[k]).solve(integrator)[0]);
    }

    private static double[] byFlowMap(Ivp system, double[][] starts) {
        double[][] ends = FlowMap.builder(system.equations(), 0, vector(LOWER), vector(UPPER), 1, TOLERANCE, TOLERANCE)
                .autonomous(true).build().applyAll(starts);
        return Ivp.tabulate(ends.length, k -> ends[k][0]);
    }
}
