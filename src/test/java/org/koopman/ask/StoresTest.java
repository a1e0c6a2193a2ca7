package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Random;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.junit.Test;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;

/** A rate that is stiff on one side of a stop and flat on the other must not hold the state once it is released. */
public class StoresTest {
    /** A tank with an outflow that a limiter ends, and an inflow that ramps up from a time on. */
    private static Ivp tank(double limiter, double onset, double end) {
        return Ivp.of(end, vector(1, 0), (t, y, v) -> {
            v[1] = Math.max(0, Math.min(1, y[0] / limiter));
            v[0] = 0.5 * Math.max(0, t - onset) - v[1];
        });
    }

    @Test
    public void anEmptyStoreFillsAgain() {
        for (double limiter : vector(1e-3, 1e-5, 1e-7)) {
            for (double tolerance : vector(1e-4, 1e-7)) {
                // The inflow passes the full outflow at t = 12, and the level then grows as (t - 12)^2 / 4.
                double level = tank(limiter, 10, 20).solve(Solvers.ask(tolerance))[0];
                assertThat(limiter + " at " + tolerance, level, closeTo(16, 2 * limiter + 300 * tolerance));
            }
        }
    }

    @Test
    public void aWeightLiftsOffAStiffFloor() {
        Ivp weight = Ivp.of(12, vector(-1e-7, 0), (t, y, v) -> {
            v[0] = y[1];
            v[1] = 0.1 * t - 1 + (y[0] < 0 ? Math.max(0, -1e7 * y[0] - 1e4 * y[1]) : 0);
        });
        for (double tolerance : vector(1e-4, 1e-6, 1e-8)) {
            assertThat(weight.solve(Solvers.ask(tolerance))[0], closeTo(0.8 / 6, 1e-3));
        }
    }

    @Test
    public void anAmplitudeRisesOnceItsGainIsSwitchedOn() {
        Ivp amplitude = Ivp.of(60, vector(1e-3, 0), (t, y, v) -> {
            v[0] = (t < 20 ? -0.5 : 1) * y[0] - y[0] * y[0] * y[0];
            v[1] = 1e4 * (y[0] - y[1]);
        });
        for (double tolerance : vector(1e-5, 1e-7, 1e-9)) {
            assertThat(amplitude.solve(Solvers.ask(tolerance)), closeToVector(vector(1, 1), 1e-3));
        }
    }

    /** The times of the spikes of a neuron whose exponential current is capped. */
    private static double[] spikes(FirstOrderIntegrator integrator) {
        FirstOrderDifferentialEquations neuron = Ivp.of(0, vector(0), (t, y, v) -> {
            v[0] = (-45 - y[0] + 2 * Math.exp((Math.min(y[0], 0) + 50) / 2)) / 10;
        }).equations();
        new Event((t, y) -> y[0] + 20, Action.STOP).watch(integrator);
        double[] times = new double[12];
        for (int k = 1; k < times.length; k++) {
            times[k] = integrator.integrate(neuron, times[k - 1], vector(-65), 1000, vector(0));
        }
        return times;
    }

    @Test
    public void aCappedExponentialNeuronFiresOnTime() {
        for (double tolerance : vector(1e-3, 1e-6)) {
            assertThat(spikes(Solvers.ask(tolerance)), closeToVector(spikes(Solvers.dp853(1e-11)), 20 * tolerance));
        }
    }

    /** Each store of a chain drains through a limiter, and spills stiffly above a cap. The first is fed by season. */
    private static Ivp randomStores(Random random) {
        int size = 1 + random.nextInt(4);
        double[] drain = random.doubles(size, 0.3, 1.5).toArray();
        double[] limiter = Ivp.tabulate(size, i -> Math.pow(10, -1.5 - 2 * random.nextDouble()));
        double[] cap = random.doubles(size, 0.5, 3).toArray();
        double spill = Math.pow(10, 1 + 2 * random.nextDouble());
        double feed = 1 + 2 * random.nextDouble();
        double frequency = 0.3 + random.nextDouble();
        return Ivp.of(25, random.doubles(size, 0, 0.5).toArray(), (t, y, v) -> {
            double flow = feed * Math.max(0, -Math.sin(frequency * t));
            for (int i = 0; i < size; i++) {
                double out = drain[i] * Math.max(0, Math.min(1, y[i] / limiter[i]));
                v[i] = flow - out - spill * Math.max(0, y[i] - cap[i]);
                flow = out;
            }
        });
    }

    @Test
    public void randomStoresWithStopsAndCapsFollowTheReference() {
        Random random = new Random(31);
        for (int trial = 0; trial < 40; trial++) {
            Ivp stores = randomStores(random);
            double tolerance = Math.pow(10, -4 - trial % 4);
            ContinuousOutputModel exact = stores.trace(new DormandPrince853Integrator(0, 0.05, 1e-11, 1e-11));
            double peer = Near.distance(stores.trace(Solvers.dp853(tolerance)), exact);
            assertThat("trial " + trial, Near.distance(stores.trace(Solvers.ask(tolerance)), exact),
                    lessThan(Math.max(10 * peer, 300 * tolerance)));
        }
    }
}
