package org.koopman.ask.hipparchus;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.is;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.hipparchus.FrontEndTest.ask;
import static org.koopman.ask.hipparchus.FrontEndTest.dp853;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.exception.MathIllegalArgumentException;
import org.hipparchus.ode.ODEIntegrator;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.events.Action;
import org.hipparchus.ode.sampling.ODEStateInterpolator;
import org.hipparchus.ode.sampling.StepNormalizer;
import org.junit.Test;
import org.koopman.ask.support.Detector;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Ode;
import org.koopman.ask.support.Systems;

/** Detectors and handlers see under our integrator what they see under Hipparchus's DP853. */
public class HandlersTest {
    /** The times of the events, and then the final time and state. */
    private static double[] history(Ivp problem, ODEIntegrator integrator, Action action) {
        Detector detector = new Detector(state -> state.getPrimaryState()[0] - 0.1, action, state -> new ODEState(
                state.getTime(), vector(state.getPrimaryState()[0], 0.9 * state.getPrimaryState()[1])));
        integrator.addEventDetector(detector);
        ODEState end = Ode.solve(problem, integrator);
        detector.times.addAll(Arrays.asList(end.getTime(), end.getPrimaryState()[0], end.getPrimaryState()[1]));
        return detector.times.stream().mapToDouble(Double::doubleValue).toArray();
    }

    @Test
    public void everyActionWorksInBothDirections() {
        for (Ivp problem : Arrays.asList(Systems.PENDULUM, Systems.PENDULUM.until(-20), Systems.DUFFING.until(15))) {
            for (Action action : Action.values()) {
                assertThat(action.name(), history(problem, ask(1e-11), action),
                        closeToVector(history(problem, dp853(1e-13), action), 1e-8));
            }
        }
    }

    @Test
    public void aResetAtTheFinalTimeIsKeptAndOnePastItIsRefused() {
        AskIntegrator integrator = ask(1e-9);
        integrator.addEventDetector(new Detector(state -> state.getTime() - 10, Action.RESET_STATE,
                state -> new ODEState(state.getTime(), vector(7, 8))));
        assertThat(Ode.solve(Systems.ROTATION, integrator).getPrimaryState(), is(vector(7, 8)));
        integrator.addEventDetector(new Detector(state -> state.getTime() - 5, Action.RESET_STATE,
                state -> new ODEState(11, vector(7, 8))));
        assertThat(assertThrows(MathIllegalArgumentException.class, () -> Ode.solve(Systems.ROTATION, integrator))
                .getMessage(), containsString("the time after the event"));
    }

    @Test(timeout = 20_000)
    public void stepEndHandlersSeeEveryStepAndMayResetOrStop() {
        for (Action action : Arrays.asList(Action.CONTINUE, Action.RESET_DERIVATIVES, Action.RESET_STATE)) {
            AskIntegrator integrator = ask(1e-10);
            List<Double> ends = new ArrayList<>();
            integrator.addStepEndHandler((state, forward) -> {
                ends.add(state.getTime());
                return state.getTime() > 5 ? Action.STOP : action;
            });
            ODEState end = Ode.solve(Systems.DUFFING, integrator);
            assertThat((long) ends.size(), greaterThanOrEqualTo(integrator.getStatistics().getSteps()));
            assertThat(end.getPrimaryState(), closeToVector(Systems.DUFFING.until(end.getTime()).reference(), 1e-8));
            assertThat(end.getTime(), closeTo(5.5, 0.5));
        }
    }

    @Test
    public void stepsMayBeKeptAndJoinExactly() {
        AskIntegrator integrator = ask(1e-10);
        List<ODEStateInterpolator> steps = new ArrayList<>();
        List<double[]> errors = new ArrayList<>();
        integrator.addStepHandler(steps::add);
        integrator.addStepHandler(new StepNormalizer(0.5, (state, last) -> errors.add(
                vector(state.getPrimaryState()[0] - Math.sin(state.getTime())))));
        Ode.solve(Systems.ROTATION, integrator);
        assertThat(errors, everyItem(closeToVector(vector(0), 1e-9)));
        assertThat(errors.size(), is(21));
        for (int k = 1; k < steps.size(); k++) {
            double joint = steps.get(k).getPreviousState().getTime();
            assertThat(steps.get(k).getInterpolatedState(joint).getPrimaryState(),
                    is(steps.get(k - 1).getInterpolatedState(joint).getPrimaryState()));
            double inside = (joint + steps.get(k).getCurrentState().getTime()) / 2;
            assertThat(steps.get(k).getInterpolatedState(inside).getPrimaryDerivative()[0],
                    closeTo(Math.cos(inside), 1e-8));
        }
    }

    @Test
    public void anInfiniteFinalTimeRunsUntilAnEventInEitherDirection() {
        for (double direction : vector(1, -1)) {
            AskIntegrator integrator = new AskIntegrator(0, 100, 1e-10, 1e-10);
            integrator.addEventDetector(new Detector(state -> state.getPrimaryState()[1], Action.STOP, state -> state));
            assertThat(integrator.integrate(new Ode(2, Systems.ROTATION.rhs), new ODEState(0, vector(0, 1)),
                    direction * Double.POSITIVE_INFINITY).getTime(), closeTo(direction * Math.PI / 2, 1e-9));
        }
    }

    @Test
    public void longStiffStepsHideNoEvents() {
        AskIntegrator integrator = new AskIntegrator(0, 100, 1e-6, 1e-6);
        Detector ticks = new Detector(state -> Math.cos(Math.PI * state.getTime()), Action.CONTINUE, state -> state);
        integrator.addEventDetector(ticks);
        integrator.integrate(new Ode(1, (t, y, v) -> v[0] = 1e5 * (2 - y[0])), new ODEState(0, vector(1)), 40);
        assertThat(ticks.times.size(), is(40));
    }

    @Test(timeout = 60_000)
    public void aLongQuietRunWithNoFinalTimeHasNotStalled() {
        AskIntegrator integrator = ask(1e-4);
        Detector alarm = new Detector(state -> state.getTime() - 6e5, Action.STOP, state -> state);
        alarm.interval = Double.POSITIVE_INFINITY;
        integrator.addEventDetector(alarm);
        Ivp hum = Systems.ROTATION.from(0, 0.03).then((t, y, v) -> v[1] += 0.01 * Math.sin(1.4 * t) - 0.2 * y[1]);
        assertThat(Ode.solve(hum.until(Double.POSITIVE_INFINITY), integrator).getTime(), closeTo(6e5, 1e-6));
    }

    @Test(timeout = 20_000)
    public void aBallBouncesBehindAFilter() {
        AskIntegrator integrator = ask(1e-9);
        Detector floor = new Detector(state -> state.getPrimaryState()[0], Action.RESET_STATE, state -> new ODEState(
                state.getTime(), vector(state.getPrimaryState()[0], -state.getPrimaryState()[1])));
        floor.interval = 0.05;
        integrator.addEventDetector(floor.only(false));
        Ode.solve(Systems.ROTATION.from(1, 0).until(6).then((t, y, v) -> v[1] = -2), integrator);
        assertThat(floor.times, contains(closeTo(1, 1e-8), closeTo(3, 1e-8), closeTo(5, 1e-8)));
    }
}
