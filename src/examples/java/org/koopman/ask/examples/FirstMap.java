package org.koopman.ask.examples;

import java.util.function.UnaryOperator;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.FlowMap;

/** A population whose start and rate of growth are uncertain. How large is it after five years? */
public final class FirstMap implements FirstOrderDifferentialEquations {
    private final double rate;

    FirstMap(double rate) {
        this.rate = rate;
    }

    @Override
    public int getDimension() {
        return 1;
    }

    @Override
    public void computeDerivatives(double t, double[] y, double[] yDot) {
        yDot[0] = rate * y[0] * (1 - y[0]);
    }

    public static void main(String[] args) {
        UnaryOperator<double[]> program = inputs -> {
            double[] y = {inputs[0]};
            new AskIntegrator(0, 5, 1e-9, 1e-9).integrate(new FirstMap(inputs[1]), 0, y, 5, y);
            return y;
        };
        double[] mean = {0.1, 0.5};
        double[][] covariance = {{0.01 * 0.01, 0}, {0, 0.05 * 0.05}};
        FlowMap map = FlowMap.gaussianBuilder(program, mean, covariance, 1e-5, 0).build();
        System.out.printf("mean %.4f, deviation %.4f, from %d runs; the rate causes %.0f%% of the variance%n",
                map.getMean()[0], Math.sqrt(map.getVariances()[0]), map.getRuns(), 100 * map.getSobolIndices()[0][1]);
    }
}
