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

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Storage;

/** Maps of normal inputs whose outputs have kinks, jumps or steep fronts that few members reach. */
public class TailsTest {
    private static final NormalDistribution NORMAL = new NormalDistribution();

    @Rule
    public final Timeout timeout = Timeout.seconds(120);

    static FlowMap.Builder standard(ToDoubleFunction<double[]> f, int inputs, double absolute, double relative) {
        return FlowMap.gaussianBuilder(z -> vector(f.applyAsDouble(z)), new double[inputs],
                MatrixUtils.createRealIdentityMatrix(inputs).getData(), absolute, relative);
    }

    /** The root mean square error, by the midpoint rule along a unit vector and random draws across it. */
    private static double error(FlowMap map, ToDoubleFunction<double[]> f, double... direction) {
        Random random = new Random(1);
        double squares = 0;
        for (double t = -6.999; t < 7; t += 0.002) {
            double[] z = Ivp.tabulate(direction.length, i -> Math.max(-3.5, Math.min(3.5, random.nextGaussian())));
            Vectors.addScaled(t - Vectors.dot(z, direction, 0, z.length), direction, z, 0, z.length);
            if (Vectors.normMax(z) < 8) {
                squares += 0.002 * NORMAL.density(t) * Math.pow(map.apply(z)[0] - f.applyAsDouble(z), 2);
            }
        }
        return Math.sqrt(squares);
    }

    private static FlowMap assertHonest(ToDoubleFunction<double[]> f, double tolerance, double... direction) {
        FlowMap map = standard(f, direction.length, tolerance, 0).build();
        double error = error(map, f, direction);
        assertThat(error, lessThan(tolerance));
        assertThat(map.getErrors()[0], allOf(greaterThan(error / 3 - tolerance / 20), lessThan(tolerance)));
        return map;
    }

    @Test
    public void aKinkInAnyOneInputIsResolvedAtAnyDepth() {
        Random random = new Random(4);
        for (int trial = 0; trial < 25; trial++) {
            double[] direction = new double[1 + random.nextInt(5)];
            direction[random.nextInt(direction.length)] = random.nextBoolean() ? 1 : -1;
            double depth = 5.5 * random.nextDouble();
            FlowMap map = assertHonest(z -> Math.exp(Arrays.stream(z).sum() / 20)
                    + Math.max(0, Vectors.dot(z, direction, 0, z.length) - depth),
                    Math.pow(10, -2 - 4 * random.nextDouble()), direction);
            assertThat("trial " + trial, map.getRuns(), lessThan(2500));
        }
    }

    @Test
    public void aKinkAcrossInputsIsResolvedOrRefusedWithItsPlace() {
        assertHonest(z -> Math.max(-3, 0.6 * z[0] - 0.8 * z[1]), 2e-3, 0.6, -0.8);
        assertHonest(z -> z[0] + Math.max(0, 0.6 * z[0] - 0.8 * z[1] - 4), 2e-4, 0.6, -0.8);
        assertRefuses(standard(z -> Math.min(8.5, Arrays.stream(z).sum()), 8, 1e-4, 0).maxTrajectories(3000)::build,
                "3000 trajectories near [", "along input");
    }

    @Test
    public void aSteepFrontBuildsInPieces() {
        assertThat(assertHonest(z -> Math.tanh(4 * (z[1] - 2.5)) + z[0], 1e-5, 0, 1).getPieces(), greaterThan(1));
        assertHonest(z -> 1 / (1 + Math.exp(6 - 2.4 * z[0] - 3.2 * z[1])), 2e-3, 0.6, 0.8);
    }

    @Test
    public void aJumpOrAPoleIsNamedUnlessItIsTooRareToMatter() {
        for (double depth : vector(-1.5, 2.75, -4.25)) {
            assertRefuses(standard(z -> z[0] + z[2] + (z[1] > depth ? 2 : 0), 3, 1e-4, 0)::build, "jumps by 2.0",
                    "as input 1 passes " + depth);
        }
        assertHonest(z -> z[0] + (z[0] > 5.2 ? 1 : 0), 1e-2, 1);
        assertRefuses(standard(z -> 1 / (4.1 + z[0]), 1, 1e-4, 0)::build, "near [-4.", "pole");
    }

    @Test
    public void theInputOfAJumpIsNamedWhereInputsAreCorrelated() {
        assertRefuses(FlowMap.gaussianBuilder(x -> vector(x[1] < 4 ? 0 : x[0]), vector(5, 10),
                new double[][] {{1, 1.8}, {1.8, 4}}, 1e-5, 0)::build, "as input 1 passes 4.0");
    }

