package org.koopman.ask.internal.spectral;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.nullValue;

import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.junit.Test;
import org.koopman.ask.internal.linear.Vectors;

/** The adaptive sparse interpolation behind patches and flow maps. */
public class AdaptiveFitTest {
    private static final double ALLOWED = 1e-10;

    private int samples;

    private SparsePolynomial fit(int dimension, ToDoubleFunction<double[]> function) {
        samples = 0;
        return new AdaptiveFit(Probes.few(4, dimension), 1, new AdaptiveFit.Target() {
            @Override
            public boolean sample(double[][] nodes, double[][] values) {
                for (int k = 0; k < nodes.length; k++) {
                    values[k][0] = function.applyAsDouble(nodes[k]);
                }
                samples += nodes.length;
                return true;
            }

            @Override
            public double allowedError(int output, double smallest) {
                return ALLOWED;
            }
        }).run(5000);
    }

    private void assertResolves(int dimension, ToDoubleFunction<double[]> function) {
        SparsePolynomial polynomial = fit(dimension, function);
        Random random = new Random(4);
        double[] basis = new double[polynomial.terms()];
        double[] value = new double[1];
        for (int k = 0; k < 200; k++) {
            double[] point = random.doubles(dimension, -1, 1).toArray();
            polynomial.valueAt(point, basis, value);
            assertThat(value[0], closeTo(function.applyAsDouble(point), 8 * ALLOWED));
        }
    }

    @Test
    public void resolvesRandomSmoothFunctions() {
        Random random = new Random(5);
        for (int trial = 0; trial < 60; trial++) {
            int d = 1 + trial % 4;
            double[] wave = random.doubles(d, -2.0 / d, 2.0 / d).toArray();
            double phase = trial % 3 * Math.PI / 4;
            assertResolves(d, x -> Math.sin(phase + Vectors.dot(wave, x, 0, d)));
        }
    }

    @Test
    public void findsTermsThatVanishOnTheAxes() {
        assertResolves(3, x -> x[0] * x[1] * x[2]);
        assertResolves(2, x -> x[1] * Math.sin(x[0]));
        assertResolves(1, x -> x[0] * (x[0] * x[0] - 1));
    }

    @Test
    public void spendsLittleOnAQuadratic() {
        assertResolves(3, x -> x[0] + x[1] * (x[2] + 1) + x[2]);
        assertThat(samples, lessThan(27));
    }

    @Test
    public void givesUpEarlyOnAKink() {
        assertThat(fit(2, x -> Math.abs(x[0] - 0.3) + x[1]), nullValue());
        assertThat(samples, lessThan(50));
    }
}
