package org.koopman.ask.internal.peer;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.AskIntegrator.Neighborhoods;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;

/** Whatever DP853 would see of an input or an event, we see too: in every kind of step, and in every call. */
public class WatchTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    private static double[] inCalls(Ivp problem, FirstOrderIntegrator integrator, double... ends) {
        double[] y = problem.start();
        for (int k = 0; k < ends.length; k++) {
            integrator.integrate(problem.equations(), k == 0 ? 0 : ends[k - 1], y, ends[k], y);
        }
        return y;
    }

    private static double pulse(double t, double from, double width) {
        return t >= from && t < from + width ? 1 / width : 0;
    }

    /** The first component follows the second at once, and the second sums an input. */
    private static Ivp stiff(double end, DoubleUnaryOperator input) {
        return Ivp.of(end, vector(1, 0), (t, y, v) -> {
            v[0] = 1e5 * (y[1] - y[0]);
            v[1] = input.applyAsDouble(t);
        });
    }

    @Test
    public void aCallThatCarriesOnStartsAsWatchfullyAsTheFirst() {
        Ivp dosed = Ivp.of(48, vector(1), (t, y, v) -> v[0] = pulse(t, 24.3, 0.3) - 0.02 * y[0]);
        double right = Math.exp(-0.96) + (Math.exp(-0.468) - Math.exp(-0.474)) / 0.006;
        for (Neighborhoods kind : Arrays.asList(Neighborhoods.AUTOMATIC, Neighborhoods.TUBE)) {
            assertThat(inCalls(dosed, Solvers.ask(1e-8, kind), 24, 48)[0], closeTo(right, 1e-6));
        }
    }

    @Test
    public void whileDp853GrowsItsStepsAnInputOfTwoThirdsOfItsLagIsSeen() {
        for (double lag = 0.3; lag < 3; lag *= 1.05) {
            double from = lag;
            Ivp dosed = Ivp.of(100, vector(1), (t, y, v) -> v[0] = 1e-3 + pulse(t, from, 2 * from / 3));
            assertThat(dosed.solve(Solvers.ask(1e-8))[0], closeTo(2.1, 1e-5));
        }
    }

    @Test
    public void aCallFromNearlyARestStartsAsCautiouslyAsOneFromARest() {
        for (double lag = 1e-4; lag < 1; lag *= 3) {
            double from = lag;
            Ivp dosed = Ivp.of(100, vector(1), (t, y, v) -> v[0] = 1e-15 + pulse(t, from, from));
            assertThat(dosed.solve(Solvers.ask(1e-8))[0], closeTo(2, 1e-5));
        }
    }

    /** At this tolerance the fast mode holds DP853 to steps near 0.03, far below the 0.2 that is stable. */
    @Test
    public void aFastModeNarrowsTheGapsEvenWhereDp853IsStable() {
        for (int k = 0; k < 40; k++) {
            double from = 1.5 + 0.013 * k;
            Ivp followed = Ivp.of(3, vector(0, 0, 0), (t, y, v) -> {
                v[0] = Math.cos(t);
                v[1] = 30 * (y[0] - y[1]);
                v[2] = pulse(t, from, 0.025);
            });
            assertThat(followed.solve(Solvers.ask(1e-11))[2], closeTo(1, 1e-6));
        }
    }

    @Test
    public void aPulseThatARejectedStepHasMetIsNotLost() {
        Random random = new Random(3);
        int met = 0;
        for (int k = 0; k < 400; k++) {
            double from = 10 + 80 * random.nextDouble();
            double jump = from + 5 * random.nextDouble();
            boolean[] inside = {false};
            Ivp dosed = Ivp.of(100, vector(1, 0, 0, 0), (t, y, v) -> {
                Arrays.fill(v, 0);
                v[0] = 1e-3;
                v[1] = pulse(t, from, 0.5);
                v[2] = t > jump ? 0.1 : 0;
                inside[0] |= v[1] > 0;
            });
            double dose = dosed.solve(Solvers.ask(1e-8))[1];
            met += inside[0] ? 1 : 0;
            assertThat("pulse at " + from, dose, closeTo(inside[0] ? 1 : 0, 1e-5));
        }
        assertThat(met, greaterThan(40));
    }

    @Test
    public void anExemptSumOfAnInputIsFollowedWhileTheRestLiesBelowItsTolerance() {
        Ivp seeded = Ivp.of(60, vector(1e-9, 0, 0.5), (t, y, v) -> {
            v[0] = 0.2 * y[0] - y[1];
            v[1] = 0.2 * y[1] + y[0];
            v[2] = -0.2 * Math.sin(0.2 * t);
        });
        AskIntegrator integrator = new AskIntegrator(0, 1e9, vector(1e-6, 1e-6, 1e30), vector(1e-6, 1e-6, 1e-6));
        assertThat(seeded.solve(integrator)[2], closeTo(Math.cos(12) - 0.5, 1e-4));
    }

    @Test
    public void aLongQuietCallDoesNotWidenTheGapsOfTheNext() {
        assertThat(inCalls(stiff(0, t -> pulse(t, 10_013, 1)), Solvers.ask(1e-6), 1e4, 10_024)[0], closeTo(1, 1e-4));
    }

    @Test
    public void aClockInTheStateSwitchesAnInputOfAStiffSystem() {
        Ivp clocked = Ivp.of(100, vector(1, 0, 0), (t, y, v) -> {
            v[0] = 1e5 * (y[1] - y[0]);
            v[1] = pulse(y[2], 61.3, 1.1);
            v[2] = 1;
        });
        assertThat(clocked.solve(Solvers.ask(1e-7))[0], closeTo(1, 1e-5));
    }

    @Test
    public void aFirstStimulusAtARoundTimeRevealsTheTrain() {
        assertThat(stiff(10_000, t -> pulse(t % 1000, 50, 1)).solve(Solvers.ask(1e-6))[0], closeTo(10, 1e-3));
    }

    @Test
    public void aBoxDoesNotJumpOverPulsesOnceTheirEdgesHaveBeenMet() {
        Ivp chopped = Ivp.of(60, vector(0, 0), (t, y, v) -> {
            v[0] = (t % 1 > 0.05 && t % 1 < 0.2 ? 1 : 0) - y[0] / 200;
            v[1] = (y[0] - y[1]) / 100;
        });
        assertThat(chopped.solve(Solvers.ask(1e-8)),
                closeToVector(chopped.solve(new DormandPrince853Integrator(0, 0.05, 1e-12, 1e-12)), 1e-6));
    }

    @Test
    public void longStiffStepsHideNoEvents() {
        for (AskIntegrator integrator : Arrays.asList(Solvers.ask(1e-6), Solvers.autonomous(1e-6))) {
            Event ticks = new Event((t, y) -> Math.cos(Math.PI * t), Action.CONTINUE).watch(integrator);
            stiff(40, t -> 0).solve(integrator);
            assertThat(ticks.times.size(), is(40));
        }
    }

    @Test
    public void anEventAtAKinkIsNotLostInAStepShorterThanItsConvergence() {
        Ivp drying = Ivp.of(2, vector(1), (t, y, v) -> v[0] = y[0] < 0.05 ? 0 : -0.5 / y[0]);
        for (int k = 0; k < 200; k++) {
            AskIntegrator integrator = Solvers.ask(1e-10);
            integrator.addEventHandler(new Event((t, y) -> y[0] - 0.05, Action.STOP), 0.1, 1e-5, 1000);
            double start = 1 - k / 1000.0;
            assertThat(integrator.integrate(drying.equations(), 0, vector(start), 2, new double[1]),
                    closeTo(start * start - 0.0025, 1e-4));
        }
    }
}
