package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.lessThanOrEqualTo;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.exception.DimensionMismatchException;
import org.apache.commons.math3.exception.NumberIsTooSmallException;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.AskIntegrator.Neighborhoods;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Systems;

/** Tolerances, bounds on the step and the controller's settings. */
public class StepControlTest {
    private static final List<Neighborhoods> KINDS = Arrays.asList(Neighborhoods.values());
    private static final Ivp KICKED = Systems.DUFFING.until(10).then((t, y, v) -> v[1] += t > 5 ? 1 : 0);

    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    private static AskIntegrator bounded(double minStep, double maxStep, Neighborhoods kind) {
        AskIntegrator integrator = new AskIntegrator(minStep, maxStep, 1e-8, 1e-8);
        integrator.setNeighborhoods(kind);
        return integrator;
    }

    @Test
    public void keepsStepsWithinTheirBoundsWhateverTheirSign() {
        for (Neighborhoods kind : KINDS) {
            List<Double> steps = Steps.lengths(Systems.PENDULUM.until(-20), bounded(-0.15, -0.2, kind));
            assertThat(steps, everyItem(lessThanOrEqualTo(0.2 + 1e-13)));
            assertThat(steps.subList(0, steps.size() - 1), everyItem(greaterThanOrEqualTo(0.15 - 1e-13)));
        }
    }

    @Test
    public void reportsAMinimalStepThatIsTooLong() {
        NumberIsTooSmallException thrown = assertThrows(NumberIsTooSmallException.class,
                () -> Systems.KEPLER.solve(bounded(0.5, 1, Neighborhoods.AUTOMATIC)));
        assertThat(thrown.getMessage(), allOf(containsString("minimal step size"), containsString("t = 0")));
    }

    @Test
    public void startsWithTheInitialStepUntilTheControlIsSetAgain() {
        for (Neighborhoods kind : KINDS) {
            AskIntegrator integrator = bounded(0, 1, kind);
            integrator.setInitialStepSize(0.003);
            assertThat(Steps.lengths(Systems.PENDULUM, integrator).get(0), is(0.003));
            integrator.setStepSizeControl(0, 1, 1e-8, 1e-8);
            assertThat(Steps.lengths(Systems.PENDULUM, integrator).get(0), greaterThan(0.01));
        }
    }

    @Test
    public void aHandlerMayChangeTheControlDuringTheRun() {
        for (Neighborhoods kind : KINDS) {
            AskIntegrator integrator = Solvers.ask(1e-4, kind);
            Steps.onEach(integrator, (step, last) -> {
                assertThat(step.getCurrentTime() - step.getPreviousTime(), lessThan(integrator.getMaxStep() + 1e-13));
                integrator.setStepSizeControl(0, 0.3, 1e-11, 1e-11);
            });
            integrator.setInitialStepSize(1e-3);
            assertThat(Systems.PENDULUM.solve(integrator), closeToVector(Systems.PENDULUM.reference(), 1e-9));
        }
    }

    @Test
    public void recoversFromAnInitialStepThatIsFarTooLong() {
        AskIntegrator integrator = Solvers.ask(1e-10);
        integrator.setInitialStepSize(1e3);
        assertThat(Systems.KEPLER.solve(integrator), closeToVector(Systems.KEPLER.reference(), 1e-6));
    }

    @Test
    public void maximalGrowthBoundsSuccessiveSteps() {
        for (Neighborhoods kind : KINDS) {
            AskIntegrator integrator = bounded(0, 10, kind);
            integrator.setInitialStepSize(1e-3);
            integrator.setMaxGrowth(1.05);
            assertThat(integrator.getMaxGrowth(), is(1.05));
            List<Double> steps = Steps.wholeLengths(Systems.PENDULUM, integrator);
            assertThat(steps.size(), lessThan(250));
            for (int k = 1; k < steps.size(); k++) {
                assertThat(steps.get(k) / steps.get(k - 1), lessThan(1.05 + 1e-9));
            }
        }
    }

