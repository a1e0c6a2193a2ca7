package org.koopman.ask.internal.guard;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.both;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.Test;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Systems;

/** A component crosses zero only where the equations point across. */
public class ZeroCrossingsTest {
    private static final double[] TOLERANCES = {1e-2, 1e-3, 1e-5, 1e-7};

    @Test
    public void aSubstrateDoesNotPassThePoleOfItsRateLaw() {
        for (double saturation : vector(1e-3, 1e-5, 1e-7, 1e-10)) {
            Ivp enzyme = Ivp.of(100, vector(1, 0), (t, c, v) -> {
                v[1] = c[0] / (saturation + c[0]);
                v[0] = -v[1];
            });
            for (double tolerance = 1e-2; tolerance > 1e-7; tolerance /= 1.3) {
                AskIntegrator integrator = Solvers.ask(tolerance);
                integrator.setMaxEvaluations(3000);
                assertThat(enzyme.solve(integrator), closeToVector(vector(0, 1), tolerance));
            }
        }
    }

    @Test
    public void competingSpeciesBesideAFastVariableStayPositive() {
        Ivp species = Ivp.of(300, vector(0.3, 0.2, 0.1, 0), (t, n, v) -> {
            for (int i = 0; i < 3; i++) {
                v[i] = n[i] * (1 - n[i] - 0.7 * n[(i + 1) % 3] - 1.6 * n[(i + 2) % 3]);
            }
            v[3] = 1e5 * (n[0] - n[3]);
        });
        for (double tolerance : TOLERANCES) {
            AskIntegrator integrator = Solvers.ask(tolerance);
            Steps.onEach(integrator, (step, last) -> assertThat(StatUtils.min(step.getInterpolatedState(), 0, 3),
                    greaterThanOrEqualTo(0.0)));
            assertThat(StatUtils.max(species.solve(integrator)), lessThan(1.1));
        }
    }

    @Test
    public void aComponentThatIsPushedAcrossCrosses() {
        Ivp forced = Ivp.of(5, vector(0), (t, y, v) -> v[0] = 1e6 * (Math.sin(t) - y[0]) + Math.cos(t));
        for (double tolerance : TOLERANCES) {
            assertThat(forced.solve(Solvers.ask(tolerance))[0], closeTo(Math.sin(5), tolerance));
        }
    }

    @Test
    public void aComponentWithALooseToleranceCrossesAndComesBack() {
        Ivp loose = Ivp.of(5, vector(0, 1, 0.5), Systems.ROTATION.rhs).then((t, y, v) -> v[2] = -3 * Math.sin(3 * t));
        double[] tolerances = {1e-4, 1e-4, 1e30};
        assertThat(loose.solve(new AskIntegrator(0, 0.5, tolerances, new double[3]))[2],
                closeTo(Math.cos(15) - 0.5, 1e-3));
    }

    @Test
    public void aTrueCrossingInOneCallLeavesTheGuardOnInTheNext() {
        AskIntegrator integrator = Solvers.ask(1e-3);
        double[] y = {0.5};
        integrator.integrate(Ivp.of(0, y, (t, c, v) -> v[0] = -1).equations(), 0, y, 1, y);
        y[0] = 1;
        integrator.integrate(Ivp.of(0, y, (t, c, v) -> v[0] = -c[0] / (1e-5 + c[0])).equations(), 1, y, 50, y);
        assertThat(y[0], both(greaterThanOrEqualTo(0.0)).and(lessThan(1e-3)));
    }

    @Test
    public void theGuardAsksOnThePath() {
        double[] farthest = {0};
        Systems.ROTATION.then((t, y, v) -> farthest[0] = Math.max(farthest[0], Math.abs(Math.hypot(y[0], y[1]) - 1)))
                .solve(Solvers.ask(1e-10, AskIntegrator.Neighborhoods.TUBE));
        assertThat(farthest[0], lessThan(0.01));
    }

    @Test
    public void aCrowdOfTrueCrossingsTakesFewCallsInEachStep() {
        AskIntegrator integrator = Solvers.ask(1e-10);
        Systems.pendulumChain(2000).solve(integrator);
        assertThat(integrator.getStatistics().getCheckCalls(), lessThan(4 * integrator.getStatistics().getSteps()));
    }

    @Test
    public void aCrowdOfSubstratesDoesNotPassItsPoles() {
        Ivp enzymes = Ivp.of(10, Ivp.tabulate(100, i -> 1 + i / 1000.0),
                (t, c, v) -> Arrays.setAll(v, i -> -c[i] / (1e-5 + c[i])));
        for (double tolerance : TOLERANCES) {
            assertThat(enzymes.solve(Solvers.ask(tolerance)), closeToVector(new double[100], tolerance));
        }
    }

    @Test
    public void whatRunsOutStaysAtZeroAndKeepsItsTotal() {
        List<DoubleUnaryOperator> laws = Arrays.asList(c -> Math.sqrt(Math.max(0, c)), c -> c > 0 ? 1 : 0,
                c -> c / (1e-8 + c));
        for (DoubleUnaryOperator law : laws) {
            Ivp chain = Ivp.of(50, vector(1, 0, 0), (t, c, v) -> {
                v[0] = -law.applyAsDouble(c[0]);
                v[2] = 0.7 * c[1] / (1e-5 + c[1]);
                v[1] = -v[0] - v[2];
            });
            for (double tolerance = 1e-2; tolerance > 1e-7; tolerance /= 1.5) {
                AskIntegrator integrator = Solvers.ask(tolerance);
                integrator.setMaxEvaluations(10_000);
                assertThat(chain.solve(integrator), closeToVector(vector(0, 0, 1), tolerance));
            }
        }
    }
}
