package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.Test;
import org.koopman.ask.AskIntegrator.Neighborhoods;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Systems;

/** Errors and counts of calls, beside DormandPrince853Integrator's. */
public class AccuracyTest {
    private static void assertAboutAsAccurate(Ivp problem, Neighborhoods kind) {
        ContinuousOutputModel exact = problem.trace(Solvers.reference());
        double[] ratios = Ivp.tabulate(9, k -> {
            double tolerance = Math.pow(10, -4 - k);
            return Near.distance(problem.trace(Solvers.ask(tolerance, kind)), exact)
                    / Math.max(tolerance, Near.distance(problem.trace(Solvers.dp853(tolerance)), exact));
        });
        assertThat(problem + " in " + kind, StatUtils.geometricMean(ratios), lessThan(2.0));
    }

    @Test
    public void denseOutputIsAboutAsAccurateOnThePapersSystemsInEveryNeighborhood() {
        for (Ivp problem : Systems.PAPER) {
            for (Neighborhoods kind : Neighborhoods.values()) {
                assertAboutAsAccurate(problem, kind);
            }
        }
    }

    @Test
    public void denseOutputIsAboutAsAccurateOnForcedAndLargerSystems() {
        for (Ivp problem : Arrays.asList(Systems.DUFFING, Systems.KEPLER, Systems.PLEIADES)) {
            assertAboutAsAccurate(problem, Neighborhoods.AUTOMATIC);
        }
    }

    @Test
    public void boxesAreTheDefaultWhereTheyRepayTheirArithmetic() {
        for (Ivp problem : Arrays.asList(Systems.LOTKA_VOLTERRA, Systems.KRAICHNAN_ORSZAG, Systems.LORENZ)) {
            for (double tolerance : vector(1e-6, 1e-10)) {
                AskIntegrator integrator = Solvers.ask(tolerance);
                assertThat(problem.name, problem.calls(integrator),
                        lessThan(problem.calls(Solvers.dp853(tolerance)) / 2));
                assertThat(problem.name, integrator.getStatistics().getTubeSteps(), is(0L));
            }
        }
    }

    @Test
    public void costlyCallsBuyBoxesWhereverTheySaveCalls() {
        for (Ivp problem : Arrays.asList(Systems.COSINE, Systems.LOTKA_VOLTERRA, Systems.PENDULUM, Systems.LORENZ)) {
            AskIntegrator integrator = Solvers.costly(1e-10);
            assertThat(problem.name, problem.calls(integrator), lessThan(problem.calls(Solvers.dp853(1e-10)) / 2));
            assertThat(problem.name, integrator.getStatistics().getTubeSteps(), is(0L));
        }
    }

    @Test
    public void tubesSaveCallsToo() {
        for (Ivp problem : Arrays.asList(Systems.DUFFING, Systems.KEPLER, Systems.PLEIADES)) {
            assertThat(problem.name, problem.calls(Solvers.ask(1e-10)),
                    lessThan(problem.calls(Solvers.dp853(1e-10)) * 2 / 3));
        }
    }

    @Test
    public void largePatchesAreBoughtOnlyOnALongRun() {
        AskIntegrator integrator = Solvers.costly(1e-10);
        Systems.LIMIT_CYCLE.solve(integrator);
        assertThat(integrator.getStatistics().getSampleCalls(), lessThan(150L));
        assertThat(Systems.LIMIT_CYCLE.until(2000).solve(integrator), closeToVector(Systems.onCycle(2000), 1e-8));
        AskStatistics statistics = integrator.getStatistics();
        assertThat(statistics.getBoxSteps(), greaterThan(2 * statistics.getTubeSteps()));
    }

    @Test
    public void aLongRunBuysNoArithmeticThatItsCallsDoNotRepay() {
        AskIntegrator integrator = Solvers.ask(1e-6);
        Systems.PENDULUM.until(2000).solve(integrator);
        assertThat(integrator.getStatistics().getBoxSteps(), is(0L));
        integrator.setAutonomous(true);
        Systems.PENDULUM.until(2000).solve(integrator);
        assertThat(integrator.getStatistics().getTubeSteps(), lessThan(integrator.getStatistics().getBoxSteps() / 10));
    }

    @Test
    public void handsOverFromBoxToTubeAndBack() {
        Ivp shaken = Systems.PENDULUM.until(100).then((t, y, v) -> v[1] += t > 30 && t < 40 ? Math.sin(3 * t) / 5 : 0);
        AskIntegrator integrator = Solvers.costly(1e-10);
        List<Boolean> inBox = new ArrayList<>();
        Steps.onEach(integrator, (step, last) -> {
            for (double t : vector(20, 35, 90)) {
                if (step.getPreviousTime() <= t && t < step.getCurrentTime()) {
                    inBox.add(integrator.getOrder() > 13);
                }
            }
        });
        assertThat(shaken.solve(integrator), closeToVector(shaken.reference(), 1e-7));
        assertThat(inBox, contains(true, false, true));
    }

    @Test
    public void statisticsAccountForEveryCallAndStep() {
        AskIntegrator integrator = Solvers.ask(1e-9);
        assertThat(integrator.getStatistics().getSteps(), is(0L));
        int steps = Steps.wholeLengths(Systems.VAN_DER_POL, integrator).size();
        AskStatistics run = integrator.getStatistics();
        assertThat(run.getSteps(), is((long) steps));
        List<Long> calls = Arrays.asList(run.getSampleCalls(), run.getCheckCalls(), run.getSweepCalls(),
                run.getJacobianCalls(), run.getStartCalls());
        assertThat(calls, everyItem(greaterThan(0L)));
        assertThat(calls.stream().mapToLong(n -> n).sum(), is((long) integrator.getEvaluations()));
        assertThat(Arrays.asList(run.getPatches(), run.getReusedSteps(), run.getStiffSteps(), run.getJacobians(),
                run.getRejectedSteps()), everyItem(greaterThan(0L)));
        assertThat(run.toString(), containsString(run.getPatches() + " patches"));
    }

    @Test
    public void runsRepeatExactly() {
        AskIntegrator integrator = Solvers.ask(1e-9);
        for (Ivp problem : Arrays.asList(Systems.LORENZ, Systems.KEPLER, Systems.HIRES)) {
            assertThat(problem.solve(integrator), is(problem.solve(integrator)));
        }
    }

    @Test
    public void manyShortCallsCostFarLess() {
        int[] calls = new int[2];
        List<FirstOrderIntegrator> integrators = Arrays.asList(Solvers.ask(1e-9), Solvers.dp853(1e-9));
        for (int which = 0; which < 2; which++) {
            double[] y = Systems.PENDULUM.start();
            for (int tick = 0; tick < 1000; tick++) {
                integrators.get(which).integrate(Systems.PENDULUM.equations(), tick / 50.0, y, (tick + 1) / 50.0, y);
                calls[which] += integrators.get(which).getEvaluations();
            }
            assertThat(y, closeToVector(Systems.PENDULUM.reference(), 1e-7));
        }
        assertThat(calls[0], lessThanOrEqualTo(calls[1] * 11 / 20));
    }

    @Test
    public void aClockAmongTheStatesIsExact() {
        Ivp clocked = Ivp.of(8, vector(0, 1), (t, y, v) -> {
            v[0] = 1;
            v[1] = -y[1];
        });
        for (Neighborhoods kind : Neighborhoods.values()) {
            assertThat(clocked.solve(Solvers.ask(1e-8, kind))[0], closeTo(8, Math.ulp(8.0)));
        }
    }
}