    @Test
    public void aLowerSafetyFactorShortensTheSteps() {
        for (Neighborhoods kind : KINDS) {
            AskIntegrator careful = bounded(0, 10, kind);
            careful.setSafety(0.4);
            assertThat(careful.getSafety(), is(0.4));
            assertThat(Steps.lengths(Systems.PENDULUM, careful).size(),
                    greaterThan(Steps.lengths(Systems.PENDULUM, bounded(0, 10, kind)).size() * 3 / 2));
        }
    }

    @Test
    public void aVeryLowSafetyFactorDoesNotChaseRoundOff() {
        AskIntegrator careful = Solvers.ask(1e-13, Neighborhoods.TUBE);
        careful.setSafety(0.1);
        careful.setMaxEvaluations(100_000);
        assertThat(Systems.PENDULUM.solve(careful), closeToVector(Systems.PENDULUM.reference(), 1e-11));
    }

    @Test
    public void aHigherMinimalReductionTakesMoreTrialsAtAJump() {
        AskIntegrator timid = Solvers.ask(1e-10);
        timid.setMinReduction(0.95);
        assertThat(timid.getMinReduction(), is(0.95));
        assertThat(KICKED.calls(timid), greaterThan(KICKED.calls(Solvers.ask(1e-10))));
    }

    @Test
    public void theOrderFollowsTheTolerance() {
        assertThat(Solvers.ask(1e-4).getOrder(), is(8));
        assertThat(highestOrder(1e-12), greaterThan(highestOrder(1e-4)));
    }

    private static int highestOrder(double tolerance) {
        AskIntegrator integrator = Solvers.ask(tolerance, Neighborhoods.BOX);
        int[] highest = {0};
        Steps.onEach(integrator, (step, last) -> highest[0] = Math.max(highest[0], integrator.getOrder()));
        Systems.LORENZ.solve(integrator);
        return highest[0];
    }

    @Test
    public void shortStepsTakeALowerOrderAndStayAccurate() {
        AskIntegrator free = Solvers.ask(1e-8, Neighborhoods.BOX);
        AskIntegrator cramped = bounded(0, 0.05, Neighborhoods.BOX);
        assertThat(highestOrder(cramped), lessThan(highestOrder(free)));
        assertThat(Systems.PENDULUM.solve(cramped), closeToVector(Systems.PENDULUM.reference(), 1e-8));
    }

    private static int highestOrder(AskIntegrator integrator) {
        int[] highest = {0};
        Systems.PENDULUM.then((t, y, v) -> highest[0] = Math.max(highest[0], integrator.getOrder())).solve(integrator);
        return highest[0];
    }

    @Test
    public void aSeriesIsNotCutShortWhereItsMiddleTermsVanish() {
        Ivp late = Ivp.of(1, vector(0, 0), (t, y, v) -> {
            v[0] = 1;
            v[1] = 13 * Math.pow(y[0], 12);
        });
        AskIntegrator integrator = Solvers.ask(1e-10, Neighborhoods.BOX);
        integrator.setInitialStepSize(1);
        assertThat(late.solve(integrator), closeToVector(vector(1, 1), 1e-9));
    }

    @Test
    public void vectorTolerancesServeComponentsOfAnySize() {
        Ivp scaled = Ivp.of(10, vector(0, 1e-15), (t, y, v) -> {
            v[0] = 1e25 * y[1];
            v[1] = -1e-25 * y[0];
        });
        for (Neighborhoods kind : KINDS) {
            AskIntegrator integrator = new AskIntegrator(0, 10, vector(1, 1e-25), vector(1e-10, 1e-10));
            integrator.setNeighborhoods(kind);
            double[] y = scaled.solve(integrator);
            assertThat(vector(y[0] / 1e10, y[1] * 1e15), closeToVector(vector(Math.sin(10), Math.cos(10)), 1e-8));
        }
    }

