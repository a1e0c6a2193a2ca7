package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import org.apache.commons.math3.exception.DimensionMismatchException;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.junit.Test;
import org.koopman.ask.ClassicalAskIntegrator.Route;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Systems;

/** The paper's algorithm. */
public class ClassicalAskIntegratorTest {
    private static ClassicalAskIntegrator forPendulum(int points) {
        return new ClassicalAskIntegrator(0.1, points, vector(Math.PI / 8, Math.PI / 12), 0.2);
    }

    private static double error(Ivp problem, ClassicalAskIntegrator integrator) {
        return Near.distance(problem.solve(integrator), problem.reference());
    }

    @Test
    public void reproducesTheErrorsOfTable1OnBothRoutes() {
        double[] exact = Systems.PENDULUM.reference();
        for (Route route : Route.values()) {
            ClassicalAskIntegrator integrator = forPendulum(7);
            integrator.setRoute(route);
            double[] y = Systems.PENDULUM.solve(integrator);
            assertThat(Math.abs(y[0] - exact[0]), closeTo(2.5524e-8, 1e-10));
            assertThat(Math.abs(y[1] - exact[1]), closeTo(1.3242e-8, 1e-10));
            assertThat(integrator.getBoxes(), is(57));
            assertThat(integrator.getEvaluations(), is(57 * 49 + 200));
        }
    }

    @Test
    public void convergesExponentiallyInTheNumberOfPoints() {
        double before = error(Systems.PENDULUM, forPendulum(3));
        for (int points = 5; points <= 9; points += 2) {
            double error = error(Systems.PENDULUM, forPendulum(points));
            assertThat(error, lessThan(before / 30));
            before = error;
        }
    }

    @Test
    public void bothRoutesAgreeOverTheWholeDenseOutput() {
        for (Ivp system : Systems.PAPER) {
            Ivp problem = system.until(0.5);
            double radius = system == Systems.LORENZ ? 4 : system == Systems.LOTKA_VOLTERRA ? 1.5 : 0.3;
            ClassicalAskIntegrator published = new ClassicalAskIntegrator(0.025, 5, radius, 0.5);
            published.setRoute(Route.EIGENVECTORS);
            assertThat(system.name, Near.distance(problem.trace(published),
                    problem.trace(new ClassicalAskIntegrator(0.025, 5, radius, 0.5))), lessThan(1e-7));
        }
    }

    @Test
    public void complexModesSumToARealRotation() {
        ClassicalAskIntegrator integrator = new ClassicalAskIntegrator(10, 3, 2, 0.1);
        integrator.setRoute(Route.EIGENVECTORS);
        assertThat(Systems.ROTATION.solve(integrator), closeToVector(vector(Math.sin(10), Math.cos(10)), 1e-12));
    }

    @Test
    public void aLongCheckIntervalIsCoveredByAChainOfSeries() {
        ContinuousOutputModel model = Systems.ROTATION.until(-40).trace(new ClassicalAskIntegrator(40, 3, 2, 0.1));
        for (double t = 0; t >= -40; t--) {
            assertThat(Near.stateAt(model, t), closeToVector(vector(Math.sin(t), Math.cos(t)), 1e-10));
        }
    }

    @Test
    public void leavingTheBoxBetweenCheckPointsIsNoError() {
        assertThat(error(Systems.KRAICHNAN_ORSZAG, new ClassicalAskIntegrator(20.0 / 300, 5, 0.2, 0.15)),
                lessThan(1e-7));
    }

    @Test
    public void takesPointsAndGammaPerAxisAndLegendreNodes() {
        ClassicalAskIntegrator integrator = forPendulum(3);
        integrator.setPoints(9, 7);
        integrator.setGamma(1, 0.5);
        integrator.setNodeFamily(ClassicalAskIntegrator.NodeFamily.LEGENDRE);
        assertThat(error(Systems.PENDULUM, integrator), lessThan(1e-10));
        assertThat(integrator.getEvaluations(), is(200 * (9 * 7 + 1)));
    }

