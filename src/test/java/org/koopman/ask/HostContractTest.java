package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.events.EventHandler;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Secondary;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Systems;

/** The corners of what Commons Math promises of an integrator. */
public class HostContractTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    @Test
    public void anEventAtTheEndOfAStepShorterThanItsConvergenceFires() {
        AskIntegrator integrator = new AskIntegrator(0, 0x1p-9, 1e-9, 1e-9);
        integrator.setInitialStepSize(0x1p-9);
        integrator.addEventHandler(new Event((t, y) -> t - 0.25, EventHandler.Action.STOP), 1, 0.01, 100);
        double stop = integrator.integrate(Systems.ROTATION.equations(), 0, vector(0, 1), 1, new double[2]);
        assertThat(stop, closeTo(0.25, 0.01));
    }

    @Test
    public void aBounceInSuchStepsFiresOnce() {
        AskIntegrator integrator = new AskIntegrator(0, 1e-3, 1e-9, 1e-9);
        double[] sign = {1};
        Event floor = new Event((t, y) -> sign[0] * y[0], EventHandler.Action.RESET_STATE, y -> {
            y[1] = -y[1];
            sign[0] = -sign[0];
        });
        integrator.addEventHandler(floor, 1, 4e-3, 100);
        Ivp.of(5.5, vector(1, 0), (t, y, v) -> {
            v[0] = y[1];
            v[1] = -2;
        }).solve(integrator);
        assertThat(floor.times, contains(closeTo(1, 0.01), closeTo(3, 0.02), closeTo(5, 0.03)));
    }

    @Test
    public void theSizeOfTheStepIsThatOfTheSliceThatAHandlerSees() {
        AskIntegrator integrator = Solvers.ask(1e-7);
        new Event((t, y) -> 1, EventHandler.Action.CONTINUE).watch(integrator);
        int[] slices = {0};
        Steps.onEach(integrator, (step, last) -> {
            slices[0]++;
            assertThat(integrator.getCurrentSignedStepsize(), is(step.getCurrentTime() - step.getPreviousTime()));
        });
        Systems.HIRES.solve(integrator);
        assertThat((long) slices[0], greaterThan(integrator.getStatistics().getSteps()));
    }

    @Test
    public void growthMayBeUnlimitedAfterAResetAtTheFinalTime() {
        AskIntegrator integrator = Solvers.ask(1e-10);
        integrator.setMaxGrowth(Double.POSITIVE_INFINITY);
        new Event((t, y) -> t - 2, EventHandler.Action.RESET_DERIVATIVES).watch(integrator);
        double[] y = Systems.ORBIT.until(2).solve(integrator);
        integrator.integrate(Systems.ORBIT.equations(), 2, y, Systems.ORBIT.end, y);
        assertThat(y, closeToVector(Systems.ORBIT.reference(), 1e-8));
    }

    @Test
    public void aResetToNaNDoesNotStayInTheEquations() {
        AskIntegrator integrator = Solvers.ask(1e-10);
        new Event((t, y) -> t - 4, EventHandler.Action.RESET_STATE, y -> y[1] = Double.NaN).watch(integrator);
        ExpandableStatefulODE equations = Systems.ROTATION.expandable();
        assertRefuses(() -> integrator.integrate(equations, 9), "NaN");
        double time = equations.getTime();
        assertThat(equations.getPrimaryState(), closeToVector(vector(Math.sin(time), Math.cos(time)), 1e-9));
    }

    @Test
    public void neighborhoodsThatAHandlerChoosesHoldFromTheNextCall() {
        AskIntegrator integrator = Solvers.ask(1e-10, AskIntegrator.Neighborhoods.TUBE);
        Steps.onEach(integrator, (step, last) -> integrator.setNeighborhoods(AskIntegrator.Neighborhoods.BOX));
        assertThat(Systems.PENDULUM.solve(integrator), closeToVector(Systems.PENDULUM.reference(), 1e-8));
        assertThat(integrator.getStatistics().getBoxSteps(), is(0L));
        Systems.PENDULUM.solve(integrator);
        assertThat(integrator.getStatistics().getTubeSteps(), is(0L));
    }

    @Test
    public void secondaryEquationsOfDimensionZeroAreCalled() {
        int[] calls = {0};
        AskIntegrator integrator = Solvers.ask(1e-8);
        Secondary counter = (t, y, z, zDot) -> calls[0]++;
        counter.solve(integrator, Systems.LORENZ);
        assertThat(calls[0], is(integrator.getEvaluations()));
    }
}
