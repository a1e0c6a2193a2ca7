package org.koopman.ask.internal.box;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.AskIntegrator.Neighborhoods;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Boxes for polynomial fields: when they are taken, what they cost, and what they must keep. */
public class PolynomialsTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(120);

    private static Ivp springs(int size) {
        return Ivp.of(40, Ivp.tabulate(size, i -> Math.sin(i * i)), (t, x, v) -> {
            for (int i = 0; i < size; i += 2) {
                double left = x[i] - x[(i + size - 2) % size];
                double right = x[(i + 2) % size] - x[i];
                v[i] = x[i + 1];
                v[i + 1] = right * (1 + right * right) - left * (1 + left * left);
            }
        });
    }

    @Test
    public void anEpidemicAndAReactionNetworkTakeOnlyKoopmanSteps() {
        for (Ivp problem : Arrays.asList(Systems.EPIDEMIC, Systems.REACTION_NETWORK)) {
            AskIntegrator integrator = Solvers.ask(1e-9);
            assertThat(problem.name, problem.solve(integrator), closeToVector(problem.reference(), 1e-9));
            assertThat(problem.name, integrator.getStatistics().getTubeSteps(), is(0L));
            assertThat(problem.name, integrator.getEvaluations(), lessThan(problem.calls(Solvers.dp853(1e-9)) / 2));
        }
    }

    @Test
    public void aBackwardRunReturnsToTheStart() {
        Ivp problem = Systems.REACTION_NETWORK.until(3);
        AskIntegrator integrator = Solvers.ask(1e-12, Neighborhoods.BOX);
        double[] y = problem.reference();
        integrator.integrate(problem.equations(), 3, y, 0.1, y);
        assertThat(y, closeToVector(problem.until(0.1).reference(), 1e-9));
    }

    @Test
    public void aTotalIsConservedAtALooseTolerance() {
        assertThat(Arrays.stream(Systems.EPIDEMIC.solve(Solvers.ask(1e-3))).sum(), closeTo(100_000, 1e-8));
    }

    @Test
    public void aFieldThatIsNoPolynomialPaysFourCalls() {
        for (Ivp problem : Arrays.asList(Systems.PENDULUM, Systems.DUFFING, Systems.KEPLER, Systems.PLEIADES)) {
            AskIntegrator integrator = Solvers.ask(1e-9);
            problem.solve(integrator);
            assertThat(problem.name, integrator.getStatistics().getSampleCalls(), lessThanOrEqualTo(4L));
        }
    }

    @Test
    public void manyProductsStayInTubesUnlessCallsAreCostly() {
        AskIntegrator cheap = Solvers.ask(1e-8);
        springs(20).solve(cheap);
        assertThat(cheap.getStatistics().getBoxSteps(), is(0L));
        AskIntegrator costly = Solvers.costly(1e-8);
        assertThat(springs(20).solve(costly), closeToVector(springs(20).reference(), 1e-5));
        assertThat(costly.getEvaluations(), lessThan(cheap.getEvaluations()));
    }

    @Test
    public void forcedBoxesTakeAPolynomialOfAnySize() {
        int size = 1500;
        Ivp ring = Ivp.of(3, Ivp.tabulate(size, i -> 1 + Math.sin(i)),
                (t, x, v) -> Arrays.setAll(v, i -> x[(i + 1) % size] * (1 - 0.2 * x[i]) - x[i]));
        assertThat(ring.solve(Solvers.ask(1e-9, Neighborhoods.BOX)), closeToVector(ring.reference(), 1e-9));
    }

    @Test
    public void aChangedConstantCostsOneCall() {
        double[] inflow = {0};
        Ivp fed = Systems.LOTKA_VOLTERRA.then((t, x, v) -> v[0] += inflow[0]);
        AskIntegrator integrator = Solvers.ask(1e-9);
        double[] y = fed.start();
        double[] exact = fed.start();
        for (int k = 0; k < 20; k++) {
            inflow[0] = k % 3 / 10.0;
            integrator.integrate(fed.equations(), 10 * k, y, 10 * k + 10, y);
            Solvers.reference().integrate(fed.equations(), 10 * k, exact, 10 * k + 10, exact);
            assertThat(k == 0 || integrator.getStatistics().getSampleCalls() == 1, is(true));
        }
        assertThat(y, closeToVector(exact, 1e-7));
    }

    @Test
    public void anAssertionThatHoldsOnTheSolutionOnlyMeansNoBox() {
        Ivp counted = Systems.EPIDEMIC.then((t, x, v) -> assertThat(Arrays.stream(x).sum(), closeTo(100_000, 1000)));
        assertThat(counted.solve(Solvers.ask(1e-8)), closeToVector(counted.reference(), 1e-7));
        Ivp swing = Systems.PENDULUM.then((t, x, v) -> assertThat(Math.abs(x[0]), lessThan(1.2)));
        AskIntegrator threaded = Solvers.ask(1e-8);
        threaded.setExecutor(Runnable::run);
        assertThat(swing.solve(threaded), closeToVector(swing.reference(), 1e-7));
    }

    @Test
    public void anAssertionThatFailsOnTheSolutionComesThrough() {
        Ivp failing = Systems.EPIDEMIC.then((t, x, v) -> assertThat(t, lessThan(100.0)));
        assertThrows(AssertionError.class, () -> failing.solve(Solvers.ask(1e-8)));
    }

    @Test
    public void tubesMakeNoSamples() {
        AskIntegrator integrator = Solvers.ask(1e-8, Neighborhoods.TUBE);
        Systems.EPIDEMIC.solve(integrator);
        assertThat(integrator.getStatistics().getSampleCalls(), is(0L));
    }

    @Test
    public void aStiffPolynomialLeavesItsBox() {
        Ivp flame = Ivp.of(2e6, vector(1e-6), (t, x, v) -> v[0] = x[0] * x[0] * (1 - x[0]));
        Ivp leak = Ivp.of(1e8, vector(1, 0), (t, x, v) -> {
            v[0] = x[1] - x[0];
            v[1] = x[0] - (1 + 1e-8) * x[1];
        });
        for (double tolerance = 1e-4; tolerance > 1e-11; tolerance /= 100) {
            AskIntegrator integrator = Solvers.ask(tolerance);
            integrator.setMaxEvaluations(3000);
            assertThat(flame.solve(integrator)[0], closeTo(1, 10 * tolerance));
            assertThat(leak.solve(integrator)[0], closeTo(Math.exp(-0.5) / 2, 1e-7 + 10 * tolerance));
            assertThat(integrator.getStatistics().getStiffSteps(), greaterThan(0L));
        }
    }

    @Test
    public void aSeedKeepsItsDigitsThroughATroughOf200Decades() {
        double[] gain = {0};
        Ivp amplitude = Ivp.of(1, vector(1), (t, x, v) -> v[0] = x[0] * (gain[0] - x[0] * x[0]));
        for (double tolerance = 1e-3; tolerance > 1e-11; tolerance /= 100) {
            AskIntegrator integrator = Solvers.ask(tolerance, Neighborhoods.BOX);
            double[] y = {1e-8};
            gain[0] = -450;
            integrator.integrate(amplitude.equations(), 0, y, 1, y);
            assertThat(y[0] / Math.exp(-450), closeTo(1e-8, 1e-9));
        }
    }

    @Test
    public void aRunFromZeroWithNoAbsoluteToleranceCarriesOn() {
        Ivp chance = Ivp.of(3, vector(0), (t, x, v) -> v[0] = 0.4 - (2.5 - 1.5 * x[0]) * x[0]);
        for (Ivp problem : Arrays.asList(chance, chance.then((t, x, v) -> v[0] += Math.sin(x[0]) / 10))) {
            for (double split = 0.05; split < 1; split *= 1.5) {
                AskIntegrator integrator = new AskIntegrator(0, 0.3, 1e-100, 1e-7);
                integrator.setCostly(true);
                integrator.setMaxEvaluations(2000);
                double[] y = problem.until(split).solve(integrator);
                integrator.integrate(problem.equations(), split, y, 3, y);
                assertThat(y, closeToVector(problem.reference(), 1e-7));
            }
        }
    }

    @Test
    public void aKeptAtlasAloneSavesCalls() {
        AskIntegrator keeping = Solvers.ask(1e-10);
        keeping.setKeepAtlas(true);
        FirstOrderDifferentialEquations equations = Systems.PENDULUM.equations();
        int saved = 0;
        for (int k = 0; k < 10; k++) {
            keeping.integrate(equations, 0, vector(1 + 0.01 * k, 0), 20, new double[2]);
            saved += Systems.PENDULUM.from(1 + 0.01 * k, 0).calls(Solvers.ask(1e-10)) - keeping.getEvaluations();
        }
        assertThat(saved, greaterThan(2000));
    }
}
