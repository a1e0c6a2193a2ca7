package org.koopman.ask.internal.jacobian;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** A Jacobian holds only at the scale, the place and the time at which it was measured. */
public class TrustTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(100);

    private static double[] solve(Ivp problem, double tolerance, int calls) {
        AskIntegrator integrator = Solvers.ask(tolerance);
        integrator.setMaxEvaluations(calls);
        return problem.solve(integrator);
    }

    @Test
    public void aGasBubbleReboundsFromEveryCollapse() {
        for (double radius = 3; radius < 8; radius += 0.02) {
            Ivp bubble = Ivp.of(2.5 * radius, vector(radius, 0), (t, y, v) -> {
                double pressure = (1 - 0.03 * y[1]) / Math.pow(y[0], 3) - 1;
                v[0] = y[1];
                v[1] = (pressure - y[1] * (1.5 * y[1] + 0.03 / y[0])) / y[0];
            });
            assertThat("from " + radius, solve(bubble, 1e-3, 20_000)[0],
                    closeTo(bubble.solve(Solvers.dp853(1e-10))[0], 0.5));
        }
    }

    @Test
    public void aFractionIsRightBesideAMassOfAnySize() {
        for (double mass = 1; mass < 1e50; mass *= 1e7) {
            double unit = mass;
            Ivp star = Ivp.of(5, vector(0.9, mass), (t, y, v) -> {
                v[0] = 1e7 * (y[1] / unit / 4 - y[0] * y[0]);
                v[1] = -0.1 * y[1];
            });
            assertThat(solve(star, 1e-6, 2000)[0], closeTo(Math.exp(-0.25) / 2, 1e-5));
        }
    }

    @Test
    public void aLaserFiresOnceItsPumpHasPassedTheThreshold() {
        Ivp laser = Ivp.of(60, vector(0.1, 0, 0), (t, y, v) -> {
            v[0] = 20 * y[0] * (y[1] - 1 - y[0]);
            v[1] = (3 - y[1]) / 8;
            v[2] = 2e3 * (y[0] - y[2]);
        });
        for (double tolerance = 1e-3; tolerance > 1e-11; tolerance /= 10) {
            assertThat(solve(laser, tolerance, 50_000)[0], closeTo(2, 0.01));
        }
    }

    @Test
    public void anOscillationThatGrowsFromASeedKeepsItsPhase() {
        Ivp seed = Ivp.of(70, vector(1e-9, 0, 1), (t, y, v) -> {
            double gain = 0.4 - y[0] * y[0] - y[1] * y[1];
            v[0] = gain * y[0] - y[1];
            v[1] = gain * y[1] + y[0];
            v[2] = 400 * (y[0] - y[2]);
        });
        double radius = Math.sqrt(0.4 / (1 + 0.4e18 * Math.exp(-56)));
        for (double tolerance : vector(1e-7, 1e-10)) {
            assertThat(Arrays.copyOf(solve(seed, tolerance, 50_000), 2),
                    closeToVector(vector(radius * Math.cos(70), radius * Math.sin(70)), 100 * tolerance));
        }
    }

    @Test
    public void aFastComponentMayRestAtZeroByCancellation() {
        Ivp rod = Ivp.of(8, new double[5], (t, y, v) -> Arrays.setAll(v, i -> 1e6
                * ((i == 0 ? Math.sin(t) : y[i - 1]) - y[i] + ((i == 4 ? -Math.sin(t) : y[i + 1]) - y[i]))));
        assertThat(solve(rod, 1e-10, 4000), closeToVector(Ivp.tabulate(5, i -> (2 - i) / 3.0 * Math.sin(8)), 1e-6));
    }

    @Test
    public void aFastDirectionMayTurn() {
        for (double gain : vector(1e3, 1e5)) {
            Ivp ring = Ivp.of(7, vector(0, 1), (t, y, v) -> {
                double inward = gain * (Math.hypot(y[0], y[1]) - 1);
                v[0] = y[1] - inward * y[0];
                v[1] = -y[0] - inward * y[1];
            });
            assertThat(solve(ring, 1e-6, 30_000), closeToVector(vector(Math.sin(7), Math.cos(7)), 1e-4));
        }
    }

    /** It first falls far below the tolerance, in stiff steps or in plain ones, and then has ample time to rise. */
    @Test
    public void aPopulationRecoversFromAnyDepth() {
        Random random = new Random(4);
        for (int trial = 0; trial < Integer.getInteger("trials", 300); trial++) {
            double rate = Math.pow(10, 0.5 + 1.7 * random.nextDouble());
            double turn = 0.3 + 2 * random.nextDouble();
            double seed = Math.pow(10, -1 - 8 * random.nextDouble());
            double end = 3 * turn + 1 + 2 * (10 - Math.log(seed)) / rate;
            Ivp population = Ivp.of(end, vector(seed, 0), (t, y, v) -> {
                v[0] = rate * y[0] * (Math.tanh(3 * (t - turn)) - y[0]);
                v[1] = y[0] - y[1];
            });
            assertThat("trial " + trial, solve(population, Math.pow(10, -3 - 6 * random.nextDouble()), 20_000)[0],
                    closeTo(1, 0.02));
        }
    }

    @Test
    public void aHubIsNoDenseRow() {
        int size = 3000;
        Random random = new Random(6);
        int[] neighbor = IntStream.range(0, size).map(i -> i % 40 == 0 ? 0 : random.nextInt(i)).toArray();
        double[] rates = random.doubles(size, 0, 4).map(digits -> Math.pow(10, digits)).toArray();
        Ivp network = Ivp.of(10, random.doubles(size).toArray(), (t, y, v) -> {
            Arrays.setAll(v, i -> y[i] * (1 - y[i]));
            for (int i = 1; i < size; i++) {
                v[i] += rates[i] * (y[neighbor[i]] - y[i]);
                v[neighbor[i]] += rates[i] * (y[i] - y[neighbor[i]]);
            }
        });
        assertThat(solve(network, 1e-5, 8000), closeToVector(Ivp.tabulate(size, i -> 1), 1e-3));
    }

    @Test
    public void sinksAndDryFrictionCostAboutWhatTheyDoUnderDp853() {
        Ivp sinks = Ivp.of(15, new double[16], (t, y, v) -> Arrays.setAll(v, i -> (i == 0 ? 1 : y[i - 1]) - 2 * y[i]
                + y[Math.min(15, i + 1)] - 0.4 * Math.pow(Math.max(y[i], 0), 0.65)));
        assertThat(solve(sinks, 1e-8, 3 * sinks.calls(Solvers.dp853(1e-8))),
                closeToVector(sinks.solve(Solvers.dp853(1e-11)), 1e-6));
        // Each swing loses 0.4 of its amplitude, and the fourth ends at a point that friction holds.
        Ivp block = Systems.ROTATION.from(1.7, 0).until(16).then((t, y, v) -> v[1] -= 0.2 * Math.signum(y[1]));
        assertThat(solve(block, 1e-5, 3 * block.calls(Solvers.dp853(1e-5))), closeToVector(vector(0.1, 0), 0.01));
    }
}
