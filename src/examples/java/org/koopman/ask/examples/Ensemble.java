package org.koopman.ask.examples;

import java.util.Arrays;
import java.util.Random;
import org.koopman.ask.FlowMap;

/** Pendulums with uncertain starts, all moved by one flow map. */
public final class Ensemble {
    private Ensemble() {
    }

    public static void main(String[] args) {
        double[] lower = {0.9, -0.1};
        double[] upper = {1.1, 0.1};
        Random random = new Random(1);
        double[][] starts = new double[100_000][];
        Arrays.setAll(starts, k -> new double[] {0.9 + 0.2 * random.nextDouble(), 0.2 * random.nextDouble() - 0.1});

        FlowMap map = FlowMap.builder(new Pendulum(), 0, lower, upper, 20, 1e-9, 1e-9).times(10).build();
        double[][] ends = map.applyAll(starts);
        double mean = map.getMean()[0];
        double variance = map.getCovariance()[0][0];
        double halfway = map.at(10).apply(new double[] {1, 0})[0];

        System.out.printf("mean angle %.3f by sampling and %.3f by quadrature%n",
                Arrays.stream(ends).mapToDouble(y -> y[0]).average().getAsDouble(), mean);
        System.out.printf("standard deviation %.4f; central member at t = 10: %.6f%n", Math.sqrt(variance), halfway);
    }
}
