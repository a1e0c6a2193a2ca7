package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.commons.math3.exception.DimensionMismatchException;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Flow maps over regions of initial states. */
public class FlowMapTest {
    /** The flow is x / (1 + x t). */
    private static final Ivp QUADRATIC = Ivp.of(2, vector(1), (t, y, v) -> v[0] = -y[0] * y[0]);

    @Rule
    public final Timeout timeout = Timeout.seconds(120);

    private static double[] shifted(Ivp problem, double by) {
        return Arrays.stream(problem.start()).map(x -> x + by).toArray();
    }

    private static FlowMap.Builder around(Ivp problem, double radius, double tolerance) {
        return FlowMap.builder(problem.equations(), 0, shifted(problem, -radius), shifted(problem, radius),
                problem.end, tolerance, tolerance);
    }

    /** Random members, of which every fourth is a corner. */
    private static double[][] members(Ivp problem, double radius, int count) {
        Random random = new Random(21);
        double[][] members = new double[count][];
        Arrays.setAll(members, k -> Arrays.stream(problem.start())
                .map(x -> x + radius * (k % 4 == 0 ? 2 * random.nextInt(2) - 1 : 2 * random.nextDouble() - 1))
                .toArray());
        return members;
    }

    private static FlowMap assertAccurate(Ivp problem, double radius, double tolerance) {
        FlowMap map = around(problem, radius, tolerance).build();
        for (double[] member : members(problem, radius, 40)) {
            assertThat(problem.name, map.apply(member), closeToVector(problem.from(member).reference(), tolerance));
        }
        return map;
    }

    @Test
    public void membersMeetTheToleranceOnEveryKindOfSystem() {
        assertAccurate(Systems.COSINE.until(1), 0.2, 1e-12);
        assertAccurate(Systems.PENDULUM.until(-20), 0.1, 1e-9);
        assertAccurate(Systems.LORENZ.until(2), 0.2, 1e-9);
        assertAccurate(Systems.DUFFING.until(10), 0.1, 1e-6);
        assertAccurate(Systems.VAN_DER_POL.until(3), 0.1, 1e-8);
    }

    @Test
    public void seesAnEarlyInputEvenIfTheCenterIsDeafToIt() {
        Ivp pulsed = Ivp.of(30, vector(0), (t, y, v) -> v[0] = y[0] * ((t > 0.5 && t < 1 ? 0.4 : 0) - 0.01));
        FlowMap map = around(pulsed, 0.5, 1e-9).build();
        for (double[] member : members(pulsed, 0.5, 20)) {
            assertThat(map.apply(member), closeToVector(vector(member[0] * Math.exp(0.2 - 0.3)), 1e-9));
        }
    }

    @Test
    public void aSixDimensionalOrbitNeedsOnlyASparseGrid() {
        assertAccurate(Systems.ORBIT, 1e-3, 1e-9);
        int[] trajectories = {0};
        around(Systems.ORBIT, 1e-3, 1e-9).listener((share, count) -> trajectories[0] = count).build();
        assertThat(trajectories[0], lessThan(1500));
    }

    @Test
    public void splitsWhereTheFlowStretches() {
        assertThat(assertAccurate(Systems.PENDULUM.from(0, 1.7).until(8), 0.4, 1e-8).getPieces(), greaterThan(1));
    }

    @Test
    public void mapsManyMembersToTheSameBitsWithNoCall() {
        int[] calls = {0};
        Ivp problem = Systems.PENDULUM.from(0, 1.7).until(8).then((t, y, v) -> calls[0]++);
        FlowMap map = around(problem, 0.4, 1e-6).build();
        calls[0] = 0;
        for (int count : new int[] {0, 5, 3000}) {
            double[][] members = members(problem, 0.4, count);
            assertThat(map.applyAll(members),
                    is(Arrays.stream(members).parallel().map(map::apply).toArray(double[][]::new)));
            assertThat(members, is(members(problem, 0.4, count)));
        }
        assertThat(calls[0], is(0));
    }

    @Test
    public void membersShareTheSamples() {
        int[] calls = {0};
        int[] trajectories = {0};
        around(Systems.PENDULUM.then((t, y, v) -> calls[0]++), 0.05, 1e-9).autonomous(true)
                .listener((share, count) -> trajectories[0] = count).build();
        assertThat(calls[0] / trajectories[0], lessThan(Systems.PENDULUM.calls(Solvers.dp853(1e-9)) / 4));
    }

    @Test
    public void givesTheJacobianAndTheMomentsOfAKnownFlow() {
        for (double upper : vector(1, 100)) {
            FlowMap map = FlowMap.build(QUADRATIC.equations(), 0, vector(0), vector(upper), 1, 1e-11, 1e-11);
            assertThat(map.getJacobian(vector(0.7))[0][0], closeTo(1 / (1.7 * 1.7), 1e-9));
            double log = Math.log1p(upper) / upper;
            assertThat(map.getMean()[0], closeTo(1 - log, 1e-11));
            assertThat(map.getCovariance()[0][0], closeTo(1 / (1 + upper) - log * log, 1e-11));
        }
    }

    @Test
    public void rotatesTheCovarianceOfALinearFlow() {
        FlowMap map = FlowMap.build(Systems.ROTATION.equations(), 0, vector(-3, 0), vector(3, 2), 1, 1e-11, 1e-11);
        double c = Math.cos(1);
        double s = Math.sin(1);
        assertThat(map.getJacobian(vector(1, 1))[0], closeToVector(vector(c, s), 1e-10));
        assertThat(map.getMean(), closeToVector(vector(s, c), 1e-10));
        assertThat(map.getCovariance()[0], closeToVector(vector(3 * c * c + s * s / 3, (1.0 / 3 - 3) * s * c), 1e-10));
    }

