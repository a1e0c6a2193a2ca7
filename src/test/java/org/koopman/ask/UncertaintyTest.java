package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** What a study asks of a flow map: tolerances that hold, normal inputs, indices, and honest errors. */
public class UncertaintyTest {
    private static final double[][] CORRELATED = {{0.04, 0.03}, {0.03, 0.09}};

    @Rule
    public final Timeout timeout = Timeout.seconds(120);

    private static FlowMap.Builder onCube(ToDoubleFunction<double[]> f, int inputs, double absolute, double relative) {
        return FlowMap.builder(x -> vector(f.applyAsDouble(x)), Ivp.tabulate(inputs, i -> -1),
                Ivp.tabulate(inputs, i -> 1), absolute, relative);
    }

    /** The largest error at random points of the cube, as a share of a tolerance. */
    private static double worst(FlowMap map, ToDoubleFunction<double[]> f, int inputs, double absolute,
                                double relative) {
        Random random = new Random(2);
        return IntStream.range(0, 3000).mapToObj(k -> random.doubles(inputs, -1, 1).toArray())
                .mapToDouble(x -> Math.abs(map.apply(x)[0] - f.applyAsDouble(x))
                        / (absolute + relative * Math.abs(f.applyAsDouble(x)))).max().getAsDouble();
    }

    private static double[][] diagonal(double... variances) {
        return MatrixUtils.createRealDiagonalMatrix(variances).getData();
    }

    @Test
    public void aRelativeToleranceHoldsWhereAnOutputChangesItsSign() {
        ToDoubleFunction<double[]> f = x -> Math.exp(x[0] + x[1] / 2) * Math.cos(x[2]) - 0.7;
        assertThat(worst(onCube(f, 3, 1e-7, 1e-3).build(), f, 3, 1e-7, 1e-3), lessThan(1.0));
    }

    @Test
    public void aCapInACornerOrABumpInTheMiddleIsResolvedOrRefused() {
        ToDoubleFunction<double[]> capped = x -> Math.min(Arrays.stream(x).sum(), 4.2);
        assertRefuses(onCube(capped, 5, 1e-3, 0).maxTrajectories(5000)::build, "cannot be resolved");
        ToDoubleFunction<double[]> bump = x -> x[0] * x[1] * x[2] * Math.exp(-12 * Vectors.dot(x, x, 0, x.length));
        assertRefuses(onCube(bump, 6, 1e-6, 0).maxTrajectories(3000)::build, "cannot be resolved");
    }

    @Test
    public void noInputIsRunTwiceAndNoPairThatDoesNotMatter() {
        List<List<Double>> runs = new ArrayList<>();
        FlowMap pieces = onCube(x -> {
            runs.add(Arrays.asList(x[0], x[1]));
            return x[1] / (1.02 + x[0]);
        }, 2, 1e-8, 0).build();
        assertThat(pieces.getPieces(), greaterThan(1));
        assertThat(pieces.getRuns(), allOf(is(runs.size()), is((int) runs.stream().distinct().count())));
        assertThat(onCube(x -> Arrays.stream(x).map(Math::exp).sum(), 40, 1e-4, 0).build().getRuns(), lessThan(600));
    }

    @Test(timeout = 20_000)
    public void aHopelessMapOfManyInputsIsRefusedSoon() {
        assertRefuses(onCube(x -> Math.exp(Arrays.stream(x).sum() / 200), 110, 1e-12, 0)::build, "50000");
    }

    @Test
    public void normalInputsGiveTheMomentsOfALogNormalOutput() {
        FlowMap map = FlowMap.gaussianBuilder(x -> vector(Math.exp(x[0] + x[1]), x[0], x[1]), vector(1, -1), CORRELATED,
                0, 1e-8).build();
        assertThat(map.getMean(), closeToVector(vector(Math.exp(0.095), 1, -1), 1e-8));
        assertThat(map.getVariances(), closeToVector(vector(Math.exp(0.19) * Math.expm1(0.19), 0.04, 0.09), 1e-8));
        assertThat(map.getCovariance()[1][2], closeTo(0.03, 1e-12));
        assertThat(map.getJacobian(vector(1.1, -1.1))[0], closeToVector(vector(1, 1), 1e-6));
        assertRefuses(map::getSobolIndices, "correlated");
        assertRefuses(() -> map.apply(vector(3, -1)), "too far out");
    }

    @Test
    public void randomNormalMapsKeepTheirRootMeanSquareError() {
        Random random = new Random(5);
        for (int trial = 0; trial < 30; trial++) {
            int inputs = 1 + random.nextInt(7);
            double[] slopes = random.doubles(inputs, -0.5, 0.5).toArray();
            ToDoubleFunction<double[]> f = x -> Math.exp(Vectors.dot(slopes, x, 0, inputs)) + Math.sin(x[0]);
            double tolerance = Math.pow(10, -2 - random.nextDouble());
            FlowMap map = FlowMap.gaussianBuilder(x -> vector(f.applyAsDouble(x)), new double[inputs],
                    diagonal(Ivp.tabulate(inputs, i -> 1)), tolerance, 0).build();
            double error = Math.sqrt(IntStream.range(0, 2000)
                    .mapToObj(k -> Ivp.tabulate(inputs, i -> random.nextGaussian()))
                    .mapToDouble(x -> Math.pow(map.apply(x)[0] - f.applyAsDouble(x), 2)).average().getAsDouble());
            assertThat("trial " + trial, error, lessThan(tolerance));
            assertThat(map.getErrors()[0], allOf(greaterThan(error / 3), lessThan(tolerance)));
        }
    }

