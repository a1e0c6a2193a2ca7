package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.junit.After;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Storage;
import org.koopman.ask.support.Systems;

/** Flow maps of a user's own program, and builds on several threads. */
public class ProgramMapTest {
    private static final double[] LOWER = {0.5, 0, 3};
    private static final double[] UPPER = {1, 0.2, 3};

    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    private final ExecutorService pool = Executors.newFixedThreadPool(3);
    private final AtomicInteger runs = new AtomicInteger();

    @After
    public void shutDown() {
        pool.shutdownNow();
    }

    /** A start, a friction and a kick in; the angle at four times out. An event gives the kick. */
    private static double[] swing(double[] inputs) {
        AskIntegrator integrator = Solvers.ask(1e-12);
        new Event((t, y) -> t - 2.5, Action.RESET_STATE, y -> y[1] += inputs[2] / 10).watch(integrator);
        Ivp damped = Systems.PENDULUM.then((t, y, v) -> v[1] -= inputs[1] * y[1]);
        double[] y = {inputs[0], 0};
        return Ivp.tabulate(4, k -> {
            integrator.integrate(damped.equations(), k, y, k + 1, y);
            return y[0];
        });
    }

    private FlowMap.Builder map(UnaryOperator<double[]> program) {
        runs.set(0);
        return FlowMap.builder(x -> {
            runs.incrementAndGet();
            return program.apply(x);
        }, LOWER, UPPER, 1e-7, 0);
    }

    @Test
    public void followsAProgramWithParametersEventsAndSeveralCalls() {
        FlowMap map = map(ProgramMapTest::swing).build();
        assertThat(runs.get(), lessThan(200));
        Random random = new Random(1);
        for (int k = 0; k < 50; k++) {
            double[] x = {0.5 + random.nextDouble() / 2, random.nextDouble() / 5, 3};
            assertThat(map.apply(x), closeToVector(swing(x), 5e-8));
            assertThat(map.applyAll(new double[][] {x})[0], is(map.apply(x)));
        }
    }

    @Test
    public void derivativesAndMomentsHaveTheShapeOfTheOutputs() {
        FlowMap map = map(x -> vector(x[0] * x[1], Math.exp(x[0]))).build();
        double[][] jacobian = map.getJacobian(vector(0.7, 0.1, 3));
        assertThat(Arrays.copyOf(jacobian[0], 2), closeToVector(vector(0.1, 0.7), 1e-6));
        assertThat(jacobian[1][2], is(Double.NaN));
        assertThat(map.getMean(), closeToVector(vector(0.075, 2 * (Math.E - Math.sqrt(Math.E))), 1e-7));
        assertThat(map.getCovariance()[0], closeToVector(vector(7.0 / 900 - 0.075 * 0.075,
                0.1 * Math.sqrt(Math.E) - 0.075 * map.getMean()[1]), 1e-7));
    }

    @Test
    public void theProgramMayKeepOrOverwriteItsArrays() {
        double[] result = new double[1];
        FlowMap map = map(x -> {
            result[0] = Math.sin(x[0] + x[1]);
            Arrays.fill(x, Double.NaN);
            return result;
        }).build();
        assertThat(map.apply(vector(0.6, 0.1, 3))[0], closeTo(Math.sin(0.7), 1e-7));
    }

    @Test
    public void whatNeedsTimesIsRefused() {
        FlowMap map = map(x -> x).build();
        assertRefuses(map::getTime, "getTime", "no times");
        assertRefuses(() -> map.at(0), "no times");
        assertRefuses(() -> map(x -> x).times(1), "no times");
        assertRefuses(() -> map(x -> x).autonomous(true), "no times");
    }

    @Test
    public void badArgumentsAndSizesAreRefused() {
        assertRefuses(() -> FlowMap.builder(null, LOWER, UPPER, 1, 1), "the program");
        assertRefuses(() -> FlowMap.builder(x -> x, UPPER, LOWER, 1, 1), "upper bound 0");
        assertRefuses(() -> FlowMap.builder(x -> x, LOWER, UPPER, 0, 0), "tolerances");
        assertRefuses(() -> FlowMap.builder(x -> x, LOWER, UPPER, Double.NaN, 1), "absolute tolerance");
        assertRefuses(map(x -> new double[70_000])::build, "number of outputs");
        assertRefuses(map(x -> new double[5000]).build()::getCovariance, "size of the covariance");
        assertRefuses(map(ProgramMapTest::swing).maxTrajectories(40)::build, "40 trajectories");
    }

