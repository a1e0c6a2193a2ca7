package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.exception.NumberIsTooSmallException;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Stiff systems and large ones. The build runs the tests in 512 MB. */
public class StiffAndLargeTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(120);

    private static void assertSolves(Ivp problem, double[] expected, int calls) {
        for (double tolerance : vector(1e-4, 1e-7, 1e-10)) {
            AskIntegrator integrator = Solvers.ask(tolerance);
            integrator.setMaxEvaluations(calls);
            assertThat(problem + " at " + tolerance, problem.solve(integrator),
                    closeToVector(expected, 20 * tolerance));
        }
    }

    /** y' = rate (y - sin t) + cos t, whose solution from 0 is sin t. */
    private static Ivp clinging(DoubleUnaryOperator rate) {
        return Ivp.of(10, vector(0), (t, y, v) -> v[0] = rate.applyAsDouble(t) * (y[0] - Math.sin(t)) + Math.cos(t));
    }

    @Test
    public void solvesTheClassicProblems() {
        assertSolves(Systems.HIRES, Systems.HIRES.reference(), 2200);
        assertSolves(Systems.burgers(100, 0.05, 1, 2), Systems.burgers(100, 0.05, 1, 2).reference(), 1000);
        // These two final states are from SciPy's Radau at a relative tolerance of 1e-13.
        assertSolves(Systems.ROBERTSON, vector(0.0178659211421039, 7.27475146843817e-8, 0.982134006110382), 2000);
        assertSolves(Systems.VAN_DER_POL, vector(1.70616773217048, -8.92809701024797e-4), 6000);
    }

    @Test
    public void concentrationsBelowTheToleranceDoNotTurnNegativeAndRunAway() {
        for (double tolerance = 2e-6; tolerance > 1e-9; tolerance /= 1.5) {
            assertThat(Systems.ROBERTSON.until(1e11).solve(Solvers.ask(tolerance)),
                    closeToVector(vector(2.0833e-8, 0, 1 - 2.0833e-8), tolerance));
        }
    }

    @Test
    public void aForcedStiffModeTakesLongSteps() {
        assertSolves(clinging(t -> -1e6), vector(Math.sin(10)), 900);
    }

    @Test
    public void denseOutputIsAccurateBetweenStiffSteps() {
        assertThat(Near.distance(Systems.HIRES.trace(Solvers.ask(1e-9)), Systems.HIRES.trace(Solvers.reference())),
                lessThan(1e-8));
    }

    @Test
    public void rescuesARunThatStopsAtTheMinimalStep() {
        Ivp problem = clinging(t -> -1e7).from(1);
        assertThrows(NumberIsTooSmallException.class,
                () -> problem.solve(new DormandPrince853Integrator(1e-3, 10, 1e-9, 1e-9)));
        assertThat(problem.solve(new AskIntegrator(1e-3, 10, 1e-9, 1e-9))[0], closeTo(Math.sin(10), 1e-8));
    }

    @Test
    public void aModeDoesNotStayFrozenWhenItsStiffnessEnds() {
        Ivp released = Ivp.of(10, vector(1, 1), (t, y, v) -> {
            v[0] = 1 - (t < 5 ? 1e9 * (y[0] - 2) : 0);
            v[1] = 1e4 * (Math.cos(t) - y[1]);
        });
        for (double tolerance : vector(1e-3, 1e-5, 1e-8)) {
            assertThat(released.solve(Solvers.ask(tolerance))[0], closeTo(7, 100 * tolerance));
        }
    }

    @Test
    public void dropsTheJacobianWhenStiffnessFades() {
        AskIntegrator integrator = Solvers.ask(1e-9);
        assertThat(clinging(t -> -1e6 * Math.exp(-t)).until(60).solve(integrator)[0], closeTo(Math.sin(60), 1e-7));
        assertThat(integrator.getStatistics().getStiffSteps(), lessThan(integrator.getStatistics().getSteps() * 4 / 5));
    }

    @Test
    public void aSystemAtRestCrossesAnySpan() {
        AskIntegrator integrator = Solvers.ask(1e-9);
        integrator.setMaxEvaluations(10_000);
        assertThat(Ivp.of(1e300, vector(0), (t, y, v) -> v[0] = 3 - y[0]).solve(integrator)[0], closeTo(3, 1e-9));
    }

    @Test
    public void solvesADefectiveStiffChain() {
        Ivp chain = Ivp.of(20, new double[25], (t, y, v) -> Arrays.setAll(v,
                i -> 500 * ((i == 0 ? Math.sin(t) : y[i - 1]) - y[i])));
        assertSolves(chain, chain.reference(), 3000);
    }

    @Test
    public void solvesAStiffSpringThatHardlyRings() {
        Ivp spring = Ivp.of(5, vector(1, 0, 1e-4, 0), (t, y, v) -> {
            v[0] = y[1];
            v[1] = -Math.sin(y[0]);
            v[2] = y[3];
            v[3] = y[0] - 1e4 * y[2] * (1 + 1e3 * y[2]) - y[3];
        });
        double[] expected = spring.reference();
        assertSolves(spring, expected, 40_000);
        // Here sweeps stall on the ringing. Taken for noise, it would be amplified to many tolerances.
        for (double tolerance = 7e-5; tolerance < 2e-4; tolerance *= 1.02) {
            assertThat(spring.solve(Solvers.ask(tolerance)), closeToVector(expected, 4 * tolerance));
        }
    }

    @Test
    public void solvesFiveHundredStiffEquations() {
        Ivp heat = Systems.burgers(500, 1, 0, 0.3);
        double decay = Math.exp(-0.3 * Math.pow(1002 * Math.sin(Math.PI / 1002), 2));
        AskIntegrator integrator = Solvers.ask(1e-9);
        assertThat(heat.solve(integrator), closeToVector(Ivp.tabulate(500, i -> decay * heat.start()[i]), 1e-8));
        assertThat(integrator.getEvaluations(), lessThan(1500));
    }

    @Test
    public void callsDoNotGrowWithTheDimension() {
        Ivp large = Systems.pendulumChain(50_000);
        AskIntegrator integrator = Solvers.ask(1e-9);
        assertThat(large.solve(integrator), closeToVector(large.solve(Solvers.dp853(1e-11)), 1e-7));
        assertThat(integrator.getEvaluations(), lessThan(Systems.pendulumChain(5000).calls(Solvers.ask(1e-9)) * 6 / 5));
    }
}
