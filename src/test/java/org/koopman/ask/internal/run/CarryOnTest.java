package org.koopman.ask.internal.run;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.junit.Test;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Systems;

/** A call that starts where the last one ended carries on, and trusts nothing that real calls have not confirmed. */
public class CarryOnTest {
    private static final List<Ivp> PROBLEMS = Arrays.asList(Systems.LOTKA_VOLTERRA, Systems.DUFFING.until(20),
            Systems.ORBIT, Systems.HIRES);

    private int calls;

    /** Solves in pieces, each with a new equations object whose speed is given. */
    private double[] inPieces(Ivp problem, FirstOrderIntegrator integrator, int pieces, IntToDoubleFunction speed) {
        double[] y = problem.start();
        calls = 0;
        for (int k = 0; k < pieces; k++) {
            double factor = speed.applyAsDouble(k);
            integrator.integrate(problem.then((t, x, v) -> v[0] *= factor).equations(), problem.end * k / pieces, y,
                    problem.end * (k + 1) / pieces, y);
            calls += integrator.getEvaluations();
        }
        return y;
    }

    @Test
    public void manyCallsKeepTheGain() {
        for (Ivp problem : PROBLEMS) {
            inPieces(problem, Solvers.dp853(1e-8), 200, k -> 1);
            int peer = calls;
            assertThat(problem.name, inPieces(problem, Solvers.ask(1e-8), 200, k -> 1),
                    closeToVector(problem.reference(), 1e-7));
            assertThat(problem.name, calls, lessThan(peer * 2 / 3));
        }
    }

    @Test
    public void aParameterMayChangeByMuchOrLittleWhateverWasPromised() {
        for (Ivp problem : Arrays.asList(Systems.LOTKA_VOLTERRA, Systems.ORBIT, Systems.HIRES)) {
            for (double change : vector(0.2, 1e-3, 1e-6)) {
                IntToDoubleFunction speed = k -> 1 + change * (k / 7 % 2);
                assertThat(problem + " by " + change, inPieces(problem, Solvers.autonomous(1e-10), 60, speed),
                        closeToVector(inPieces(problem, Solvers.dp853(1e-14), 60, speed), 3e-8));
            }
        }
    }

    @Test
    public void anyOtherStartGivesTheBitsOfANewIntegrator() {
        AskIntegrator used = Solvers.ask(1e-8);
        for (Ivp problem : PROBLEMS) {
            for (int repeat = 0; repeat < 2; repeat++) {
                assertThat(problem.solve(used), is(problem.solve(Solvers.ask(1e-8))));
                assertThat(used.getEvaluations(), is(problem.calls(Solvers.ask(1e-8))));
            }
        }
    }

    @Test
    public void clearingTheAtlasDropsEverything() {
        for (Ivp problem : PROBLEMS) {
            AskIntegrator used = Solvers.ask(1e-8);
            double[] carried = problem.solve(used);
            double[] fresh = carried.clone();
            used.clearAtlas();
            used.integrate(problem.equations(), problem.end, carried, 2 * problem.end, carried);
            Solvers.ask(1e-8).integrate(problem.equations(), problem.end, fresh, 2 * problem.end, fresh);
            assertThat(carried, is(fresh));
        }
    }

    @Test
    public void aResetCostsAFewCalls() {
        for (Ivp problem : PROBLEMS) {
            int[] counts = new int[2];
            for (int k = 0; k < 2; k++) {
                AskIntegrator integrator = Solvers.ask(1e-8);
                new Event((t, y) -> Math.cos(10 * Math.PI * t / problem.end),
                        k == 0 ? Action.CONTINUE : Action.RESET_DERIVATIVES).watch(integrator);
                counts[k] = problem.calls(integrator);
            }
            assertThat(problem.name, counts[1] - counts[0], lessThan(Math.max(10 * 15, counts[0] / 4)));
        }
    }

    @Test
    public void aStiffTransientWithinTheMinimalStepIsOneStep() {
        Ivp problem = Ivp.of(1, vector(1), (t, y, v) -> v[0] = 1e8 * (Math.sin(t) - y[0]) + Math.cos(t));
        List<Double> steps = Steps.lengths(problem, new AskIntegrator(1e-4, 1, 1e-8, 1e-8));
        assertThat(steps.get(0), greaterThanOrEqualTo(1e-4));
        assertThat(problem.solve(new AskIntegrator(1e-4, 1, 1e-8, 1e-8))[0], closeTo(Math.sin(1), 1e-8));
    }
}
