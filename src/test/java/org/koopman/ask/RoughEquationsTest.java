package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.hamcrest.Matchers.sameInstance;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.AskIntegrator.Neighborhoods;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Systems;

/** Equations with jumps, kinks, limited domains and singularities. */
public class RoughEquationsTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    private static Ivp scalar(double end, double start, DoubleBinaryOperator rate) {
        return Ivp.of(end, vector(start), (t, y, v) -> v[0] = rate.applyAsDouble(t, y[0]));
    }

    private static void assertSolves(Ivp problem, double... expected) {
        assertThat(problem.solve(Solvers.ask(1e-10)), closeToVector(expected, 1e-8));
    }

    @Test
    public void crossesKinksAndJumpsWithoutEvents() {
        assertSolves(scalar(3, -1, (t, y) -> Math.abs(y) + 1), Math.exp(3) / 2 - 1);
        assertSolves(scalar(4, 0, (t, y) -> y < 3 ? 2 : 0.5), 4.25);
        assertSolves(scalar(5.5, 0, (t, y) -> Math.floor(t)), 12.5);
    }

    @Test
    public void worksAroundNaNsAndExceptionsOffTheSolution() {
        assertSolves(scalar(3.9, 4, (t, y) -> -Math.sqrt(y)), 0.0025);
        assertSolves(scalar(2, 0, (t, y) -> Math.sqrt(t)), Math.sqrt(32) / 3);
        assertSolves(scalar(30, 0, (t, y) -> {
            if (y < 0 || y > 1) {
                throw new IllegalArgumentException("not a fraction");
            }
            return 1 - y;
        }), 1 - Math.exp(-30));
    }

    @Test
    public void aComponentThatDecaysToNothingStaysInItsDomain() {
        Ivp fading = Ivp.of(300, vector(1, 0), (t, y, v) -> {
            v[0] = -y[0];
            v[1] = Math.sqrt(y[0]);
        });
        for (double tolerance = 1e-3; tolerance > 1e-11; tolerance /= 10) {
            assertThat(fading.solve(Solvers.ask(tolerance)), closeToVector(vector(0, 2), Math.sqrt(tolerance)));
        }
    }

    @Test
    public void seesShortDosesAsOftenAsTheOtherMethod() {
        for (Ivp problem : Arrays.asList(Systems.LOTKA_VOLTERRA, Systems.ORBIT.until(20))) {
            double dose = 0.4 * problem.end / Steps.lengths(problem, Solvers.dp853(1e-9)).size();
            assertThat(problem.name, missed(problem, dose, Solvers.ask(1e-9)),
                    lessThanOrEqualTo(missed(problem, dose, Solvers.dp853(1e-9))));
        }
    }

    private static long missed(Ivp problem, double dose, FirstOrderIntegrator integrator) {
        double[] undosed = problem.reference();
        return IntStream.range(0, 100).mapToDouble(k -> 2 + 0.1637 * k).filter(from -> Near.distance(
                problem.then((t, y, v) -> v[0] += t > from && t < from + dose ? 0.1 : 0).solve(integrator),
                undosed) < 1e-5).count();
    }

    @Test
    public void seesAnEarlyInputInASlowSystem() {
        Ivp dosed = scalar(1000, 1, (t, y) -> (t > 1 && t < 4 ? 1 : 0) - y / 1000);
        assertSolves(dosed, Math.exp(-1) * (1 + 1000 * (Math.exp(0.004) - Math.exp(0.001))));
    }

    @Test
    public void seesAFeatureBetweenTheSamples() {
        for (int k = 0; k < 30; k++) {
            double middle = k / 30.0 - 0.5;
            Ivp sticky = Systems.PENDULUM.then((t, y, v) -> v[1] -= Math.abs(y[0] - middle) < 0.04 ? y[1] : 0);
            double[] exact = sticky.solve(new DormandPrince853Integrator(0, 0.01, 1e-13, 1e-13));
            assertThat(sticky.solve(Solvers.ask(1e-10)), closeToVector(exact, 1e-6));
            assertThat(sticky.solve(Solvers.autonomous(1e-10)), closeToVector(exact, 1e-6));
        }
    }

    @Test
    public void callsTheEquationsOnlyInsideTheIntervalAndOnThisThread() {
        Thread caller = Thread.currentThread();
        for (Ivp system : Arrays.asList(Systems.PENDULUM, Systems.DUFFING, Systems.HIRES)) {
            for (double end : vector(1e-9, -0.003, 0.1, 7)) {
                system.until(end).then((t, y, v) -> {
                    assertThat(t / end, allOf(greaterThanOrEqualTo(-0.0), lessThanOrEqualTo(1.0)));
                    assertThat(Thread.currentThread(), sameInstance(caller));
                }).solve(Solvers.ask(1e-9));
            }
        }
    }

    @Test
    public void worksFarFromTimeZero() {
        double epoch = 1.7e9;
        double[] y = {0};
        Solvers.ask(1e-9).integrate(scalar(0, 0, (t, x) -> Math.cos((t - epoch) / 60)).equations(), epoch, y,
                epoch + 900, y);
        assertThat(y[0], closeTo(60 * Math.sin(15), 1e-5));
    }

    @Test
    public void crossesJumpsThatTheClockCannotLocateWithinTheTolerance() {
        double epoch = 1.7e9;
        for (Ivp switched : Arrays.asList(scalar(0, 0, (t, x) -> t < epoch + 3.3 ? 1 : 3),
                scalar(0, 0, (t, x) -> x < 3.3 ? 1 : 3))) {
            double[] y = {0};
            Solvers.ask(1e-12).integrate(switched.equations(), epoch, y, epoch + 10, y);
            assertThat(y[0], closeTo(3.3 + 3 * 6.7, 1e-5));
        }
        assertRefuses(() -> scalar(2, 0, (t, y) -> 1 / (1.4 - t - 1e-16)).solve(Solvers.ask(1e-5)), "singular");
    }

    @Test
    public void theUsersExceptionOnTheSolutionComesThroughUnchanged() {
        RuntimeException full = new IllegalStateException("full");
        for (double start : vector(0, 3, 4)) {
            for (double minStep : vector(0, 1e-3)) {
                Ivp tank = scalar(10, start, (t, y) -> {
                    if (y > 3) {
                        throw full;
                    }
                    return 1;
                });
                assertThat(assertThrows(RuntimeException.class,
                        () -> tank.solve(new AskIntegrator(minStep, 10, 1e-9, 1e-9))), sameInstance(full));
            }
        }
    }

    @Test
    public void neverCatchesAnErrorOfTheVirtualMachine() {
        Ivp fragile = Systems.PENDULUM.then((t, y, v) -> {
            if (Math.abs(y[0]) > 1.2) {
                throw new StackOverflowError();
            }
        });
        assertThrows(StackOverflowError.class, () -> fragile.solve(Solvers.costly(1e-10)));
    }

    @Test
    public void endsPromptlyWithTheCauseAndTheTime() {
        AskIntegrator integrator = Solvers.ask(1e-9);
        integrator.setMaxEvaluations(30_000);
        assertRefuses(() -> scalar(2, 0, (t, y) -> 1 + y * y).solve(integrator), "blows up", "t = 1.5707");
        assertRefuses(() -> scalar(5, 0, (t, y) -> t < 3.25 ? y : Double.NaN).solve(integrator), "NaN", "t = 3.25");
        assertRefuses(() -> scalar(800, 1, (t, y) -> y).solve(integrator), "blows up", "t = 7");
        assertRefuses(() -> scalar(1, Double.NEGATIVE_INFINITY, (t, y) -> 1).solve(integrator), "initial state");
        assertRefuses(() -> scalar(Double.NaN, 0, (t, y) -> 1).solve(integrator), "final time");
        assertRefuses(() -> scalar(Double.POSITIVE_INFINITY, 0, (t, y) -> 1).solve(integrator), "final time");
    }

    @Test
    public void givesUpOnEndlessChatter() {
        assertRefuses(() -> scalar(3, 1, (t, y) -> y > 0 ? -1 : 1).solve(Solvers.ask(1e-10)), "stalled", "t = 1.0");
    }

    @Test
    public void forcedBoxesSayWhatTheyCannotDo() {
        AskIntegrator boxes = Solvers.ask(1e-9, Neighborhoods.BOX);
        assertRefuses(() -> Systems.KEPLER.solve(boxes), "must be polynomials");
        assertRefuses(() -> Systems.DUFFING.solve(boxes), "depend on time");
        assertRefuses(() -> scalar(4, 0, (t, y) -> 1 + Math.sqrt(y)).solve(boxes), "not defined");
        assertRefuses(() -> scalar(2, 1, (t, y) -> y * y).solve(boxes), "boxes were forced");
    }
}
