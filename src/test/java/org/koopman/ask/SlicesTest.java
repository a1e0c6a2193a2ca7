package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.junit.Test;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Ode;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Systems;

/** What handlers see of a long step, which they are shown in slices, and what they may do between two of them. */
public class SlicesTest {
    /** The largest distance between the solution and straight lines through the ends of the steps. */
    private static double chartError(Ivp problem, FirstOrderIntegrator integrator) {
        double[] worst = {0};
        Steps.onEach(integrator, (step, last) -> {
            double[][] states = new double[3][];
            for (int k = 0; k < 3; k++) {
                step.setInterpolatedTime((k * step.getCurrentTime() + (2 - k) * step.getPreviousTime()) / 2);
                states[k] = step.getInterpolatedState().clone();
            }
            worst[0] = Math.max(worst[0], Math.abs((states[0][0] + states[2][0]) / 2 - states[1][0]));
        });
        problem.solve(integrator);
        return worst[0];
    }

    @Test
    public void aChartOfStraightLinesHasAtLeastHalfThePointsOfDp853() {
        for (Ivp problem : Arrays.asList(Systems.LORENZ, Systems.LOTKA_VOLTERRA, Systems.PENDULUM, Systems.EPIDEMIC)) {
            assertThat(problem.name, 2 * Steps.lengths(problem, Solvers.ask(1e-8)).size(),
                    greaterThanOrEqualTo(Steps.lengths(problem, Solvers.dp853(1e-8)).size()));
            // Lines of twice the length lie four times as far off.
            assertThat(problem.name, chartError(problem, Solvers.ask(1e-8)),
                    lessThan(4 * chartError(problem, Solvers.dp853(1e-8))));
        }
    }

    @Test
    public void aStoredModelCostsNoCall() {
        AskIntegrator integrator = Solvers.ask(1e-8);
        Systems.DUFFING.trace(integrator);
        assertThat(integrator.getEvaluations(), is(Systems.DUFFING.calls(Solvers.ask(1e-8))));
    }

    private static Ivp room(double[] heat) {
        return Ivp.of(200, vector(0), (t, y, v) -> v[0] = heat[0] - y[0] / 30);
    }

    private static double warmth(double since) {
        return -30 * Math.expm1((since - 200) / 30);
    }

    @Test
    public void aSwitchThatAStepHandlerSetsActsAtOnce() {
        double[] heat = {0, Double.NaN};
        AskIntegrator integrator = new AskIntegrator(0, 10, 1e-9, 1e-9);
        Steps.onEach(integrator, (step, last) -> {
            if (heat[0] == 0 && step.getCurrentTime() > 150) {
                heat[0] = 1;
                heat[1] = step.getCurrentTime();
            }
        });
        assertThat(room(heat).solve(integrator)[0], closeTo(warmth(heat[1]), 1e-6));
    }

    @Test
    public void soDoesOneUnderHipparchus() {
        double[] heat = {0, Double.NaN};
        org.koopman.ask.hipparchus.AskIntegrator integrator =
                new org.koopman.ask.hipparchus.AskIntegrator(0, 10, 1e-9, 1e-9);
        integrator.addStepHandler(step -> {
            if (heat[0] == 0 && step.getCurrentState().getTime() > 150) {
                heat[0] = 1;
                heat[1] = step.getCurrentState().getTime();
            }
        });
        assertThat(Ode.solve(room(heat), integrator).getPrimaryState()[0], closeTo(warmth(heat[1]), 1e-6));
    }

    @Test
    public void anAmountIsNotNegativeAtTheEndOfASliceOrAtAnEvent() {
        Ivp clearance = Ivp.of(40, vector(10, 0), (t, y, v) -> {
            v[0] = -y[0] / (1e-4 + Math.abs(y[0]));
            v[1] = Math.cos(t) - y[1];
        });
        for (double tolerance : vector(1e-3, 1e-4, 1e-6)) {
            AskIntegrator integrator = Solvers.ask(tolerance);
            List<Double> seen = new ArrayList<>();
            new Event((t, y) -> Math.cos(3 * t), Action.CONTINUE, y -> seen.add(y[0])).watch(integrator);
            Steps.onEach(integrator, (step, last) -> {
                step.setInterpolatedTime(step.getCurrentTime());
                seen.add(step.getInterpolatedState()[0]);
            });
            clearance.solve(integrator);
            assertThat(seen.size(), greaterThan(38));
            assertThat(seen, everyItem(greaterThanOrEqualTo(0.0)));
        }
    }