    @Test
    public void aComponentThatIsLeftUncontrolledStillFollowsTheOthers() {
        Ivp pushed = Systems.PENDULUM.then((t, y, v) -> v[1] += t > 9 ? Math.pow(t - 9, 4) / 1e5 : 0);
        for (Ivp problem : Arrays.asList(Systems.PENDULUM, pushed)) {
            for (double ignored : vector(1, Double.POSITIVE_INFINITY)) {
                assertThat(problem.solve(new AskIntegrator(0, 10, vector(1e-10, ignored), vector(1e-10, 0))),
                        closeToVector(problem.reference(), 1e-7));
            }
        }
    }

    @Test
    public void eitherToleranceMayBeZero() {
        Ivp decay = Ivp.of(200, vector(1, 0), (t, y, v) -> v[0] = -y[0]);
        assertThat(decay.solve(new AskIntegrator(0, 100, 0, 1e-10))[0] * Math.exp(200), closeTo(1, 1e-8));
        double[] exact = {Math.sin(10), Math.cos(10)};
        assertThat(Systems.ROTATION.solve(new AskIntegrator(0, 100, 0, 1e-10)), closeToVector(exact, 1e-8));
        assertThat(Systems.ROTATION.solve(new AskIntegrator(0, 100, 1e-10, 0)), closeToVector(exact, 1e-8));
    }

    @Test
    public void aToleranceAtRoundOffGivesFullAccuracy() {
        for (Neighborhoods kind : Arrays.asList(Neighborhoods.AUTOMATIC, Neighborhoods.TUBE)) {
            assertThat(Systems.ROTATION.solve(Solvers.ask(1e-17, kind)),
                    closeToVector(vector(Math.sin(10), Math.cos(10)), 1e-13));
        }
    }

    @Test
    public void tolerancesAreCheckedOnlyByIntegrate() {
        AskIntegrator integrator = Solvers.ask(Double.NaN);
        assertRefuses(() -> Systems.PENDULUM.solve(integrator), "tolerances", "NaN", "t = 0");
        integrator.setStepSizeControl(0, 1, vector(1e-9, 1e-9), vector(1e-9, 1e-9));
        assertThat(Systems.PENDULUM.solve(integrator), closeToVector(Systems.PENDULUM.reference(), 1e-8));
        assertThrows(DimensionMismatchException.class, () -> Systems.LORENZ.solve(integrator));
    }

    @Test
    public void runsWithTheOddSettingsThatTheOtherMethodTakes() {
        Ivp beside = Ivp.of(10, vector(0, 1, 4e14), Systems.ROTATION.rhs);
        for (FirstOrderIntegrator integrator : Arrays.asList(new AskIntegrator(0, 10, 1e-10, 0),
                new AskIntegrator(0.05, 0.02, 1e-10, 1e-10), new DormandPrince853Integrator(0, 10, 1e-10, 0),
                new DormandPrince853Integrator(0.05, 0.02, 1e-10, 1e-10))) {
            assertThat(beside.solve(integrator), closeToVector(vector(Math.sin(10), Math.cos(10), 4e14), 1e-9));
        }
    }

    @Test
    public void refusesUnusableSettings() {
        for (double tolerance : vector(0, -1e-8, 1e-40)) {
            assertRefuses(() -> Systems.PENDULUM.solve(Solvers.ask(tolerance)), "unusable tolerances");
        }
        assertRefuses(() -> Systems.PENDULUM.solve(new AskIntegrator(0, 0, 1e-8, 1e-8)), "maximal step");
        assertRefuses(() -> Systems.PENDULUM.solve(new AskIntegrator(Double.NaN, 1, 1e-8, 1e-8)), "minimal step");
        assertRefuses(() -> Solvers.ask(1e-8).setSafety(Double.NaN), "safety");
        assertRefuses(() -> Solvers.ask(1e-8).setMinReduction(1), "reduction");
        assertRefuses(() -> Solvers.ask(1e-8).setMaxGrowth(0.5), "growth");
        assertRefuses(() -> Solvers.ask(1e-8).setNeighborhoods(null), "neighborhood");
    }
}
