package org.koopman.ask.studies;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Solvers;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.Blackhole;

/** Runs with equations that take 200 microseconds. */
@State(Scope.Benchmark)
public class ThreadBenchmark {
    private static final long NANOS = 200_000;
    private static final long SHORT_NANOS = 1000;
    private static final double WARM_UP_SECONDS = 4;

    /** A box problem, a tube problem and a stiff one. */
    @Param({"LOTKA_VOLTERRA", "KEPLER", "HIRES"})
    public Workload workload;
    /** 0 sets no executor, 1 sets one that has no thread of its own, and 2 one with a thread besides the caller's. */
    @Param({"0", "1", "2"})
    public int threads;

    private final ExecutorService pool = Executors.newSingleThreadExecutor();

    /** Slow runs alone would leave the JIT compiling, on a core that the second thread needs. */
    @Setup
    public void warmUp() {
        Stopwatch.fastest(WARM_UP_SECONDS, () -> solve(SHORT_NANOS));
    }

    @TearDown
    public void shutDown() {
        pool.shutdown();
    }

    @Benchmark
    public double[] solve() {
        return solve(NANOS);
    }

    private double[] solve(long nanos) {
        AskIntegrator integrator = Solvers.ask(SolveBenchmark.TOLERANCE);
        if (threads > 0) {
            integrator.setExecutor(threads == 1 ? Runnable::run : pool);
        }
        return workload.problem.then((t, y, yDot) -> {
            long start = System.nanoTime();
            while (System.nanoTime() - start < nanos) {
                Blackhole.consumeCPU(10);
            }
        }).solve(integrator);
    }
}
