package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.hasSize;
import static org.hamcrest.Matchers.is;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.exception.MaxCountExceededException;
import org.apache.commons.math3.ode.AbstractIntegrator;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.apache.commons.math3.ode.sampling.FixedStepHandler;
import org.apache.commons.math3.ode.sampling.StepInterpolator;
import org.apache.commons.math3.ode.sampling.StepNormalizer;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;
import org.koopman.ask.AskIntegrator.Neighborhoods;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Storage;

/** Step handlers, events and dense output, for both integrators and every kind of expansion. */
@RunWith(Parameterized.class)
public class HandlersTest {
    private static final double CLOSE = 1e-7;

    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    private final AbstractIntegrator integrator;
    private final Ivp rotation;
    private double speed = 1;

    public HandlersTest(String kind) {
        integrator = create(kind);
        boolean stiff = "stiff".equals(kind);
        // In the stiff form, a third component clings to the first.
        rotation = Ivp.of(10, stiff ? vector(0, 1, 0) : vector(0, 1), (t, y, v) -> {
            v[0] = speed * y[1];
            v[1] = -speed * y[0];
            if (stiff) {
                v[2] = v[0] + 1e6 * (y[0] - y[2]);
            }
        });
    }

    @Parameterized.Parameters(name = "{0}")
    public static List<String> kinds() {
        return Arrays.asList("AUTOMATIC", "BOX", "TUBE", "stiff", "autonomous", "classical", "eigenvectors");
    }

    private static AbstractIntegrator create(String kind) {
        ClassicalAskIntegrator classical = new ClassicalAskIntegrator(0.3, 3, 1, 0.5);
        switch (kind) {
            case "classical":
                return classical;
            case "eigenvectors":
                classical.setRoute(ClassicalAskIntegrator.Route.EIGENVECTORS);
                return classical;
            case "stiff":
                return Solvers.ask(1e-10);
            case "autonomous":
                return Solvers.autonomous(1e-10);
            default:
                return Solvers.ask(1e-10, Neighborhoods.valueOf(kind));
        }
    }

    private static void assertAtAngle(double[] y, double angle) {
        assertThat(Arrays.copyOf(y, 2), closeToVector(vector(Math.sin(angle), Math.cos(angle)), CLOSE));
    }

    @Test
    public void integratesBackward() {
        Ivp mirrored = rotation.until(-10).then((t, y, v) -> Arrays.setAll(v, i -> -v[i]));
        assertAtAngle(mirrored.solve(integrator), 10);
    }

    @Test
    public void countsEveryCallAndObeysTheLimit() {
        int[] calls = {0};
        Ivp counted = rotation.then((t, y, v) -> calls[0]++);
        assertThat(counted.calls(integrator), is(calls[0]));
        for (int limit : new int[] {0, 1, 5, calls[0] / 2, calls[0] - 1}) {
            calls[0] = 0;
            integrator.setMaxEvaluations(limit);
            assertThrows(MaxCountExceededException.class, () -> counted.solve(integrator));
            assertThat(calls[0], is(limit));
        }
    }

    @Test
    public void stepsTileTheIntervalAndOnlyTheLastSaysSo() {
        double[] reached = {0};
        Steps.onEach(integrator, (step, last) -> {
            assertThat(step.getPreviousTime(), is(reached[0]));
            assertThat(integrator.getCurrentStepStart(), is(reached[0]));
            reached[0] = step.getCurrentTime();
            assertThat(last, is(reached[0] == 10));
        });
        rotation.solve(integrator);
        assertThat(reached[0], is(10.0));
    }

    @Test
    public void denseOutputGivesStateAndDerivativeWithNoFurtherCall() {
        Steps.onEach(integrator, (step, last) -> { });
        int unread = rotation.calls(integrator);
        Steps.onEach(integrator, (step, last) -> {
            for (double share : vector(-0.001, 0, 0.3, 0.8, 1, 1.001)) {
                double t = step.getPreviousTime() + share * (step.getCurrentTime() - step.getPreviousTime());
                step.setInterpolatedTime(t);
                assertAtAngle(step.getInterpolatedState(), t);
                assertAtAngle(step.getInterpolatedDerivatives(), t + Math.PI / 2);
            }
        });
        assertThat(rotation.calls(integrator), is(unread));
    }

    @Test
    public void aStoredModelGivesTheSameBits() throws IOException, ClassNotFoundException {
        ContinuousOutputModel model = rotation.trace(integrator);
        ContinuousOutputModel restored = Storage.read(Storage.write(model), ContinuousOutputModel.class);
        assertThat(Near.distance(restored, model), is(0.0));
        assertAtAngle(Near.stateAt(restored, 3.3), 3.3);
    }