    @Test
    public void aSparseGridSolvesAHundredUnknowns() {
        ClassicalAskIntegrator integrator = new ClassicalAskIntegrator(0.05, 3, 1, 0.2);
        integrator.setSparseGridLevel(1);
        assertThat(error(Systems.burgers(100, 0.01, 0, 0.1), integrator), lessThan(1e-11));
        assertThat(integrator.getEvaluations(), is(201 + 2));
    }

    @Test
    public void aSparseGridConvergesWithItsLevel() {
        double before = 1;
        for (int level = 1; level <= 3; level++) {
            ClassicalAskIntegrator integrator = new ClassicalAskIntegrator(0.05, 3, 0.1, 1);
            integrator.setSparseGridLevel(level);
            double error = error(Systems.ORBIT.until(1), integrator);
            assertThat(error, lessThan(before / 20));
            before = error;
        }
    }

    @Test
    public void reportsAFailedReconstruction() {
        ClassicalAskIntegrator integrator = new ClassicalAskIntegrator(0.5, 11, 0.1, 0.5);
        integrator.setRoute(Route.EIGENVECTORS);
        assertRefuses(() -> Systems.LOTKA_VOLTERRA.solve(integrator), "do not reconstruct");
    }

    @Test
    public void reportsAnExpansionThatRoundOffHasSwamped() {
        assertRefuses(() -> Systems.LORENZ.solve(new ClassicalAskIntegrator(1, 9, 0.01, 0.5)), "round-off");
    }

    @Test
    public void refusesBadSettings() {
        assertRefuses(() -> new ClassicalAskIntegrator(0.1, 4, 1, 0.5), "points", "odd");
        assertRefuses(() -> new ClassicalAskIntegrator(0.1, 1, 1, 0.5), "points");
        assertRefuses(() -> new ClassicalAskIntegrator(0, 5, 1, 0.5), "check interval");
        assertRefuses(() -> new ClassicalAskIntegrator(0.1, 5, vector(1, 0), 0.5), "radius");
        assertRefuses(() -> new ClassicalAskIntegrator(0.1, 5, Double.NaN, 0.5), "radius");
        assertRefuses(() -> new ClassicalAskIntegrator(0.1, 5, 1, 0), "gamma");
        assertRefuses(() -> new ClassicalAskIntegrator(0.1, 5, 1, 1.01), "gamma");
        assertRefuses(() -> forPendulum(5).setSparseGridLevel(6), "level");
        assertThrows(DimensionMismatchException.class, () -> Systems.LORENZ.solve(forPendulum(5)));
    }

    @Test
    public void refusesGridsPastTheLimitsBeforeAnyCall() {
        ClassicalAskIntegrator integrator = new ClassicalAskIntegrator(0.1, 11, 1, 0.5);
        assertRefuses(() -> Systems.PLEIADES.solve(integrator), "past the limit");
        integrator.setRoute(Route.EIGENVECTORS);
        assertRefuses(() -> Systems.LORENZ.solve(integrator), "1331", "1000");
        assertThat(integrator.getEvaluations(), is(0));
    }

    @Test
    public void refusesWhatTheMethodCannotDo() {
        assertRefuses(() -> Systems.DUFFING.solve(forPendulum(5)), "depend on time");
        assertRefuses(() -> Systems.PENDULUM.then((t, y, v) -> v[1] += t > 15 ? 1 : 0).solve(forPendulum(5)),
                "depend on time");
        assertRefuses(() -> Systems.PENDULUM.from(0, Double.NaN).solve(forPendulum(5)), "initial state", "NaN");
        assertRefuses(() -> Ivp.of(1, vector(0.5), (t, y, v) -> v[0] = Math.sqrt(y[0]))
                .solve(new ClassicalAskIntegrator(0.1, 5, 1, 0.5)), "derivative", "NaN");
    }
}
