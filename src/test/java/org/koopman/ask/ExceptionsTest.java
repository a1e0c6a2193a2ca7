package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.hamcrest.Matchers.sameInstance;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.apache.commons.math3.exception.MaxCountExceededException;
import org.apache.commons.math3.ode.AbstractIntegrator;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.JacobianMatrices;
import org.apache.commons.math3.ode.ParameterizedODE;
import org.apache.commons.math3.ode.nonstiff.AdaptiveStepsizeIntegrator;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Ode;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Systems;

/** What the equations throw either marks the edge of their domain or reaches the caller, as it does with DP853. */
public class ExceptionsTest {
    private static final List<Ivp> PROBLEMS = Arrays.asList(Systems.PENDULUM, Systems.KEPLER, Systems.HIRES);

    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    /** Decay at a rate that is a parameter. It throws for some rates that only a finite difference tries. */
    private static final class Decay implements FirstOrderDifferentialEquations, ParameterizedODE {
        private final RuntimeException refusal = new IllegalArgumentException();
        private double rate = 1;

        @Override
        public int getDimension() {
            return 1;
        }

        @Override
        public void computeDerivatives(double t, double[] y, double[] yDot) {
            if (rate > 1 && t > 2 && t < 2.3) {
                throw refusal;
            }
            yDot[0] = -rate * y[0];
        }

        @Override
        public Collection<String> getParametersNames() {
            return Collections.singleton("rate");
        }

        @Override
        public boolean isSupported(String name) {
            return true;
        }

        @Override
        public double getParameter(String name) {
            return rate;
        }

        @Override
        public void setParameter(String name, double value) {
            rate = value;
        }
    }

    @Test
    public void anExceptionThatIsThrownOnceIsNeverLost() {
        RuntimeException once = new IllegalStateException();
        for (Ivp problem : PROBLEMS) {
            for (int call = 1; call < 150; call++) {
                AskIntegrator threaded = Solvers.ask(1e-10);
                threaded.setExecutor(Runnable::run);
                for (FirstOrderIntegrator integrator : Arrays.asList(Solvers.ask(1e-10), threaded,
                        Solvers.dp853(1e-10))) {
                    int[] left = {call};
                    assertThat(assertThrows(RuntimeException.class, () -> problem.then((t, y, v) -> {
                        if (--left[0] == 0) {
                            throw once;
                        }
                    }).solve(integrator)), sameInstance(once));
                }
            }
        }
    }

    @Test
    public void aCancellationEndsTheRunWithNoFurtherCall() {
        for (RuntimeException stop : Arrays.asList(new CancellationException(),
                new IllegalStateException(new InterruptedException()))) {
            int[] calls = {0};
            assertThat(assertThrows(RuntimeException.class, () -> Systems.PENDULUM.then((t, y, v) -> {
                if (++calls[0] >= 20) {
                    throw stop;
                }
            }).solve(Solvers.ask(1e-10))), sameInstance(stop));
            assertThat(calls[0], is(20));
        }
    }

    @Test
    public void aCancellationIsNotTakenForTheExceptionBeforeIt() {
        for (int call = 1; call < 250; call++) {
            AskIntegrator integrator = Solvers.costly(1e-10);
            integrator.setExecutor(call % 2 == 0 ? null : Runnable::run);
            int[] left = {call};
            assertThrows(CancellationException.class, () -> Systems.LOTKA_VOLTERRA.then((t, y, v) -> {
                if (--left[0] == 0 || Math.min(y[0], y[1]) < 0) {
                    throw left[0] == 0 ? new CancellationException() : new IllegalStateException("extinct");
                }
            }).solve(integrator));
        }
    }

    @Test
    public void aHoleInATableEndsAStiffRunOnBothHosts() {
        RuntimeException hole = new IllegalArgumentException();
        for (double start = 25; start < 300; start += 17) {
            double from = start;
            Ivp problem = Systems.HIRES.then((t, y, v) -> {
                if (t > from && t < from + 7) {
                    throw hole;
                }
            });
            assertThat(assertThrows(RuntimeException.class, () -> problem.solve(Solvers.ask(1e-5))), is(hole));
            assertThat(assertThrows(RuntimeException.class, () -> Ode.solve(problem,
                    new org.koopman.ask.hipparchus.AskIntegrator(0, 400, 1e-5, 1e-5))), is(hole));
        }
    }

    @Test
    public void anExceptionThatLeavesAParameterShiftedEndsTheRun() {
        for (AbstractIntegrator integrator : Arrays.asList(Solvers.ask(1e-10), Solvers.dp853(1e-10))) {
            Decay decay = new Decay();
            ExpandableStatefulODE equations = new ExpandableStatefulODE(decay);
            equations.setTime(0);
            equations.setPrimaryState(vector(1));
            JacobianMatrices matrices = new JacobianMatrices(decay, vector(1e-7), "rate");
            matrices.registerVariationalEquations(equations);
            matrices.setParameterizedODE(decay);
            matrices.setParameterStep("rate", 1e-7);
            assertThat(assertThrows(RuntimeException.class, () -> integrator.integrate(equations, 5)),
                    sameInstance(decay.refusal));
            assertThat(decay.rate, is(1 + 1e-7));
        }
    }

    /** Throws from its constructor what no signature declares, as Kotlin or Scala code may. */
    static final class Undeclared {
        Undeclared() throws IOException {
            throw new IOException("no table");
        }
    }

    @Test
    @SuppressWarnings("deprecation")
    public void aCheckedExceptionOnAnExecutorReachesTheCaller() {
        AskIntegrator integrator = Solvers.ask(1e-10);
        integrator.setExecutor(Runnable::run);
        int[] calls = {0};
        Throwable thrown = assertThrows(RuntimeException.class, () -> Systems.ORBIT.then((t, y, v) -> {
            try {
                assertThat(++calls[0] != 10 || Undeclared.class.newInstance() == null, is(true));
            } catch (ReflectiveOperationException e) {
                throw new AssertionError(e);
            }
        }).solve(integrator));
        assertThat(thrown.getCause(), instanceOf(IOException.class));
    }

    @Test
    public void theRunKnowsWhereItStoodAfterAnException() {
        for (AdaptiveStepsizeIntegrator integrator : Arrays.asList(Solvers.ask(1e-10), Solvers.dp853(1e-10))) {
            double[] reached = {0};
            Steps.onEach(integrator, (step, last) -> reached[0] = step.getCurrentTime());
            integrator.setMaxEvaluations(300);
            Ivp watched = Systems.ORBIT.until(100).then((t, y, v) -> assertThat(t, lessThanOrEqualTo(reached[0] == 0
                    ? 1 : integrator.getCurrentStepStart() + integrator.getCurrentSignedStepsize() + 1e-12)));
            assertThrows(MaxCountExceededException.class, () -> watched.solve(integrator));
            assertThat(integrator.getCurrentStepStart(), is(reached[0]));
            assertThat(integrator.getCurrentSignedStepsize(), allOf(greaterThan(0.0), lessThan(2.0)));
        }
    }

    @Test
    public void aMinimalStepThatIsTooLongIsNamed() {
        assertRefuses(() -> Systems.KEPLER.solve(new AskIntegrator(0.5, 0.5, 1e-9, 1e-9)), "minimal step of 0.5");
        Ivp draining = Ivp.of(1.99, vector(1), (t, y, v) -> v[0] = -Math.sqrt(y[0]) - y[0] * 3);
        assertRefuses(() -> draining.solve(new AskIntegrator(1, 1, 1e-9, 1e-9)), "minimal step of 1.0");
    }
}