    @Test
    public void theLastInterpolatorStillServesAfterTheRunAndAfterTheNext() {
        StepInterpolator[] kept = new StepInterpolator[1];
        Steps.onEach(integrator, (step, last) -> kept[0] = step);
        double[] y = rotation.solve(integrator);
        integrator.clearStepHandlers();
        integrator.integrate(rotation.equations(), 10, y, 15, y);
        double middle = (kept[0].getPreviousTime() + 10) / 2;
        kept[0].setInterpolatedTime(middle);
        assertAtAngle(kept[0].getInterpolatedState(), middle);
    }

    @Test
    public void feedsAStepNormalizer() {
        List<Double> times = new ArrayList<>();
        integrator.addStepHandler(new StepNormalizer(0.5, new FixedStepHandler() {
            @Override
            public void init(double t0, double[] y0, double t) {
            }

            @Override
            public void handleStep(double t, double[] y, double[] yDot, boolean isLast) {
                times.add(t);
                assertAtAngle(y, t);
            }
        }));
        rotation.solve(integrator);
        assertThat(times, hasSize(21));
    }

    @Test
    public void continuesPastEventsAndMissesNone() {
        Event crossings = new Event((t, y) -> y[1], Action.CONTINUE).watch(integrator);
        assertAtAngle(rotation.until(100).solve(integrator), 100);
        assertThat(crossings.times.stream().mapToDouble(t -> t).toArray(),
                closeToVector(Ivp.tabulate(32, k -> (k + 0.5) * Math.PI), CLOSE));
    }

    @Test
    public void stopsAtAnEventButNotAtAZeroAtTheStart() {
        new Event((t, y) -> y[0], Action.STOP).watch(integrator);
        double[] y = rotation.start();
        assertThat(integrator.integrate(rotation.equations(), 0, y, 10, y), closeTo(Math.PI, CLOSE));
        assertAtAngle(y, Math.PI);
    }

    @Test
    public void goesOnFromAResetState() {
        new Event((t, y) -> t - 4, Action.RESET_STATE, y -> System.arraycopy(rotation.start(), 0, y, 0, y.length))
                .watch(integrator);
        assertAtAngle(rotation.solve(integrator), 6);
    }

    @Test
    public void usesNothingStaleAfterTheDerivativesAreReset() {
        for (double changed : vector(3, 1 + 1e-7)) {
            speed = 1;
            integrator.clearEventHandlers();
            new Event((t, y) -> t - 40, Action.RESET_DERIVATIVES, y -> speed = changed).watch(integrator);
            assertAtAngle(rotation.until(60).solve(integrator), 40 + 20 * changed);
        }
    }

    @Test
    public void endsCleanlyAfterAResetAtTheFinalTime() {
        int[] lastSteps = {0};
        Steps.onEach(integrator, (step, last) -> lastSteps[0] += last ? 1 : 0);
        new Event((t, y) -> t - 10, Action.RESET_STATE, y -> y[1] = 7).watch(integrator);
        Event peer = new Event((t, y) -> t - 10, Action.CONTINUE).watch(integrator);
        assertThat(rotation.solve(integrator)[1], closeTo(7, CLOSE));
        assertThat(peer.times, contains(10.0));
        assertThat(lastSteps[0], is(1));
    }

    @Test
    public void refusesAResetToNaN() {
        new Event((t, y) -> t - 4, Action.RESET_STATE, y -> y[1] = Double.NaN).watch(integrator);
        assertRefuses(() -> rotation.solve(integrator), "after the event", "t = 4");
    }

    @Test
    public void usesNothingStaleInTheNextCall() {
        rotation.solve(integrator);
        speed = 1.001;
        assertAtAngle(rotation.solve(integrator), 10.01);
    }

    @Test
    public void survivesEquationsThatOverwriteTheirState() {
        assertAtAngle(rotation.then((t, y, v) -> Arrays.fill(y, 99)).solve(integrator), 10);
    }

    @Test
    public void isReusableAfterAnExceptionAndLeavesTheCallersArraysAlone() {
        double[] y = rotation.start();
        Steps.onEach(integrator, (step, last) -> {
            if (step.getCurrentTime() > 5) {
                throw new UnsupportedOperationException();
            }
        });
        assertThrows(UnsupportedOperationException.class,
                () -> integrator.integrate(rotation.equations(), 0, y, 10, y));
        assertThat(y, is(rotation.start()));
        integrator.clearStepHandlers();
        assertAtAngle(rotation.solve(integrator), 10);
    }
}
