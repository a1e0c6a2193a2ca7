package org.koopman.ask.internal.box;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.koopman.ask.support.Near.closeToVector;

import java.io.IOException;
import java.util.Arrays;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.events.EventHandler;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.AskStatistics;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Storage;
import org.koopman.ask.support.Systems;

/** The promise of autonomy, the kept atlas and its memory cap. */
public class ReuseTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(120);

    private static double energy(double[] y) {
        return y[1] * y[1] / 2 - Math.cos(y[0]);
    }

    @Test
    public void aSeedFarBelowTheToleranceRisesOnTime() {
        for (double seed = 1e-5; seed > 1e-14; seed *= 1e-2) {
            Ivp prey = Ivp.of(-Math.log(seed), Ivp.vector(seed, 0, 1), (t, y, v) -> {
                v[0] = y[0] * (1 + 2 * y[1]);
                v[1] = y[2];
                v[2] = -y[1];
            });
            assertThat(prey.solve(Solvers.ask(1e-3, AskIntegrator.Neighborhoods.BOX))[0]
                    / Math.exp(2 - 2 * Math.cos(prey.end)), closeTo(1, 0.05));
        }
    }

    @Test
    public void callsAllButStopOnACycle() {
        for (Ivp system : Arrays.asList(Systems.LOTKA_VOLTERRA, Systems.PENDULUM, Systems.KRAICHNAN_ORSZAG)) {
            Ivp problem = system.until(1000);
            AskIntegrator integrator = Solvers.autonomous(1e-10);
            DormandPrince853Integrator peer = Solvers.dp853(1e-10);
            double[] exact = problem.reference();
            assertThat(system.name, problem.solve(integrator),
                    closeToVector(exact, Near.distance(problem.solve(peer), exact)));
            assertThat(system.name, integrator.getEvaluations(), lessThan(peer.getEvaluations() / 60));
        }
    }

    @Test
    public void callsThinOutOnAnAttractor() {
        int early = Systems.LORENZ.until(500).calls(Solvers.autonomous(1e-8));
        assertThat(Systems.LORENZ.until(5000).calls(Solvers.autonomous(1e-8)), lessThan(3 * early));
    }

    @Test
    public void revisitedCellsGetFlowMapsWhoseStepsStillHaveDenseOutput() {
        AskIntegrator integrator = Solvers.autonomous(1e-10);
        double start = energy(Systems.PENDULUM.start());
        Steps.onEach(integrator, (step, last) -> {
            double[] end = step.getInterpolatedState().clone();
            step.setInterpolatedTime(Math.nextDown(step.getCurrentTime()));
            assertThat(step.getInterpolatedState(), closeToVector(end, 1e-10));
            assertThat(energy(end), closeTo(start, 1e-8));
        });
        Systems.PENDULUM.until(10_000).solve(integrator);
        AskStatistics run = integrator.getStatistics();
        assertThat(run.getMappedSteps(), greaterThan(run.getSteps() / 2));
    }

    @Test
    public void aKeptAtlasServesLaterCallsInEitherDirection() {
        AskIntegrator integrator = Solvers.autonomous(1e-10);
        integrator.setKeepAtlas(true);
        FirstOrderDifferentialEquations equations = Systems.PENDULUM.equations();
        double[] y = Systems.PENDULUM.start();
        integrator.integrate(equations, 0, y, 3000, y);
        integrator.integrate(equations, 3000, y, 0, y);
        assertThat(y, closeToVector(Systems.PENDULUM.start(), 1e-5));
        integrator.integrate(equations, 0, y, 20, y);
        assertThat(integrator.getStatistics().getSampleCalls(), is(0L));
        assertThat(integrator.getEvaluations(), lessThan(20));
        integrator.clearAtlas();
        integrator.integrate(equations, 0, y, 20, y);
        assertThat(integrator.getStatistics().getSampleCalls(), greaterThan(0L));
    }

    @Test
    public void aKeptAtlasIsDroppedForOtherEquationsOrTolerancesAndWhenItIsStale() {
        double[] gravity = {1};
        Ivp pendulum = Systems.PENDULUM.then((t, y, v) -> v[1] *= gravity[0]);
        FirstOrderDifferentialEquations equations = pendulum.equations();
        AskIntegrator integrator = Solvers.autonomous(1e-5);
        integrator.setKeepAtlas(true);
        double[] y = new double[2];
        integrator.integrate(equations, 0, pendulum.start(), 100, y);
        integrator.setStepSizeControl(0, 100, 1e-11, 1e-11);
        integrator.integrate(equations, 0, pendulum.start(), 20, y);
        assertThat(y, closeToVector(pendulum.reference(), 1e-10));
        gravity[0] = 1.001;
        integrator.integrate(equations, 0, pendulum.start(), 20, y);
        assertThat(y, closeToVector(pendulum.reference(), 1e-9));
        assertThat(Systems.LORENZ.until(1).solve(integrator), closeToVector(Systems.LORENZ.until(1).reference(), 1e-9));
    }

    @Test
    public void samplesOutliveAResetThatLeavesTheFieldAlone() {
        AskIntegrator integrator = Solvers.ask(1e-10);
        Event wall = new Event((t, y) -> y[1], EventHandler.Action.RESET_DERIVATIVES).watch(integrator);
        Systems.PENDULUM.until(100).solve(integrator);
        assertThat(wall.times, hasSize(30));
        assertThat(integrator.getStatistics().getPatches(), lessThan(5L));
    }

    @Test
    public void theAtlasStaysUnderItsCap() {
        Ivp spinning = Systems.PENDULUM.from(0, 3).until(2000);
        for (Ivp problem : Arrays.asList(spinning, Systems.LORENZ.until(300))) {
            AskIntegrator integrator = Solvers.autonomous(1e-9);
            problem.solve(integrator);
            assertThat(integrator.getStatistics().getAtlasBytes(), greaterThan(50_000L));
            integrator.setAtlasMemoryLimit(50_000);
            problem.solve(integrator);
            assertThat(integrator.getStatistics().getAtlasBytes(), lessThanOrEqualTo(50_000L));
        }
        AskIntegrator forgetful = Solvers.autonomous(1e-10);
        forgetful.setAtlasMemoryLimit(0);
        assertThat(Systems.PENDULUM.solve(forgetful), closeToVector(Systems.PENDULUM.reference(), 1e-9));
    }

    @Test
    public void aCopiedStepDoesNotHoldItsBox() throws IOException {
        AskIntegrator integrator = Solvers.ask(1e-10, AskIntegrator.Neighborhoods.BOX);
        long bytes = Storage.write(Systems.LIMIT_CYCLE.trace(integrator)).length;
        assertThat(bytes / integrator.getStatistics().getSteps(), lessThan(700L));
    }
}
