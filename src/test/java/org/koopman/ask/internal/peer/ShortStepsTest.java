package org.koopman.ask.internal.peer;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Secondary;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Users of DormandPrince853Integrator buy accuracy with short steps too, and get it from us as well. */
public class ShortStepsTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(120);

    private static void assertAsAccurate(Ivp problem, double minStep, double maxStep, double tolerance) {
        ContinuousOutputModel exact = problem.trace(new DormandPrince853Integrator(0, problem.end / 500, 1e-14, 1e-14));
        double peer = Near.distance(problem.trace(
                new DormandPrince853Integrator(minStep, maxStep, tolerance, tolerance)), exact);
        assertThat(problem.name, Near.distance(problem.trace(new AskIntegrator(minStep, maxStep, tolerance, tolerance)),
                exact), lessThan(10 * Math.max(peer, 1e-10)));
    }

    @Test
    public void aSlowInputBelowTheToleranceOfEachStepStillAddsUp() {
        assertThat(Ivp.of(1, vector(0), (t, y, v) -> v[0] = t).solve(new AskIntegrator(0, 1e-3, 1e-3, 1e-3))[0],
                closeTo(0.5, 1e-12));
        Ivp drifting = Ivp.of(200, vector(0, 1, 0), Systems.ROTATION.rhs).then((t, y, v) -> v[2] = 1e-7 * t);
        assertThat(drifting.solve(Solvers.ask(1e-5))[2], closeTo(2e-3, 2e-5));
    }

    @Test
    public void hugeTolerancesGiveFixedStepsOfHighOrder() {
        for (Ivp problem : Arrays.asList(Systems.PENDULUM, Systems.DUFFING, Systems.ORBIT, Systems.LIMIT_CYCLE)) {
            for (double step : vector(0.01, 0.1, 0.25)) {
                assertAsAccurate(problem, step, step, 1e10);
            }
        }
    }

    @Test
    public void aMaximalStepMakesALooseToleranceAccurate() {
        for (Ivp problem : Arrays.asList(Systems.COSINE, Systems.PENDULUM, Systems.ORBIT.until(30), Systems.DUFFING)) {
            for (double step : vector(0.03, 0.1, 0.3)) {
                assertAsAccurate(problem, 0, step, 1e-3);
            }
        }
    }

    @Test
    public void aFaintInputBetweenShortCallsIsSeenWithAKeptAtlas() {
        double[] input = {0};
        double[] y = {20};
        FirstOrderDifferentialEquations heater = Ivp.of(0, y, (t, x, v) -> v[0] = input[0]).equations();
        AskIntegrator integrator = Solvers.ask(1e-3);
        integrator.setKeepAtlas(true);
        for (int tick = 0; tick < 4000; tick++) {
            input[0] = tick < 3000 ? 0 : 0.01;
            integrator.integrate(heater, tick / 100.0, y, (tick + 1) / 100.0, y);
        }
        assertThat(y[0], closeTo(20.1, 1e-9));
    }

    @Test
    public void noisyEquationsCostNoMoreForIt() {
        Ivp rounded = Systems.ORBIT.then((t, y, v) -> Arrays.setAll(v, i -> (float) v[i]));
        AskIntegrator integrator = new AskIntegrator(0, 0.01, 1e-5, 1e-5);
        assertThat(rounded.solve(integrator), closeToVector(Systems.ORBIT.reference(), 1e-6));
        assertThat(integrator.getEvaluations(),
                lessThan(rounded.calls(new DormandPrince853Integrator(0, 0.01, 1e-5, 1e-5))));
    }

    @Test
    public void secondaryEquationsGainFromShortStepsToo() {
        Secondary spring = (t, y, z, v) -> Systems.ROTATION.rhs.apply(t, z, v);
        Ivp clock = Ivp.of(50, vector(0), (t, y, v) -> v[0] = 1);
        double[] exact = {Math.sin(50), Math.cos(50)};
        for (double step : vector(0.2, 0.5)) {
            double peer = Near.distance(spring.solve(new DormandPrince853Integrator(0, step, 1e-6, 1e-6), clock, 0, 1),
                    exact);
            assertThat(spring.solve(new AskIntegrator(0, step, 1e-6, 1e-6), clock, 0, 1),
                    closeToVector(exact, 10 * peer));
        }
    }

    @Test
    public void aJumpInASecondaryEquationEndsNoRun() {
        Secondary timeBelowZero = (t, y, z, v) -> v[0] = y[0] < 0 ? 1 : 0;
        for (double minStep : vector(0, 1e-6, 1e-2)) {
            assertThat(timeBelowZero.solve(new AskIntegrator(minStep, 10, 1e-10, 1e-10), Systems.ROTATION, 0)[0],
                    closeTo(10 - 2 * Math.PI, 1e-2));
        }
    }

    /** Smooth, forced or switched: damped springs with random couplings. */
    private static Ivp springs(Random random, int kind) {
        int n = 2 * (1 + random.nextInt(3));
        double[] stiffness = random.doubles(n, 0.3, 4).toArray();
        double bend = random.nextDouble();
        double frequency = 0.3 + 3 * random.nextDouble();
        double strength = Math.pow(10, -4 * random.nextDouble());
        return Ivp.of(5 + 10 * random.nextDouble(), random.doubles(n, -1, 1).toArray(), (t, y, v) -> {
            for (int i = 0; i < n; i += 2) {
                v[i] = y[i + 1];
                v[i + 1] = bend * Math.sin(y[(i + 2) % n]) - stiffness[i] * y[i] - stiffness[i + 1] * y[i + 1] / 40;
            }
            double input = Math.sin(frequency * t + 1);
            v[1] += strength * (kind == 0 ? 0 : kind == 1 ? input : Math.signum(input));
        });
    }

    @Test
    public void randomSystemsAreNeverMuchLessAccurateAtAnyToleranceOrMaximalStep() {
        Random random = new Random(21);
        double[] errors = new double[Integer.getInteger("trials", 300)];
        double[] calls = new double[errors.length];
        for (int trial = 0; trial < errors.length; trial++) {
            Ivp problem = springs(random, trial % 3);
            double tolerance = Math.pow(10, -2 - 8 * random.nextDouble());
            double step = problem.end * Math.pow(10, -3 * random.nextDouble());
            ContinuousOutputModel exact = problem.trace(new DormandPrince853Integrator(0, 0.05, 1e-14, 1e-14));
            AskIntegrator ours = new AskIntegrator(0, step, tolerance, tolerance);
            DormandPrince853Integrator peer = new DormandPrince853Integrator(0, step, tolerance, tolerance);
            errors[trial] = Near.distance(problem.trace(ours), exact)
                    / Math.max(1e-10, Near.distance(problem.trace(peer), exact));
            calls[trial] = ours.getEvaluations() / (double) peer.getEvaluations();
            assertThat("trial " + trial + " at " + tolerance + ", " + step, errors[trial], lessThan(30.0));
        }
        assertThat(StatUtils.percentile(errors, 97), lessThan(4.0));
        assertThat(StatUtils.geometricMean(calls), lessThan(0.7));
    }
}
