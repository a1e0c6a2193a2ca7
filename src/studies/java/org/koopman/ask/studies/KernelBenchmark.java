package org.koopman.ask.studies;

import static org.koopman.ask.support.Ivp.vector;

import java.util.Random;
import java.util.stream.Stream;
import org.koopman.ask.FlowMap;
import org.koopman.ask.internal.linear.Eigensystem;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.support.Systems;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The wide kernels, which are run with and without the JIT's vectorizer to show that it takes them. */
@State(Scope.Benchmark)
public class KernelBenchmark {
    private final Random random = new Random(1);
    private final double[][] rows = randomRows(9, 400, 1);
    private final double[] weights = random.doubles(9).toArray();
    private final double[] out = new double[400];
    private final double[][] matrix = randomRows(200, 200, 1);
    private final double[][] members = randomRows(2000, 2, 0.1);
    private final FlowMap map = FlowMap.build(Systems.PENDULUM.equations(), 0, vector(0, 0), vector(0.1, 0.1), 20,
            1e-12, 1e-12);

    private double[][] randomRows(int count, int length, double bound) {
        return Stream.generate(() -> random.doubles(length, 0, bound).toArray()).limit(count).toArray(double[][]::new);
    }

    @Benchmark
    public double[] combineRows() {
        Vectors.combine(weights, rows, 0, out);
        return out;
    }

    @Benchmark
    public Eigensystem decompose() {
        return Eigensystem.of(Vectors.copy(matrix, 0, matrix.length));
    }

    @Benchmark
    public double[][] mapMembers() {
        return map.applyAll(members);
    }
}
