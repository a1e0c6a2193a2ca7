package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.is;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.util.Arrays;
import org.apache.commons.math3.analysis.solvers.AllowedSolution;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.analysis.solvers.PegasusSolver;
import org.apache.commons.math3.analysis.solvers.UnivariateSolver;
import org.apache.commons.math3.ode.AbstractIntegrator;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;

/** The search for events always ends, even where Commons Math's own would not. */
public class EventSearchTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    /** Two tanks fill, and the caller empties each that is full. Every other time, both are full at once. */
    private static int[] fillings(AbstractIntegrator integrator, double start, boolean sharp) {
        for (int tank = 0; tank < 2; tank++) {
            int i = tank;
            Event full = new Event((t, y) -> sharp ? (y[i] >= 1 ? 1 : -1) : y[i] - 1, Action.STOP);
            integrator.addEventHandler(full, 0.1, 1e-15, 999, new PegasusSolver(1e-15, 1e-15));
        }
        double[] y = new double[2];
        FirstOrderDifferentialEquations tanks = Ivp.of(0, y, (t, x, v) -> Arrays.setAll(v, i -> i + 1)).equations();
        int[] count = new int[2];
        for (double t = start; t < start + 6.2;) {
            t = integrator.integrate(tanks, t, y, start + 6.2, y);
            for (int i = 0; i < 2; i++) {
                count[i] += y[i] >= 1 ? 1 : 0;
                y[i] = y[i] >= 1 ? 0 : y[i];
            }
        }
        return count;
    }

    @Test
    public void coincidingEventsAtAConvergenceNearRoundOffAreAllFound() {
        for (int k = 1; k <= 100; k++) {
            for (double start : vector(0, 1000)) {
                AskIntegrator integrator = Solvers.ask(1e-7);
                integrator.setInitialStepSize(0.00313 * k);
                assertThat(k + " from " + start, fillings(integrator, start, k % 2 == 0), is(new int[] {6, 12}));
            }
        }
        assertThat(fillings(new ClassicalAskIntegrator(0.3, 3, 1, 0.5), 0, true), is(new int[] {6, 12}));
    }

    private static EventRootSolver afterRootAtZero(UnivariateSolver solver) {
        EventRootSolver wrapped = new EventRootSolver(solver, 1e-9);
        assertThat(wrapped.solve(100, t -> t, -1, 1, AllowedSolution.RIGHT_SIDE), closeTo(0, 1e-12));
        return wrapped;
    }

    @Test
    public void whatIsLeftOfAHandledRootDoesNotHideTheNext() {
        for (UnivariateSolver solver : Arrays.asList(new PegasusSolver(1e-12), new BrentSolver(1e-12))) {
            assertThat(afterRootAtZero(solver).solve(100, t -> t * (0.3 - t), 0, 1, AllowedSolution.RIGHT_SIDE),
                    closeTo(0.3, 1e-9));
            assertThat(afterRootAtZero(solver).solve(100, t -> t * (0.3 + t), -1, 0, AllowedSolution.LEFT_SIDE),
                    closeTo(-0.3, 1e-9));
            assertThat(afterRootAtZero(solver).solve(100, t -> t, 0, 1, AllowedSolution.RIGHT_SIDE),
                    is(Math.nextUp(1e-9)));
        }
    }

    @Test
    public void theStallGuardStaysOnBesideEventHandlers() {
        AskIntegrator integrator = Solvers.ask(1e-10);
        new Event((t, y) -> t - 100, Action.STOP).watch(integrator);
        assertRefuses(() -> Ivp.of(3, vector(1), (t, y, v) -> v[0] = y[0] > 0 ? -1 : 1).solve(integrator), "stalled");
    }
}
