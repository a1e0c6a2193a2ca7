package org.koopman.ask.internal.run;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.hasSize;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.util.Arrays;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;

/** Runs that meet a pole, a steep onset, or the last place of the time. */
public class PolesAndClocksTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(100);

    @Test
    public void suchATransientIsPassedEachTimeThatItComes() {
        AskIntegrator integrator = new AskIntegrator(1e-4, 1, 1e-8, 1e-8);
        Event kicks = new Event((t, y) -> Math.cos(Math.PI * t), Action.RESET_STATE, y -> y[0] += 1).watch(integrator);
        double[] y = Ivp.of(60, vector(1), (t, x, v) -> v[0] = 1e8 * (Math.sin(t) - x[0]) + Math.cos(t))
                .solve(integrator);
        assertThat(kicks.times, hasSize(60));
        assertThat(y[0], closeTo(Math.sin(60), 1e-7));
    }

    @Test
    public void aRunFromZerosGoesOnInALaterCall() {
        AskIntegrator integrator = new AskIntegrator(0, 100, 1e-12, 1e-8);
        FirstOrderDifferentialEquations dosed = Ivp.of(0, new double[2], (t, y, v) -> {
            v[0] = (t > 30 ? 1 : 0) - y[0];
            v[1] = y[0] - y[1];
        }).equations();
        double[] y = new double[2];
        for (int day = 0; day < 5; day++) {
            integrator.integrate(dosed, 7 * day, y, 7 * day + 7, y);
        }
        assertThat(y, closeToVector(vector(1 - Math.exp(-5), 1 - 6 * Math.exp(-5)), 1e-7));
    }

    @Test
    public void aFailureFarFromTimeZeroIsPlacedWithEnoughDigits() {
        FirstOrderDifferentialEquations blowUp = Ivp.of(0, vector(1), (t, y, v) -> v[0] = y[0] * y[0]).equations();
        assertRefuses(() -> Solvers.ask(1e-8).integrate(blowUp, 1e6, vector(8), 1e6 + 1, vector(0)), "1000000.12");
    }

    @Test
    public void whatEmptiesAtAnUnboundedSpeedEndsAtZero() {
        for (double power : vector(0.5, 1, 1.5)) {
            Ivp vessel = Ivp.of(3, vector(1), (t, y, v) -> v[0] = y[0] > 0 ? -0.3 / Math.pow(y[0], power) : 0);
            for (double tolerance = 1e-3; tolerance > 1e-10; tolerance /= 10) {
                assertThat(power + " at " + tolerance, vessel.solve(Solvers.ask(tolerance))[0],
                        closeTo(0, 100 * tolerance));
            }
        }
    }

    @Test
    public void aSteepButSmoothOnsetNeedsNoStepBelowTheMinimalOne() {
        for (double volts = 60; volts < 330; volts += 9) {
            double peak = volts;
            Ivp rectifier = Ivp.of(0.1, vector(0), (t, y, v) -> {
                double drop = (peak * Math.sin(377 * t) - y[0]) / 0.04;
                v[0] = 5 * (Math.max(drop, 0) + Math.log1p(Math.exp(-Math.abs(drop)))) - 12 * y[0];
            });
            assertThat(rectifier.solve(new AskIntegrator(1e-8, 1, 1e-10, 1e-10)),
                    closeToVector(rectifier.solve(Solvers.dp853(1e-13)), 1e-8));
        }
    }

    @Test
    public void aTransientMayBeShorterThanTheLastPlaceOfTheTime() {
        for (double rate = 1e8; rate < 1e14; rate *= 10) {
            double k = rate;
            double[] y = {2, 3};
            Solvers.ask(1e-7).integrate(Ivp.of(0, y, (t, c, v) -> Arrays.fill(v, -k * c[0] * c[1])).equations(), 3e6, y,
                    3e6 + 10, y);
            assertThat(y, closeToVector(vector(0, 1), 1e-6));
            assertThat(Ivp.of(5e5, vector(0), (t, x, v) -> v[0] = k * ((t < 3e5 ? 0 : 2) - x[0]))
                    .solve(Solvers.ask(1e-7)), closeToVector(vector(2), 1e-6));
        }
    }

    @Test
    public void anInputThatJumpsAtTheFinalTimeHasNoEffect() {
        for (double rate = 1; rate < 1e14; rate *= 10) {
            double k = rate;
            assertThat(Ivp.of(3600, vector(4, 0), (t, y, v) -> {
                v[0] = k * ((t < 3600 ? 4 : -1) - y[0]);
                v[1] = y[0] / 3600;
            }).solve(Solvers.ask(1e-6)), closeToVector(vector(4, 4), 1e-5));
        }
    }
}