    @Test
    public void momentsAndIndicesHoldAcrossTheCuts() {
        FlowMap map = standard(z -> Math.max(-1, z[0]) * Math.min(2, z[1] + 1.5), 3, 1e-8, 0).build();
        // The means and the mean squares of the two factors.
        double[] means = {NORMAL.density(1) - NORMAL.cumulativeProbability(-1),
            1.5 - NORMAL.density(0.5) + 0.5 * NORMAL.cumulativeProbability(-0.5)};
        double[] squares = {1 - NORMAL.density(1),
            3.25 + 0.75 * NORMAL.cumulativeProbability(-0.5) - 3.5 * NORMAL.density(0.5)};
        double mean = means[0] * means[1];
        double variance = squares[0] * squares[1] - mean * mean;
        double[] alone = Ivp.tabulate(2, k -> (squares[k] * means[1 - k] * means[1 - k] - mean * mean) / variance);
        assertThat(map.getPieces(), greaterThan(3));
        assertThat(map.getMean()[0], closeTo(mean, 1e-8));
        assertThat(map.getVariances()[0], closeTo(variance, 1e-8));
        assertThat(map.getSobolIndices()[0], closeToVector(vector(alone[0], alone[1], 0), 1e-8));
        assertThat(map.getTotalSobolIndices()[0], closeToVector(vector(1 - alone[1], 1 - alone[0], 0), 1e-8));
        assertThat(map.getJacobian(vector(2, -1, 0))[0], closeToVector(vector(0.5, 2, 0), 1e-6));
    }

    @Test
    public void indicesHoldWhereTheCutsOfNeighborsDiffer() {
        // The output is a function of u = 0.6 z0 + 0.8 z1, and its mean over one input is again an error function.
        FlowMap map = standard(z -> NORMAL.cumulativeProbability(3 * (0.6 * z[0] + 0.8 * z[1])), 2, 1e-4, 0).build();
        double whole = Math.asin(0.9);
        assertThat(map.getPieces(), greaterThan(3));
        assertThat(map.getSobolIndices()[0],
                closeToVector(vector(Math.asin(0.9 * 0.36) / whole, Math.asin(0.9 * 0.64) / whole), 2e-4));
    }

    @Test
    public void anOutputThatIsNearlyAlwaysZeroHasARelativeTolerance() {
        ToDoubleFunction<double[]> spill = z -> Math.max(0, z[1] - 3.2) * Math.exp(z[0] / 5);
        // The root mean square of the spill is 0.0099.
        assertThat(error(standard(spill, 2, 0, 1e-3).build(), spill, 0, 1), lessThan(1e-5));
    }

    @Test
    public void onlyAFarTestMayFail() {
        FlowMap map = standard(z -> z[0] + Math.sqrt(4.2 + z[1]) / 1e6, 2, 1e-6, 0).build();
        assertThat(map.getMean()[0], closeTo(2e-6, 1e-7));
        assertRefuses(standard(z -> z[0] + Math.sqrt(3.2 + z[1]) / 1e6, 2, 1e-6, 0)::build, "NaN");
    }

    @Test
    public void aBestEffortKeepsItsBudgetAndCountsTheTails() {
        ToDoubleFunction<double[]> f = z -> Math.max(-2.2, 0.6 * z[0] + 0.8 * z[1]);
        for (int budget : new int[] {150, 400, 3000}) {
            FlowMap map = standard(f, 2, 1e-9, 0).maxTrajectories(budget).bestEffort(true).build();
            assertThat(map.getRuns(), lessThanOrEqualTo(budget));
            assertThat(error(map, f, 0.6, 0.8) / map.getErrors()[0], allOf(greaterThan(0.2), lessThan(2.0)));
        }
        assertThat(standard(f, 2, 1e-9, 0).maxTrajectories(50).bestEffort(true).build().getRuns(), lessThan(51));
    }

    @Test
    public void aMapInPiecesIsTheSameOnThreadsAndReportsUpToOne() throws IOException {
        List<Double> shares = new ArrayList<>();
        FlowMap.Builder builder = standard(z -> Math.abs(z[0] - 2) + Math.tanh(3 * z[1]), 2, 1e-3, 0);
        FlowMap map = builder.listener((share, runs) -> shares.add(share)).build();
        assertThat(shares, is(shares.stream().sorted().collect(Collectors.toList())));
        assertThat(shares.get(shares.size() - 1), is(1.0));
        assertThat(Storage.write(builder.executor(job -> new Thread(job).start()).build()), is(Storage.write(map)));
        Random random = new Random(6);
        double[][] members = new double[2000][];
        Arrays.setAll(members, k -> random.doubles(2, -5, 5).toArray());
        assertThat(map.applyAll(members), is(Arrays.stream(members).map(map::apply).toArray(double[][]::new)));
    }
}