    @Test
    public void anInputMaySwitchAtTheEndOfTheLastSlice() {
        Random random = new Random(3);
        for (int trial = 0; trial < 200; trial++) {
            double rate = Math.pow(10, 4 * random.nextDouble() - 1);
            double period = 5 + random.nextInt(40);
            Ivp dosed = Ivp.of(4 * period, vector(0, 0), (t, y, v) -> {
                v[0] = rate * (y[1] - y[0]);
                v[1] = (t % period < 2 ? 100 : 0) - y[1] / 10;
            });
            double left = -1000 * Math.expm1(-0.2) * Math.exp((2 - period) / 10) * Math.expm1(-0.4 * period)
                    / Math.expm1(-period / 10);
            double tolerance = Math.pow(10, -5 - trial % 6);
            AskIntegrator integrator = new AskIntegrator(0, rate < 10 ? 5 : period, 1e-10, tolerance);
            Steps.onEach(integrator, (step, last) -> { });
            assertThat("trial " + trial, dosed.solve(integrator)[1], closeTo(left, 1e-2 * left));
        }
    }

    @Test
    public void aBallThatBouncesFromJustBelowTheFloorLandsOnTime() {
        Random random = new Random(4);
        for (int trial = 0; trial < 50; trial++) {
            double fall = 0.5 + 2 * random.nextDouble();
            AskIntegrator integrator = Solvers.ask(1e-6);
            // Commons Math expects the function to change its sign at each event.
            double[] sign = {1};
            Event floor = new Event((t, y) -> sign[0] * y[0], Action.RESET_STATE, y -> {
                y[1] *= -0.7;
                sign[0] = -sign[0];
            });
            integrator.addEventHandler(floor, 0.05, 1e-12, 200);
            Ivp.of(5 * fall, vector(5 * fall * fall, 0), (t, y, v) -> {
                v[0] = y[1];
                v[1] = -10;
            }).solve(integrator);
            for (int k = 0; k < 6; k++) {
                assertThat(floor.times.get(k), closeTo(fall * (1 + 14 * (1 - Math.pow(0.7, k)) / 3), 1e-9));
            }
        }
    }

    @Test
    public void noSliceIsTooShortForTheSearchOfACoarseHandler() {
        for (double time = 5; time < 15; time += 0.25) {
            double due = time;
            AskIntegrator integrator = Solvers.ask(1e-7);
            Event alarm = new Event((t, y) -> t - due, Action.CONTINUE);
            integrator.addEventHandler(alarm, 10, 1, 100);
            Ivp.of(20, vector(0), (t, y, v) -> v[0] = 1).solve(integrator);
            assertThat(alarm.times, contains(closeTo(due, 1e-9)));
        }
    }

    @Test
    public void aStiffRunFindsCloseRoots() {
        Ivp follower = Ivp.of(60, vector(0), (t, y, v) -> v[0] = 1e3 * (Math.sin(t) - y[0]));
        AskIntegrator integrator = Solvers.ask(1e-6);
        Event grazes = new Event((t, y) -> y[0] - 0.999, Action.CONTINUE).watch(integrator);
        follower.solve(integrator);
        assertThat(grazes.times.size(), is(20));
    }

    @Test
    public void aFarFinalTimeHidesNoPulseAndNoEvent() {
        Ivp dosed = Ivp.of(1e9, vector(1, 0), (t, y, v) -> {
            v[0] = 1e3 * (1 - y[0]);
            v[1] = t > 20 && t < 23 ? y[0] : 0;
        });
        AskIntegrator integrator = Solvers.ask(1e-7);
        Event full = new Event((t, y) -> y[1] - 2, Action.STOP).watch(integrator);
        dosed.solve(integrator);
        assertThat(full.times, contains(closeTo(22, 1e-4)));
    }

    @Test
    public void aReusedIntegratorFiresAnEventWhereTheLastRunDid() {
        AskIntegrator integrator = Solvers.ask(1e-8);
        new Event((t, y) -> t - 5, Action.RESET_STATE, y -> y[0] += 1).watch(integrator);
        Ivp decay = Ivp.of(8, vector(1), (t, y, v) -> v[0] = -0.3 * y[0]);
        double[] first = decay.solve(integrator);
        assertThat(first[0], closeTo(Math.exp(-2.4) + Math.exp(-0.9), 1e-7));
        assertThat(decay.solve(integrator), is(first));
    }
}