    @Test
    public void givesStatesAtRequestedTimesInEitherDirection() {
        for (double end : vector(2, -0.4)) {
            FlowMap map = around(QUADRATIC.until(end), 0.5, 1e-10).times(end / 2, 0, end / 7, end / 2).build();
            assertThat(map.getTime(), is(end));
            for (double t : vector(0, end / 7, end / 2, end)) {
                assertThat(map.at(t).apply(vector(1.2))[0], closeTo(1.2 / (1 + 1.2 * t), 1e-9));
            }
            assertRefuses(() -> map.at(end / 3), "built for");
        }
        assertThat(around(QUADRATIC.until(0), 0.5, 1e-10).build().apply(vector(1.2))[0], closeTo(1.2, 1e-15));
    }

    @Test
    public void axesOfZeroWidthCostNothing() {
        Ivp chain = Systems.pendulumChain(200);
        double[] upper = chain.start();
        int[] trajectories = {0};
        FlowMap point = FlowMap.build(chain.equations(), 0, chain.start(), upper, 5, 1e-9, 1e-9);
        assertThat(point.getMean(), closeToVector(chain.reference(), 1e-9));
        upper[7] += 0.1;
        FlowMap map = FlowMap.builder(chain.equations(), 0, chain.start(), upper, 5, 1e-9, 1e-9)
                .listener((share, count) -> trajectories[0] = count).build();
        assertThat(map.apply(upper), closeToVector(chain.from(upper).reference(), 1e-9));
        assertThat(trajectories[0], lessThan(25));
        assertThat(map.getJacobian(upper)[7][0], is(Double.NaN));
    }

    @Test
    public void refusesStartsOutsideTheRegion() {
        FlowMap map = around(Systems.PENDULUM.until(1), 0.1, 1e-8).build();
        assertRefuses(() -> map.apply(shifted(Systems.PENDULUM, 0.1001)), "outside the region");
        assertRefuses(() -> map.applyAll(new double[][] {Systems.PENDULUM.start(), {Double.NaN, 0.5}}), "NaN");
        assertThrows(DimensionMismatchException.class, () -> map.getJacobian(vector(0)));
    }

    @Test
    public void refusesWhatItCannotResolveAndSaysWhatToReduce() {
        assertRefuses(() -> around(Systems.LORENZ.until(60), 0.1, 1e-9).build(), "round-off", "reduce the time span");
        assertRefuses(() -> around(Systems.LORENZ.until(6), 1, 1e-6).maxTrajectories(3000).build(), "3000 traj");
        Ivp torn = Ivp.of(1, vector(0), (t, y, v) -> v[0] = y[0] > 0.123 ? 1 : -1);
        assertRefuses(() -> around(torn, 1, 1e-8).build(), "near [0.12");
    }

    @Test
    public void refusesBadRequests() {
        FirstOrderDifferentialEquations equations = QUADRATIC.equations();
        assertRefuses(() -> FlowMap.build(equations, 0, vector(1), vector(0), 1, 1e-8, 1e-8), "upper bound");
        assertRefuses(() -> FlowMap.build(equations, 0, vector(0), vector(1), Double.NaN, 1e-8, 1e-8), "final time");
        assertRefuses(() -> FlowMap.build(equations, 0, vector(0), vector(1), 1, 0, 0), "tolerances");
        assertRefuses(() -> around(QUADRATIC, 0.1, 1e-8).times(3), "intermediate time");
        assertRefuses(() -> around(Systems.pendulumChain(200), 0.1, 1e-8).build(), "uncertain axes", "128");
    }

    @Test
    public void theLargestOutputsFitTheHeapOrAreRefusedBeforeTheyFillIt() {
        Ivp wide = Ivp.of(1, Ivp.tabulate(4096, i -> 1), (t, y, v) -> Arrays.setAll(v, i -> -y[i] * y[i]));
        double[] times = Ivp.tabulate(16, k -> (k + 1) / 16.0);
        double[] upper = wide.start();
        upper[5] = 1.5;
        FlowMap map = FlowMap.builder(wide.equations(), 0, wide.start(), upper, 1, 1e-7, 1e-7).times(times).build();
        assertThat(map.at(0.5).apply(upper)[5], closeTo(1.5 / 1.75, 1e-7));
        Arrays.fill(upper, 0, 120, 1.5);
        FlowMap.Builder builder = FlowMap.builder(wide.equations(), 0, wide.start(), upper, 1, 1e-7, 1e-7).times(times);
        assertRefuses(builder::build, "MB to build", "heap");
        assertRefuses(() -> builder.times(Ivp.tabulate(1_000_000, k -> k * 1e-6)), "is 69632, past the limit");
    }

    @Test
    public void reportsProgressUpToOneAndCanBeInterrupted() {
        List<Double> shares = new ArrayList<>();
        FlowMap.Builder builder = around(Systems.PENDULUM.from(0, 1.7).until(8), 0.4, 1e-6);
        builder.listener((share, count) -> shares.add(share)).build();
        assertThat(shares, is(shares.stream().sorted().collect(Collectors.toList())));
        assertThat(shares.get(shares.size() - 1), is(1.0));
        builder.listener((share, count) -> Thread.currentThread().interrupt());
        assertRefuses(builder::build, "interrupted");
        assertThat(Thread.interrupted(), is(true));
    }
}
