package org.koopman.ask.internal.jacobian;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.math3.exception.MaxCountExceededException;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.Test;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Systems;

/** What modellers rely on: absent species, conservation, and growth from below the tolerances. */
public class KineticsTest {
    private static final int TRIALS = Integer.getInteger("trials", 60);

    /**
     * Reactions A to B and A + B to C + D, which keep the total. The last species is absent, and would multiply fast
     * if it were not.
     */
    private static Ivp network(Random random) {
        int species = 3 + random.nextInt(12);
        int[][] reactions = Stream.generate(() -> random.ints(4, 0, species).toArray()).limit(2L * species)
                .toArray(int[][]::new);
        double[] rates = random.doubles(reactions.length, -2, 3.5).map(power -> Math.pow(10, power)).toArray();
        double[] start = Ivp.tabulate(species + 1, i -> i == species || i % 3 == 2 ? 0 : random.nextDouble());
        return Ivp.of(10, start, (t, c, v) -> {
            Arrays.fill(v, 0);
            for (int r = 0; r < reactions.length; r++) {
                int[] who = reactions[r];
                double flow = rates[r] * c[who[0]] * (r % 2 == 0 ? 1 : c[who[1]]);
                for (int k = 0; k <= r % 2; k++) {
                    v[who[k]] -= flow;
                    v[who[k + 2]] += flow;
                }
            }
            v[species] = 50 * c[species] * c[0];
            v[0] -= v[species];
        });
    }

    /** DP853's result, or null where a trace has turned negative under it and run away. */
    private static double[] reference(Ivp problem) {
        FirstOrderIntegrator peer = Solvers.dp853(1e-13);
        peer.setMaxEvaluations(3_000_000);
        try {
            return problem.solve(peer);
        } catch (MaxCountExceededException runaway) {
            return null;
        }
    }

    @Test
    public void randomNetworksAreRightKeepTheirTotalAndLeaveAbsentSpeciesAtZero() {
        int runaways = 0;
        int drifts = 0;
        for (int seed = 0; seed < TRIALS; seed++) {
            Ivp problem = network(new Random(seed));
            double[] expected = reference(problem);
            runaways += expected == null ? 1 : 0;
            for (double tolerance : vector(1e-5, 1e-8)) {
                double[] end = problem.solve(Solvers.ask(tolerance));
                if (expected != null) {
                    assertThat("seed " + seed, end, closeToVector(expected, 100 * tolerance));
                }
                assertThat("seed " + seed, end[end.length - 1], is(0.0));
                // Overshoots of zero that are put right add up, at worst to 0.18 tolerances in 2000 networks.
                double drift = Math.abs(StatUtils.sum(end) - StatUtils.sum(problem.start()));
                assertThat("seed " + seed, drift, lessThanOrEqualTo(tolerance / 4));
                drifts += drift > tolerance / 10 ? 1 : 0;
            }
        }
        assertThat("networks with no reference", runaways, lessThanOrEqualTo(TRIALS / 1000));
        assertThat("drifts past a tenth of the tolerance", drifts, lessThanOrEqualTo(TRIALS / 250));
    }

    @Test
    public void theSolvesConserveToRoundOff() {
        assertThat(StatUtils.sum(Systems.ROBERTSON.solve(Solvers.ask(1e-6))), closeTo(1, 1e-12));
    }

    @Test
    public void aTraceBelowTheTolerancesStillTakesOver() {
        Ivp invasion = Ivp.of(100, vector(1e-12, 1), (t, y, v) -> {
            v[0] = y[0] * (1 - y[0]);
            v[1] = -1e6 * y[1];
        });
        assertThat(invasion.solve(Solvers.ask(1e-6)), closeToVector(vector(1, 0), 1e-5));
    }

    @Test
    public void fractionalPowersStartFromZero() {
        Ivp problem = Ivp.of(50, vector(0, 0), (t, c, v) -> {
            v[0] = 1 - 1e3 * Math.sqrt(c[0]);
            v[1] = 1e3 * Math.sqrt(c[0]) - Math.pow(c[1], 1.5);
        });
        double[] end = problem.solve(new AskIntegrator(0, 50, 1e-12, 1e-7));
        assertThat(end[0], closeTo(1e-6, 1e-11));
        assertThat(end[1], closeTo(1, 1e-6));
    }

    /** Newton's iteration converges at once on each side, and must not take that for proof across the jump. */
    @Test
    public void slidingAlongAJumpNeverDriftsAway() {
        for (double tolerance : vector(1e-5, 1e-6, 1e-7, 1e-10)) {
            AskIntegrator integrator = Solvers.ask(tolerance);
            integrator.setMaxEvaluations(50_000);
            new Event((t, y) -> t - 100, Action.STOP).watch(integrator);
            Steps.onEach(integrator, (step, last) -> assertThat(step.getInterpolatedState()[0],
                    closeTo(Math.max(0, 1 - step.getCurrentTime()), 100 * tolerance)));
            assertThrows(MaxCountExceededException.class,
                    () -> Ivp.of(3, vector(1), (t, y, v) -> v[0] = y[0] > 0 ? -1 : 1).solve(integrator));
        }
    }
}
