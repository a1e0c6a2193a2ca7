package org.koopman.ask.internal.guard;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.function.DoubleUnaryOperator;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Inputs that come and go with no event to announce them, in stiff systems. */
public class InputsTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    /** Two compartments that exchange quickly, and the total that has been given. */
    private static Ivp dosed(double end, double exchange, DoubleUnaryOperator input) {
        return Ivp.of(end, vector(1, 0, 0), (t, y, v) -> {
            v[2] = input.applyAsDouble(t);
            v[1] = exchange * (y[0] - y[1]);
            v[0] = v[2] - v[1] - y[0] / 20;
        });
    }

    @Test
    public void everyDoseIsSeenOnceOneHasBeen() {
        for (double exchange : vector(3, 100, 1e6)) {
            assertThat(dosed(300, exchange, t -> t % 12 < 0.5 ? 8 : 0).solve(Solvers.ask(1e-7))[2], closeTo(100, 1e-4));
        }
    }

    @Test
    public void aFirstDoseIsSeenIfItLastsThePromisedShareOfTheCall() {
        for (int k = 0; k < 40; k++) {
            double from = 3 + 2.377 * k;
            Ivp problem = dosed(100, 1e4, t -> t > from && t < from + 1.001 ? 4 / 1.001 : 0);
            assertThat(problem.solve(Solvers.ask(1e-6))[2], closeTo(4, 1e-4));
        }
    }

    @Test
    public void aDoseIsSeenBesideASmoothInputAndWhenItIsSmoothItself() {
        Ivp both = dosed(100, 1e4, t -> t / 100 + (t > 77 && t < 78 ? 5 : 0));
        assertThat(both.solve(Solvers.ask(1e-6))[2], closeTo(55, 1e-3));
        Ivp bell = dosed(100, 1e4, t -> Math.exp(-Math.pow((t - 81) / 0.3, 2)));
        assertThat(bell.solve(Solvers.ask(1e-6))[2], closeTo(0.3 * Math.sqrt(Math.PI), 1e-4));
    }

    @Test
    public void aPromiseOfAutonomySparesTheChecks() {
        AskIntegrator integrator = Solvers.autonomous(1e-6);
        integrator.setNeighborhoods(AskIntegrator.Neighborhoods.TUBE);
        assertThat(Systems.HIRES.calls(integrator), lessThan(Systems.HIRES.calls(Solvers.ask(1e-6))));
        assertThat(integrator.getStatistics().getCheckCalls(), lessThan(5L));
    }

    @Test
    public void aSwitchInTimeCostsFarLessThanItDoesTheOtherMethod() {
        Ivp kicked = Systems.ROTATION.then((t, y, v) -> v[1] += Math.floor(t) % 2);
        AskIntegrator integrator = Solvers.ask(1e-10);
        assertThat(kicked.solve(integrator), closeToVector(kicked.reference(), 1e-9));
        assertThat(integrator.getEvaluations(), lessThan(kicked.calls(Solvers.dp853(1e-10)) / 3));
    }
}
