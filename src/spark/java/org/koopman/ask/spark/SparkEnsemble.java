package org.koopman.ask.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.koopman.ask.FlowMap;

/**
 * Statistics of a large sample on Apache Spark. The driver builds one flow map and broadcasts it; the workers draw and
 * map their own members, and never see the equations.
 */
public final class SparkEnsemble {
    /** Members that a worker holds at a time. */
    private static final int CHUNK = 10_000;

    /** The count, mean and summed squared deviation of one component, and how often it passed a threshold. */
    public record Summary(long count, double mean, double squares, long above) implements Serializable {
        private static final long serialVersionUID = 1L;

        /** Chan's rule, which loses no digits to a large mean. */
        Summary merge(Summary other) {
            long total = count + other.count;
            double shift = other.mean - mean;
            return new Summary(total, mean + shift * other.count / total,
                    squares + other.squares + shift * shift * count * other.count / total, above + other.above);
        }

        public double variance() {
            return squares / (count - 1);
        }
    }

    private SparkEnsemble() {
    }

    /**
     * Summarizes the first component over {@code chunks} times 10,000 members, drawn uniformly between the corners.
     * Each chunk has its own seed, so the members do not depend on how Spark shares out the work.
     */
    public static Summary summarize(JavaSparkContext spark, FlowMap map, double[] lower, double[] upper,
                                    double threshold, int chunks) {
        Broadcast<FlowMap> shared = spark.broadcast(map);
        try {
            return spark.parallelize(IntStream.range(0, chunks).boxed().toList())
                    .map(seed -> summarize(shared.value().applyAll(draw(lower, upper, seed)), threshold))
                    .reduce(Summary::merge);
        } finally {
            shared.destroy();
        }
    }

    private static double[][] draw(double[] lower, double[] upper, int seed) {
        SplittableRandom random = new SplittableRandom(seed).split();
        double[][] starts = new double[CHUNK][lower.length];
        for (double[] start : starts) {
            Arrays.setAll(start, i -> lower[i] + (upper[i] - lower[i]) * random.nextDouble());
        }
        return starts;
    }

    private static Summary summarize(double[][] ends, double threshold) {
        return Arrays.stream(ends).map(y -> new Summary(1, y[0], 0, y[0] > threshold ? 1 : 0)).reduce(Summary::merge)
                .orElseThrow();
    }
}