    private void assertBad(UnaryOperator<double[]> program, int mostRuns, String cause) {
        assertRefuses(map(program)::build, cause, "the inputs [");
        assertThat(runs.get(), lessThan(mostRuns));
    }

    @Test
    public void badProgramsAreRefusedQuicklyWithTheCause() {
        Random random = new Random(2);
        assertBad(x -> vector(1, Math.log(x[0] - 0.6)), 100, "NaN as output 1");
        assertBad(x -> x[1] > 0.15 ? null : x, 100, "returned null");
        assertBad(x -> new double[x[1] > 0.15 ? 3 : 2], 100, "3 outputs");
        assertBad(x -> vector(x[0] + (x[0] + x[1] > 0.9 ? 1 : 0)), 300, "jumps by 1.0");
        assertBad(x -> vector(x[0] + (x[0] + 2 * x[1] > 1.33 ? 1 : 0)), 2000, "jumps by 1.0");
        assertBad(x -> vector(x[0] + 1e-5 * random.nextGaussian()), 300, "tolerances must be tighter");
        assertBad(x -> Systems.PENDULUM.from(x[0], x[1]).solve(Solvers.dp853(1e-5)), 2000, "tighter");
    }

    @Test
    public void aSteepFrontOrAKinkIsNoJump() {
        FlowMap map = map(x -> vector(Math.tanh(500 * (x[0] - 0.61)) + Math.abs(x[0] - 0.9) / 100)).build();
        assertThat(map.apply(vector(0.611, 0, 3))[0], closeTo(Math.tanh(0.5) + 0.00289, 1e-7));
    }

    @Test
    public void theMapIsTheSameToTheBitForAnyExecutor() throws IOException {
        byte[] program = Storage.write(map(ProgramMapTest::swing).build());
        FlowMap.Builder flow = FlowMap.builder(Systems.LORENZ.equations(), 0, LOWER, UPPER, 0.3, 1e-8, 0);
        byte[] equations = Storage.write(flow.executor(pool).build());
        for (Executor executor : Arrays.<Executor>asList(pool, Runnable::run, job -> new Thread(job).start(), job -> {
            throw new RejectedExecutionException();
        }, job -> { })) {
            assertThat(Storage.write(map(ProgramMapTest::swing).executor(executor).build()), is(program));
            assertThat(Storage.write(flow.executor(executor).build()), is(equations));
        }
    }

    @Test
    public void runsOverlapAndReportsComeOnTheThreadThatBuilds() {
        AtomicInteger running = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        List<Thread> reporters = new ArrayList<>();
        map(x -> {
            most.accumulateAndGet(running.incrementAndGet(), Math::max);
            LockSupport.parkNanos(5_000_000);
            running.decrementAndGet();
            return x;
        }).executor(pool).listener((share, count) -> reporters.add(Thread.currentThread())).build();
        assertThat(most.get(), greaterThan(1));
        assertThat(reporters, is(Collections.nCopies(runs.get() + 1, Thread.currentThread())));
    }

    /** The fourth run does something, while the two before it wait to be interrupted. */
    private FlowMap.Builder disturbed(Runnable disturbance, AtomicInteger running) {
        AtomicInteger order = new AtomicInteger();
        return map(x -> {
            int number = order.incrementAndGet();
            running.incrementAndGet();
            try {
                if (number == 4) {
                    disturbance.run();
                }
                while (number > 1 && !Thread.currentThread().isInterrupted()) {
                    LockSupport.park();
                }
                return x;
            } finally {
                running.decrementAndGet();
            }
        }).executor(job -> {
            Thread thread = new Thread(job);
            thread.start();
            while (running.get() == 0 && thread.isAlive()) {
                Thread.yield();
            }
        });
    }

    @Test
    public void anExceptionOrAnInterruptEndsTheBuildAndLeavesNothingRunning() {
        AtomicInteger running = new AtomicInteger();
        assertThrows(ArithmeticException.class, disturbed(() -> {
            throw new ArithmeticException();
        }, running)::build);
        assertThat(running.get(), is(0));
        assertRefuses(disturbed(Thread.currentThread()::interrupt, running)::build, "interrupted");
        assertThat(Thread.interrupted(), is(true));
        assertThat(running.get(), is(0));
    }
}
