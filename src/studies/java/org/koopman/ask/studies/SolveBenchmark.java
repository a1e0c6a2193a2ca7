package org.koopman.ask.studies;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** One whole run with cheap equations. */
@State(Scope.Benchmark)
public class SolveBenchmark {
    static final double TOLERANCE = 1e-10;

    @Param
    public Workload workload;
    @Param
    public Contender contender;

    @Benchmark
    public double[] solve() {
        return contender.solve(workload.problem, TOLERANCE).state;
    }
}
