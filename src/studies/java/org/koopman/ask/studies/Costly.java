package org.koopman.ask.studies;

import org.koopman.ask.BatchEquations;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Systems;

/**
 * Equations made expensive as in the paper, by 500 terms of a Taylor series in the first component. In a batch the
 * series runs across the points in SIMD lanes, which is the advantage that vectorized MATLAB code has.
 */
final class Costly implements BatchEquations {
    private static final int TERMS = 500;
    private static final double[] OF_COSINE = coefficients(0);
    /** The series of sin(x) / x. */
    private static final double[] OF_SINE = coefficients(1);

    /** Finishes the derivative, given the series' sum. */
    private interface Completion {
        void apply(double sum, double[] y, double[] yDot);
    }

    final Ivp system;
    private final double[] series;
    private final Completion completion;

    private Costly(Ivp system, double[] series, Completion completion) {
        this.system = system;
        this.series = series;
        this.completion = completion;
    }

    static Costly cosine() {
        return new Costly(Systems.COSINE, OF_COSINE, (cosine, y, v) -> v[0] = -cosine * cosine / 2);
    }

    static Costly pendulum() {
        return new Costly(Systems.PENDULUM, OF_SINE, (ratio, y, v) -> {
            v[0] = y[1];
            v[1] = -y[0] * ratio;
        });
    }

    /** This system has no series of its own, so it pays for one and multiplies it by zero. */
    static Costly kraichnanOrszag() {
        return new Costly(Systems.KRAICHNAN_ORSZAG, OF_COSINE, (unused, y, v) -> {
            Systems.KRAICHNAN_ORSZAG.rhs.apply(0, y, v);
            v[0] += 0 * unused;
        });
    }

    private static double[] coefficients(int parity) {
        double[] series = new double[TERMS];
        series[0] = 1;
        // Stops short of subnormal numbers, whose slow arithmetic would distort the times.
        for (int k = 1; Math.abs(series[k - 1]) > 1e-200; k++) {
            series[k] = -series[k - 1] / ((2 * k + parity) * (2 * k + parity - 1));
        }
        return series;
    }

    @Override
    public int getDimension() {
        return system.dimension();
    }

    @Override
    public void computeDerivatives(double t, double[] y, double[] yDot) {
        double square = y[0] * y[0];
        double sum = 0;
        for (int k = TERMS - 1; k >= 0; k--) {
            sum = sum * square + series[k];
        }
        completion.apply(sum, y, yDot);
    }

    @Override
    public void computeDerivatives(double[] t, double[][] y, double[][] yDot) {
        double[] squares = Ivp.tabulate(y.length, point -> y[point][0] * y[point][0]);
        double[] sums = new double[y.length];
        for (int k = TERMS - 1; k >= 0; k--) {
            double coefficient = series[k];
            for (int point = 0; point < sums.length; point++) {
                sums[point] = sums[point] * squares[point] + coefficient;
            }
        }
        for (int point = 0; point < sums.length; point++) {
            completion.apply(sums[point], y[point], yDot[point]);
        }
    }

    /** The same equations without the batch form. */
    Ivp oneByOne() {
        return new Ivp(system.name, system.end, system.start(), this::computeDerivatives);
    }
}
