package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.hamcrest.Matchers.sameInstance;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.apache.commons.math3.exception.MaxCountExceededException;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.junit.After;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Batches and threads. */
public class ParallelTest {
    private static final List<Ivp> PROBLEMS = Arrays.asList(Systems.LORENZ.until(3), Systems.ORBIT, Systems.HIRES);

    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    private final ExecutorService pool = Executors.newFixedThreadPool(3);

    /** Counts the calls of both forms, and spoils its arguments as it may. */
    private static final class Batched implements BatchEquations {
        private final Ivp problem;
        private int calls;
        private int points;

        Batched(Ivp problem) {
            this.problem = problem;
        }

        @Override
        public int getDimension() {
            return problem.dimension();
        }

        @Override
        public void computeDerivatives(double t, double[] y, double[] yDot) {
            computeDerivatives(new double[] {t}, new double[][] {y}, new double[][] {yDot});
        }

        @Override
        public void computeDerivatives(double[] t, double[][] y, double[][] yDot) {
            calls++;
            points += t.length;
            for (int k = 0; k < t.length; k++) {
                problem.rhs.apply(t[k], y[k], yDot[k]);
                Arrays.fill(y[k], Double.NaN);
                t[k] = Double.NaN;
            }
        }

        double[] solve(FirstOrderIntegrator integrator) {
            double[] y = problem.start();
            integrator.integrate(this, 0, y, problem.end, y);
            return y;
        }
    }

    @After
    public void shutDown() {
        pool.shutdownNow();
    }

    private static AskIntegrator on(Executor executor) {
        AskIntegrator integrator = Solvers.ask(1e-10);
        integrator.setExecutor(executor);
        return integrator;
    }

    @Test
    public void batchesCarrySeveralPointsAndEachCounts() {
        for (Ivp problem : PROBLEMS) {
            Batched equations = new Batched(problem);
            AskIntegrator integrator = Solvers.ask(1e-10);
            assertThat(equations.solve(integrator), closeToVector(problem.reference(), 1e-8));
            assertThat(integrator.getEvaluations(), is(equations.points));
            // The terms of a polynomial are read one call at a time, since each call decides the next.
            assertThat(problem.name, equations.calls - integrator.getStatistics().getSampleCalls(),
                    lessThan(equations.points / 3L));
        }
    }

    @Test
    public void theClassicalMethodSendsEachGridAsOneBatch() {
        Batched equations = new Batched(Systems.PENDULUM);
        ClassicalAskIntegrator integrator = new ClassicalAskIntegrator(0.1, 5, 0.3, 0.2);
        double[] batched = equations.solve(integrator);
        assertThat(equations.calls, is(integrator.getBoxes() + 200));
        assertThat(batched, is(Systems.PENDULUM.solve(integrator)));
        integrator.setExecutor(pool);
        assertThat(batched, is(Systems.PENDULUM.solve(integrator)));
    }

    @Test
    public void aBatchNeverPassesTheLimitOnEvaluations() {
        Batched equations = new Batched(Systems.ORBIT);
        AskIntegrator integrator = Solvers.ask(1e-10);
        integrator.setMaxEvaluations(100);
        assertThrows(MaxCountExceededException.class, () -> equations.solve(integrator));
        assertThat(equations.points, allOf(is(integrator.getEvaluations()), lessThanOrEqualTo(100)));
    }

    @Test
    public void resultsAndCountsDoNotDependOnTheNumberOfThreads() {
        ExecutorService closed = Executors.newSingleThreadExecutor();
        closed.shutdown();
        Ivp fenced = Ivp.of(1.9, vector(1), (t, y, v) -> v[0] = -Math.sqrt(y[0]));
        for (Ivp problem : Arrays.asList(PROBLEMS.get(0), PROBLEMS.get(1), PROBLEMS.get(2), fenced)) {
            AskIntegrator single = on(Runnable::run);
            double[] expected = problem.solve(single);
            assertThat(expected, closeToVector(problem.reference(), 1e-8));
            for (Executor executor : Arrays.asList(pool, closed)) {
                AtomicInteger calls = new AtomicInteger();
                AskIntegrator integrator = on(executor);
                assertThat(problem.then((t, y, v) -> calls.incrementAndGet()).solve(integrator), is(expected));
                assertThat(calls.get(), allOf(is(integrator.getEvaluations()), is(single.getEvaluations())));
            }
        }
    }

    /** Runs the action on a worker, while the caller's own points wait for one to arrive. */
    private Ivp withWorker(Runnable action) {
        Thread caller = Thread.currentThread();
        CountDownLatch arrived = new CountDownLatch(1);
        return Systems.ORBIT.then((t, y, v) -> {
            if (Thread.currentThread() != caller) {
                arrived.countDown();
                action.run();
            } else if (t > 1 && arrived.getCount() > 0) {
                LockSupport.parkNanos(20_000_000);
            }
        });
    }

    @Test
    public void aWorkersErrorReachesTheCaller() {
        Error error = new LinkageError();
        Ivp problem = withWorker(() -> {
            throw error;
        });
        assertThat(assertThrows(Error.class, () -> problem.solve(on(pool))), sameInstance(error));
    }

    @Test
    public void anExceptionOnTheSolutionReachesTheCallerFromAnyThread() {
        RuntimeException late = new IllegalStateException();
        Ivp problem = Systems.ORBIT.then((t, y, v) -> {
            if (t > 2) {
                throw late;
            }
        });
        assertThat(assertThrows(RuntimeException.class, () -> problem.solve(on(pool))), sameInstance(late));
    }

    @Test
    public void anInterruptEndsARunInBatchesWithAnExecutor() {
        Batched equations = new Batched(Systems.ORBIT.then((t, y, v) -> Thread.currentThread().interrupt()));
        assertRefuses(() -> equations.solve(on(pool)), "interrupted");
        assertThat(Thread.interrupted(), is(true));
    }

    @Test
    public void anInterruptEndsTheRunAndStaysSet() {
        Ivp problem = withWorker(Thread.currentThread()::interrupt);
        assertRefuses(() -> problem.solve(on(pool)), "interrupted");
        assertThat(Thread.interrupted(), is(true));
    }
}