    @Test
    public void aCovarianceMayBeSingularButNotIndefinite() {
        FlowMap tied = FlowMap.gaussianBuilder(x -> vector(x[0] * x[1] + x[2]), vector(0, 0, 5),
                new double[][] {{1, 2, 0}, {2, 4, 0}, {0, 0, 0}}, 1e-9, 0).build();
        assertThat(tied.getMean()[0], closeTo(7, 1e-9));
        assertRefuses(() -> tied.apply(vector(1, 1, 5)), "too far out");
        assertRefuses(() -> FlowMap.gaussianBuilder(x -> x, new double[2], new double[][] {{1, 2}, {2, 1}}, 1, 0),
                "positive semidefinite");
        assertRefuses(() -> FlowMap.gaussianBuilder(x -> x, new double[2], new double[][] {{1, 0}, {0.5, 1}}, 1, 0),
                "symmetric");
        assertRefuses(() -> FlowMap.gaussianBuilder(x -> x, new double[2], diagonal(1, -1), 1, 0), "variance 1");
    }

    @Test
    public void sobolIndicesOfNormalInputs() {
        // The variances are 4 from the first input alone, 2 from the second, and 4 from both.
        FlowMap map = FlowMap.gaussianBuilder(x -> vector(x[0] + x[1] * x[1] + x[0] * x[1], 3), new double[3],
                diagonal(4, 1, 1), 1e-9, 0).build();
        assertThat(map.getSobolIndices()[0], closeToVector(vector(0.4, 0.2, 0), 1e-9));
        assertThat(map.getTotalSobolIndices()[0], closeToVector(vector(0.8, 0.6, 0), 1e-9));
        assertThat(map.getSobolIndices()[1], is(new double[3]));
    }

    @Test
    public void aConservedTotalHasNoIndicesAndASmallOutputKeepsThem() {
        FlowMap map = FlowMap.gaussianBuilder(x -> {
            double[] y = Systems.PENDULUM.from(x[0], 0).until(3 + x[1]).solve(Solvers.dp853(1e-10));
            double drift = y[1] * y[1] / 2 - Math.cos(y[0]) + Math.cos(x[0]);
            return vector(drift, 1 + drift, 1 + 1e-11 * x[0], Math.exp(x[1]) * Math.exp(-x[1]), 1e-12 * x[1]);
        }, vector(1, 0), diagonal(0.01, 0.01), 1e-6, 0).build();
        for (int i = 0; i < 4; i++) {
            assertThat(map.getSobolIndices()[i], is(new double[2]));
            assertThat(map.getTotalSobolIndices()[i], is(new double[2]));
        }
        assertThat(map.getSobolIndices()[4], closeToVector(vector(0, 1), 1e-9));
    }

    @Test
    public void aCorrelationOfRoundOffIsNone() {
        FlowMap map = FlowMap.gaussianBuilder(x -> vector(x[0] + 1e6 * x[1]), new double[2],
                new double[][] {{1, 1e-23}, {1e-23, 3e-12}}, 1e-3, 0).build();
        assertThat(map.getSobolIndices()[0], closeToVector(vector(0.25, 0.75), 1e-9));
    }

    @Test
    public void sobolIndicesOfAMapInPieces() {
        FlowMap map = onCube(x -> 1 / ((1.02 + x[0]) * (1.05 + x[1])), 2, 0, 1e-8).build();
        // Each factor's variance over the square of its mean.
        double[] spread = Arrays.stream(vector(1.02, 1.05))
                .map(c -> 4 / (c * c - 1) / Math.pow(Math.log((c + 1) / (c - 1)), 2) - 1).toArray();
        double whole = (1 + spread[0]) * (1 + spread[1]) - 1;
        assertThat(map.getPieces(), greaterThan(3));
        assertThat(map.getSobolIndices()[0], closeToVector(vector(spread[0] / whole, spread[1] / whole), 1e-7));
        assertThat(map.getTotalSobolIndices()[0],
                closeToVector(vector(1 - spread[1] / whole, 1 - spread[0] / whole), 1e-7));
    }

    @Test
    public void aBestEffortKeepsItsBudgetAndAdmitsItsError() {
        for (ToDoubleFunction<double[]> f : Arrays.<ToDoubleFunction<double[]>>asList(
                x -> Math.exp(x[0] * x[1] + x[2]), x -> Math.abs(x[0] + x[1] - x[2]), x -> 1 / (3.2 + x[0] + x[1]))) {
            for (int budget : new int[] {100, 400}) {
                assertRefuses(onCube(f, 3, 1e-14, 0).maxTrajectories(budget)::build, "program");
                FlowMap map = onCube(f, 3, 1e-14, 0).maxTrajectories(budget).bestEffort(true).build();
                assertThat(map.getRuns(), lessThanOrEqualTo(budget));
                assertThat(worst(map, f, 3, map.getErrors()[0], 0), allOf(greaterThan(0.01), lessThan(2.0)));
            }
        }
    }

    @Test
    public void tooLargeAResultIsRefused() {
        FlowMap wide = FlowMap.builder(x -> Ivp.tabulate(5000, i -> x[0]), vector(0), vector(1), 1e-9, 0).build();
        assertThat(wide.getVariances()[4999], closeTo(1 / 12.0, 1e-12));
        assertRefuses(wide::getCovariance, "past the limit");
        assertRefuses(() -> wide.applyAll(new double[4000][1]), "past the limit");
    }
}
