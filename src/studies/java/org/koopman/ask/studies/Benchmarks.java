package org.koopman.ask.studies;

import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs JMH and the work-precision sweeps, and writes CSV and PNG files to the folder given. */
public final class Benchmarks {
    private static final String ALLOCATION = "gc.alloc.rate.norm";

    private Benchmarks() {
    }

    public static void main(String[] args) throws IOException, RunnerException {
        Path folder = Paths.get(args[0]);
        System.out.println("a mix of models");
        Mix.compare().printAndSave(folder, "mix");
        System.out.println("programs");
        Programs.compare().printAndSave(folder, "programs");
        System.out.println("the first call in a fresh JVM");
        FirstCall.compare().printAndSave(folder, "first-call");
        System.out.println("work against precision");
        WorkPrecision.run(folder);
        System.out.println("JMH: whole runs");
        wholeRuns().printAndSave(folder, "cheap-equations");
        System.out.println("JMH: threads");
        threads().printAndSave(folder, "threads");
        System.out.println("JMH: kernels");
        kernels().printAndSave(folder, "kernels");
        System.out.println("loops");
        Loops.run().printAndSave(folder, "loops");
        System.out.println("mechanical systems");
        Mechanics.run().printAndSave(folder, "mechanics");
        System.out.println("Orekit");
        Orbits.run().printAndSave(folder, "orbits");
        System.out.println("an orbit's uncertainty");
        Cloud.run(folder);
        System.out.println("large stiff systems");
        LargeStiff.run().printAndSave(folder, "large-stiff");
        System.out.println("accuracy with the same arguments");
        Accuracy.run().printAndSave(folder, "accuracy");
        System.out.println("Wrote " + folder);
    }

    /** A heap that is touched up front keeps page faults, which are slow in a virtual machine, out of the times. */
    private static ChainedOptionsBuilder options(Class<?> benchmark) {
        return new OptionsBuilder().include(benchmark.getName()).forks(1).mode(Mode.AverageTime)
                .timeUnit(TimeUnit.MICROSECONDS).warmupIterations(4).warmupTime(TimeValue.milliseconds(500))
                .measurementIterations(5).measurementTime(TimeValue.milliseconds(250)).shouldFailOnError(true)
                .jvmArgsPrepend("-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch", "-XX:+UseSerialGC")
                .verbosity(VerboseMode.SILENT);
    }

    /** The median, which one disturbed iteration does not move. */
    private static double time(RunResult result) {
        return result.getPrimaryResult().getStatistics().getPercentile(50);
    }

    private static RunResult solve(Workload workload, Contender contender) throws RunnerException {
        return new Runner(options(SolveBenchmark.class).param("workload", workload.name())
                .param("contender", contender.name()).addProfiler(GCProfiler.class).build()).runSingle();
    }

    /** All but the last column are ratios to DP853. That is the cost of a call, in ns, from which ours is faster. */
    private static Table wholeRuns() throws RunnerException {
        Table table = new Table("problem", "contender", "calls", "time", "allocation", "wins from ns");
        for (Workload workload : Workload.values()) {
            System.out.println("  " + workload.label());
            RunResult unit = solve(workload, Contender.DP853);
            double unitCalls = Contender.DP853.solve(workload.problem, SolveBenchmark.TOLERANCE).calls;
            for (Contender contender : Contender.values()) {
                if (contender == Contender.DP853 || !workload.suits(contender)) {
                    continue;
                }
                RunResult result = solve(workload, contender);
                double calls = contender.solve(workload.problem, SolveBenchmark.TOLERANCE).calls;
                double breakEven = Math.max(0, 1e3 * (time(result) - time(unit)) / (unitCalls - calls));
                table.add(workload.label(), contender.label, calls / unitCalls, time(result) / time(unit),
                        result.getSecondaryResults().get(ALLOCATION).getScore()
                                / unit.getSecondaryResults().get(ALLOCATION).getScore(),
                        calls < unitCalls ? String.valueOf(Math.round(breakEven)) : "never");
            }
        }
        return table;
    }

    private static Table threads() throws RunnerException {
        Map<String, double[]> times = new LinkedHashMap<>();
        for (RunResult result : new Runner(options(ThreadBenchmark.class).warmupIterations(2).build()).run()) {
            String label = Workload.valueOf(result.getParams().getParam("workload")).label();
            int threads = Integer.parseInt(result.getParams().getParam("threads"));
            times.computeIfAbsent(label, key -> new double[3])[threads] = time(result);
        }
        Table table = new Table("problem", "speed of two threads over one", "over no executor");
        times.forEach((label, time) -> table.add(label, time[1] / time[2], time[0] / time[2]));
        return table;
    }

    private static Table kernels() throws RunnerException {
        Map<String, Double> scalar = new HashMap<>();
        new Runner(options(KernelBenchmark.class).jvmArgsAppend("-XX:-UseSuperWord").build()).run()
                .forEach(result -> scalar.put(result.getPrimaryResult().getLabel(), time(result)));
        Table table = new Table("kernel", "speed over unvectorized");
        for (RunResult result : new Runner(options(KernelBenchmark.class).build()).run()) {
            String kernel = result.getPrimaryResult().getLabel();
            table.add(kernel, scalar.get(kernel) / time(result));
        }
        return table;
    }
}
