package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.startsWith;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.Test;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Ode;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;
import org.koopman.ask.trace.Attempt;
import org.koopman.ask.trace.AttemptSummary;

/** The listener is told of every attempt under both hosts, and changes nothing. */
public class ListenerTest {
    private static final List<Ivp> PROBLEMS = Arrays.asList(Systems.EPIDEMIC, Systems.KEPLER, Systems.VAN_DER_POL);

    private static List<Attempt> attempts(Ivp problem, AskIntegrator integrator) {
        List<Attempt> attempts = new ArrayList<>();
        integrator.setAttemptListener(attempts::add);
        problem.solve(integrator);
        return attempts;
    }

    private static void assertTiles(Ivp problem, List<Attempt> attempts, int calls) {
        double reached = 0;
        for (Attempt attempt : attempts) {
            assertThat(attempt.getStart(), closeTo(reached, 1e-9 * problem.end));
            reached += attempt.getOutcome() == Attempt.Outcome.ACCEPTED ? attempt.getLength() : 0;
        }
        assertThat(reached, closeTo(problem.end, 1e-9 * problem.end));
        assertThat(attempts.stream().mapToLong(Attempt::getCalls).sum(), is((long) calls));
        assertThat(attempts.get(attempts.size() - 1).getBound(), is(Attempt.Bound.FINAL_TIME));
    }

    @Test
    public void attemptsTileTheRunAndHoldAllItsCalls() {
        for (Ivp problem : PROBLEMS) {
            AskIntegrator integrator = Solvers.ask(1e-7);
            assertTiles(problem, attempts(problem, integrator), integrator.getEvaluations());
        }
    }

    @Test
    public void soTheyDoUnderHipparchus() {
        for (Ivp problem : PROBLEMS) {
            org.koopman.ask.hipparchus.AskIntegrator integrator =
                    new org.koopman.ask.hipparchus.AskIntegrator(0, problem.end, 1e-7, 1e-7);
            List<Attempt> attempts = new ArrayList<>();
            integrator.setAttemptListener(attempts::add);
            Ode.solve(problem, integrator);
            // Hipparchus makes the first call itself.
            assertTiles(problem, attempts, integrator.getEvaluations() - 1);
        }
    }

    @Test
    public void aListenerChangesNoBit() {
        for (Ivp problem : PROBLEMS) {
            AskIntegrator heard = Solvers.ask(1e-7);
            heard.setAttemptListener(new AttemptSummary());
            assertThat(problem.solve(heard), is(problem.solve(Solvers.ask(1e-7))));
            assertThat(heard.getEvaluations(), is(problem.calls(Solvers.ask(1e-7))));
        }
    }

    @Test
    public void schemesAgreeWithTheStatistics() {
        AskIntegrator integrator = Solvers.ask(1e-9);
        Map<Attempt.Scheme, Long> steps = attempts(Systems.VAN_DER_POL, integrator).stream()
                .filter(attempt -> attempt.getOutcome() == Attempt.Outcome.ACCEPTED)
                .collect(Collectors.groupingBy(Attempt::getScheme, Collectors.counting()));
        assertThat(steps.get(Attempt.Scheme.SERIES), is(integrator.getStatistics().getBoxSteps()));
        assertThat(steps.get(Attempt.Scheme.RADAU), is(integrator.getStatistics().getStiffSteps()));
    }

    @Test
    public void theSummaryNamesAMaximalStepThatBoundsTheRun() {
        AttemptSummary summary = new AttemptSummary();
        AskIntegrator integrator = new AskIntegrator(0, 0.01, 1e-6, 1e-6);
        integrator.setAttemptListener(summary);
        Systems.PENDULUM.solve(integrator);
        assertThat(summary.toString(), allOf(startsWith(integrator.getEvaluations() + " calls"),
                containsString("Steps bounded by MAXIMAL_STEP")));
        integrator.setAttemptListener(null);
        String before = summary.toString();
        Systems.PENDULUM.solve(integrator);
        assertThat(summary.toString(), is(before));
    }
}
