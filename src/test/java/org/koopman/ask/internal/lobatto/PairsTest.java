package org.koopman.ask.internal.lobatto;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.Test;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Secondary;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Rows that say "this is the derivative of that" are found, save calls, and are dropped when they stop holding. */
public class PairsTest {
    private static long pairs(Ivp problem) {
        AskIntegrator integrator = Solvers.ask(1e-10, AskIntegrator.Neighborhoods.TUBE);
        assertThat(problem.name, problem.solve(integrator), closeToVector(problem.reference(), 1e-6));
        return integrator.getStatistics().getPairs();
    }

    /** The same problem with component i in place order[i], and multiplied by a factor. */
    private static Ivp rearranged(Ivp problem, int[] order, double[] factors) {
        int n = order.length;
        double[] start = new double[n];
        IntStream.range(0, n).forEach(i -> start[order[i]] = factors[i] * problem.start()[i]);
        return Ivp.of(problem.end, start, (t, y, v) -> {
            double[] rate = new double[n];
            problem.rhs.apply(t, Ivp.tabulate(n, i -> y[order[i]] / factors[i]), rate);
            IntStream.range(0, n).forEach(i -> v[order[i]] = factors[i] * rate[i]);
        });
    }

    @Test
    public void areFoundInAnyOrderEvenFromRest() {
        Random random = new Random(4);
        for (Ivp problem : Arrays.asList(Systems.ORBIT, Systems.PLEIADES, Systems.pendulumChain(40))) {
            List<Integer> order = IntStream.range(0, problem.dimension()).boxed().collect(Collectors.toList());
            for (int trial = 0; trial < 5; trial++) {
                Collections.shuffle(order, random);
                assertThat(pairs(rearranged(problem, order.stream().mapToInt(i -> i).toArray(),
                        Ivp.tabulate(order.size(), i -> 1))), is(order.size() / 2L));
            }
        }
        assertThat(pairs(Systems.DUFFING), is(1L));
        assertThat(pairs(Systems.LOTKA_VOLTERRA), is(0L));
    }

    @Test
    public void saveCallsAndError() {
        Ivp orbit = Systems.ORBIT.until(60);
        double[] halves = vector(1, 1, 1, 0.5, 0.5, 0.5);
        Ivp hidden = rearranged(orbit, IntStream.range(0, 6).toArray(), halves);
        assertThat(pairs(hidden), is(0L));
        assertThat((double) orbit.calls(Solvers.ask(1e-6)), lessThan(0.85 * hidden.calls(Solvers.ask(1e-6))));
        assertThat((double) orbit.calls(Solvers.ask(1e-6)), lessThan(0.7 * orbit.calls(Solvers.dp853(1e-6))));
    }

    @Test
    public void aPairThatStopsHoldingGivesNoWrongAnswer() {
        Random random = new Random(8);
        double ours = 0;
        double peer = 0;
        for (int trial = 0; trial < 60; trial++) {
            double onset = 0.5 + 5 * random.nextDouble();
            double wind = Math.pow(10, -7 * random.nextDouble());
            double clip = 0.6 + 0.3 * random.nextDouble();
            Ivp problem = trial % 2 == 0
                    ? Systems.ORBIT.then((t, y, v) -> v[0] += wind * Math.max(0, t - onset))
                    : Systems.ORBIT.then((t, y, v) -> v[0] = Math.max(-clip, v[0]));
            AskIntegrator integrator = Solvers.ask(1e-10);
            integrator.setExecutor(trial % 3 == 0 ? Runnable::run : null);
            double[] exact = problem.reference();
            ours = Math.max(ours, Near.distance(problem.solve(integrator), exact));
            peer = Math.max(peer, Near.distance(problem.solve(Solvers.dp853(1e-10)), exact));
        }
        // A kink costs either method hundreds of tolerances, by where in a step it falls.
        assertThat(ours, lessThan(Math.min(peer, 1e-7)));
    }

    @Test
    public void aParameterMayBreakAPairBetweenCalls() {
        AskIntegrator integrator = Solvers.ask(1e-10);
        double[] y = Systems.ORBIT.until(3).solve(integrator);
        Ivp geared = Systems.ORBIT.then((t, x, v) -> v[1] *= 1 + 1e-6).from(y.clone()).until(3);
        integrator.integrate(geared.equations(), 3, y, 6, y);
        assertThat(y, closeToVector(geared.reference(), 1e-9));
        assertThat(integrator.getStatistics().getPairs(), is(2L));
    }

    @Test
    public void secondaryEquationsAndThreadsHaveThemToo() {
        AskIntegrator integrator = Solvers.ask(1e-10);
        Secondary variation = (t, y, z, zDot) -> {
            zDot[0] = z[1];
            zDot[1] = -Math.cos(y[0]) * z[0];
        };
        assertThat(variation.solve(integrator, Systems.PENDULUM, 1, 0),
                closeToVector(variation.solve(Solvers.reference(), Systems.PENDULUM, 1, 0), 1e-8));
        assertThat(integrator.getStatistics().getPairs(), is(2L));
        integrator.setExecutor(Runnable::run);
        assertThat(Systems.ORBIT.solve(integrator), closeToVector(Systems.ORBIT.reference(), 1e-8));
        assertThat(integrator.getStatistics().getPairs(), is(3L));
    }

    @Test
    public void aRoundOrbitDriftsNoFartherThanUnderDp853() {
        Ivp round = Systems.KEPLER.from(1, 0, 0, 1).until(200);
        double[] right = vector(Math.cos(200), Math.sin(200), -Math.sin(200), Math.cos(200));
        for (double tolerance = 1e-6; tolerance > 1e-12; tolerance /= 10) {
            assertThat(Near.distance(round.solve(Solvers.ask(tolerance)), right),
                    lessThan(3 * Near.distance(round.solve(Solvers.dp853(tolerance)), right)));
        }
    }
}
