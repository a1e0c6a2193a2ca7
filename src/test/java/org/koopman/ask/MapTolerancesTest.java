package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.util.Arrays;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.exception.DimensionMismatchException;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Systems;

/** Tolerances of a flow map for each output, and as shares of the outputs' deviations. */
public class MapTolerancesTest {
    private static final double[] LOWER = {0.5, -0.3};
    private static final double[] UPPER = {1.5, 0.3};
    private static final Ivp SWING = Systems.PENDULUM.until(20);

    @Rule
    public final Timeout timeout = Timeout.seconds(120);

    /** The largest error of each output at random points of the box. */
    private static double[] errors(FlowMap map, UnaryOperator<double[]> exact, int members) {
        Random random = new Random(8);
        double[] errors = new double[map.getMean().length];
        for (int k = 0; k < members; k++) {
            double[] x = Ivp.tabulate(2, i -> LOWER[i] + (UPPER[i] - LOWER[i]) * random.nextDouble());
            double[] right = exact.apply(x);
            double[] mapped = map.apply(x);
            Arrays.setAll(errors, i -> Math.max(errors[i], Math.abs(mapped[i] - right[i])));
        }
        return errors;
    }

    private static void assertWithinDeviations(FlowMap map, UnaryOperator<double[]> exact, int members, double share) {
        double[] errors = errors(map, exact, members);
        for (int i = 0; i < errors.length; i++) {
            assertThat(Math.max(errors[i], map.getErrors()[i]), lessThan(share * Math.sqrt(map.getVariances()[i])));
        }
    }

    private static FlowMap.Builder swing(double absolute, double relative) {
        return FlowMap.builder(SWING.equations(), 0, LOWER, UPPER, SWING.end, absolute, relative);
    }

    @Test
    public void aRelativeToleranceAloneServesAnOutputThatPassesZero() {
        assertWithinDeviations(swing(0, 1e-2).build(), y -> SWING.from(y).reference(), 40, 1e-2);
        UnaryOperator<double[]> f = x -> vector(Math.abs(x[0] - 0.7) - 0.2, Math.sin(5 * x[0] * x[1]));
        assertWithinDeviations(FlowMap.builder(f, LOWER, UPPER, 0, 1e-3).build(), f, 3000, 1e-3);
    }

    @Test
    public void aShareOfTheDeviationIgnoresTheMeanAndHoldsForANarrowPeak() {
        UnaryOperator<double[]> f = x -> vector(1e6 + Math.sin(4 * x[0] + x[1]), Math.exp(-60 * (x[0] + x[1] - 0.2)));
        for (double share : vector(0.3, 1e-2, 1e-4)) {
            assertWithinDeviations(FlowMap.builder(f, LOWER, UPPER, 0, share).relativeToDeviation(true).build(), f,
                    3000, share);
        }
        assertWithinDeviations(swing(0, 1e-5).relativeToDeviation(true).build(), y -> SWING.from(y).reference(), 40,
                1e-5);
    }

    @Test
    public void aShareOfTheDeviationHoldsForNormalInputs() {
        FlowMap map = TailsTest.standard(z -> 1e5 + Math.exp(z[0] / 2), 1, 0, 1e-4).relativeToDeviation(true).build();
        double deviation = Math.sqrt(Math.exp(0.25) * Math.expm1(0.25));
        assertThat(Math.sqrt(map.getVariances()[0]), closeTo(deviation, 1e-4 * deviation));
        assertThat(map.getErrors()[0], lessThan(1e-4 * deviation));
    }

    @Test
    public void eachOutputKeepsItsOwnTolerances() {
        UnaryOperator<double[]> f = x -> vector(1e-9 * Math.exp(x[0] * x[1]), 1e3 * Math.sin(9 * x[0] + 7 * x[1]),
                x[0] > 0.9 ? 1 : 0);
        double[] absolute = {0, 1, Double.POSITIVE_INFINITY};
        FlowMap.Builder builder = FlowMap.builder(f, LOWER, UPPER, 1, 0).tolerances(absolute, vector(1e-8, 0, 0));
        absolute[1] = 1e9;
        double[] errors = errors(builder.build(), f, 3000);
        assertThat(errors[0], lessThan(2e-17));
        assertThat(errors[1], lessThan(1.0));
        assertThat(errors[1], greaterThan(1e-4));
    }

    @Test
    public void eachComponentKeepsItsOwnTolerancesAtAllTimes() {
        Ivp decays = Ivp.of(2, new double[2], (t, y, v) -> {
            v[0] = -y[0] * y[0];
            v[1] = -Math.sin(y[1]);
        });
        FlowMap map = FlowMap.builder(decays.equations(), 0, LOWER, UPPER, 2, 1, 0).times(1)
                .tolerances(vector(1e-10, 1e-3), new double[2]).build();
        for (double t : vector(1, 2)) {
            double[] errors = errors(map.at(t), y -> decays.until(t).from(y).reference(), 30);
            assertThat(errors[0], lessThan(1e-10));
            assertThat(errors[1], lessThan(1e-3));
        }
    }

    @Test
    public void badTolerancesAreRefused() {
        FlowMap.Builder builder = FlowMap.builder(x -> x, LOWER, UPPER, 1, 0);
        assertRefuses(() -> builder.tolerances(null, new double[2]), "absolute tolerances");
        assertRefuses(() -> builder.tolerances(vector(1, 0), new double[2]), "tolerances of output 1");
        assertRefuses(() -> builder.tolerances(vector(1, 1), vector(Double.NaN, 0)), "relative tolerance of output 0");
        assertRefuses(() -> builder.tolerances(new double[0], new double[0]), "number of tolerances");
        assertRefuses(builder.tolerances(vector(1), vector(1))::build, "program's outputs, 2, but is 1");
        assertThrows(DimensionMismatchException.class, () -> builder.tolerances(vector(1, 1), vector(1)));
        assertThrows(DimensionMismatchException.class, () -> swing(1, 0).tolerances(vector(1), vector(1)));
    }
}
