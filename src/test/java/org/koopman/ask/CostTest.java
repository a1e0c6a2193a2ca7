package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Grids;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Ways of use in which a swap could cost more calls than it saves. */
public class CostTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    private static double callsOverPeers(Ivp problem, double tolerance) {
        return problem.calls(Solvers.ask(tolerance)) / (double) problem.calls(Solvers.dp853(tolerance));
    }

    @Test
    public void smoothProblemsAtALooseToleranceStayWithoutAJacobian() {
        for (Ivp problem : Arrays.asList(Systems.LORENZ, Systems.DUFFING, Systems.KEPLER, Systems.PLEIADES)) {
            AskIntegrator integrator = Solvers.ask(1e-3, AskIntegrator.Neighborhoods.TUBE);
            problem.solve(integrator);
            AskStatistics statistics = integrator.getStatistics();
            assertThat(problem.name, statistics.getStiffSteps(), lessThan(statistics.getSteps() / 5));
            assertThat(problem.name, callsOverPeers(problem, 1e-3), lessThan(1.2));
        }
    }

    @Test
    public void denselyCoupledOscillatorsGetNoDenseJacobian() {
        int size = 1000;
        Ivp phases = Ivp.of(20, Ivp.tabulate(size, Math::sin), (t, y, v) -> {
            double sines = Arrays.stream(y).map(Math::sin).sum() / size;
            double cosines = Arrays.stream(y).map(Math::cos).sum() / size;
            Arrays.setAll(v, i -> Math.cos(i) + 10 * (sines * Math.cos(y[i]) - cosines * Math.sin(y[i])));
        });
        assertThat(callsOverPeers(phases, 1e-6), lessThan(1.5));
    }

    @Test
    public void chatterAndNoiseAreNoStiffness() {
        Ivp relay = Ivp.of(1.2, vector(1), (t, y, v) -> v[0] = y[0] > 0 ? -1 : 1);
        for (double tolerance : vector(1e-4, 1e-5, 1e-6)) {
            assertThat(callsOverPeers(relay, tolerance), lessThan(3.0));
        }
        Random random = new Random(1);
        Ivp noisy = Systems.ORBIT.then((t, y, v) -> v[3] += 1e-7 * random.nextGaussian());
        // One draw of the noise can cost half as much again as another.
        assertThat(Arrays.stream(Ivp.tabulate(10, draw -> callsOverPeers(noisy, 1e-8))).sum() / 10, lessThan(3.0));
    }

    @Test
    public void aLargeStiffSystemGetsItsJacobianAtAnyTolerance() {
        for (double tolerance : vector(1e-3, 1e-4, 1e-5, 1e-6)) {
            assertThat(Systems.burgers(100, 0.05, 1, 2).calls(Solvers.ask(tolerance)), lessThan(600));
            assertThat(Grids.allenCahn(48).calls(Solvers.ask(tolerance)), lessThan(2000));
        }
    }

    private static int withRule(FirstOrderIntegrator integrator, double tinyCall) {
        Ivp tagged = Ivp.of(0, Arrays.copyOf(Systems.KEPLER.from(1, 0, 0, 1).start(), 5), (t, y, v) -> {
            Arrays.setAll(v, i -> i < 2 ? y[i + 2] : i < 4 ? -y[i - 2] / Math.pow(Math.hypot(y[0], y[1]), 3) : 0);
        });
        double[] y = tagged.start();
        int calls = 0;
        for (int k = 0; k < 100; k++) {
            y[4] = y[0];
            integrator.integrate(tagged.equations(), k / 10.0, y, (k + 1) / 10.0 - tinyCall, y);
            calls += integrator.getEvaluations();
            if (tinyCall > 0) {
                integrator.integrate(tagged.equations(), (k + 1) / 10.0 - tinyCall, y, (k + 1) / 10.0, y);
                calls += integrator.getEvaluations();
            }
        }
        return calls;
    }

    @Test
    public void neitherAChangedStateNorATinyCallIsAColdStart() {
        for (double tinyCall : vector(0, 1e-9)) {
            assertThat(withRule(Solvers.ask(1e-8), tinyCall), lessThan(withRule(Solvers.dp853(1e-8), tinyCall)));
        }
    }

    private static long bytes(Ivp problem, double tolerance) {
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getThreadAllocatedBytes(Thread.currentThread().getId());
        problem.solve(Solvers.ask(tolerance));
        return threads.getThreadAllocatedBytes(Thread.currentThread().getId()) - before;
    }

    @Test
    public void aStepWithNoHandlerAllocatesNothing() {
        for (Ivp problem : Arrays.asList(Systems.ORBIT, Systems.PENDULUM, Systems.KRAICHNAN_ORSZAG)) {
            // The first run fills the tables that all share. The longer ones take thousands of steps more.
            bytes(problem.until(6000), 1e-9);
            assertThat(problem.name, bytes(problem.until(6000), 1e-9) - bytes(problem.until(2000), 1e-9),
                    lessThan(1000L));
        }
    }
}
