package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.hipparchus.ode.ODEJacobiansProvider;
import org.hipparchus.ode.ODEState;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Ode;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Cases in which a step that is accepted on a guess gives a wrong answer. */
public class MeasuredStepsTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    @Test
    public void twoTanksPartOnceTheirPipeHasClosed() {
        for (double rate : vector(1e3, 1e5, 1e7)) {
            Ivp tanks = Ivp.of(10, vector(2, 0), (t, y, v) -> {
                double flow = t < 5 ? rate * (y[0] - y[1]) : 0;
                v[0] = 0.1 - flow;
                v[1] = flow - 0.1;
            });
            for (double tolerance : vector(1e-3, 1e-6, 1e-9)) {
                assertThat(tanks.solve(Solvers.ask(tolerance)), closeToVector(vector(1.5, 0.5), 1e-3));
            }
        }
    }

    @Test
    public void aOneWayValveClosesAndCostsLittle() {
        Ivp valve = Ivp.of(5, vector(0), (t, y, v) -> v[0] = 1e6 * Math.max(0, Math.sin(t) - y[0]));
        AskIntegrator integrator = Solvers.ask(1e-6);
        assertThat(valve.solve(integrator)[0], closeTo(1, 1e-4));
        assertThat(integrator.getEvaluations(), lessThan(3000));
    }

    @Test
    public void aCapacitorBetweenTwoDiodesDoesNotBlowUp() {
        Ivp clipper = Ivp.of(0.02, vector(0), (t, y, v) -> v[0] = 1e6 * ((5 * Math.sin(600 * t) - y[0]) / 1e3
                - 2e-14 * Math.sinh(y[0] / 0.026)));
        double[] right = clipper.solve(new DormandPrince853Integrator(0, 1e-6, 1e-10, 1e-10));
        for (int k = 0; k < 12; k++) {
            assertThat(clipper.solve(Solvers.ask(4e-4 + k * 1.5e-4)), closeToVector(right, 0.01));
        }
    }

    @Test
    public void aSpiralGrowsOutOfASeedAroundAnyRestBesideAFastDecay() {
        for (double rest : vector(0, 1)) {
            for (int idle : new int[] {1, 20}) {
                double[] start = Ivp.tabulate(2 + idle, i -> i == 0 ? rest + 1e-7 : i == 1 ? rest : 1);
                double[] end = Ivp.of(80, start, (t, y, v) -> {
                    Arrays.setAll(v, i -> 1e3 * i * (0.5 - y[i]));
                    double gain = 0.4 * (1 - Math.pow(Math.hypot(y[0] - rest, y[1] - rest), 2));
                    v[0] = gain * (y[0] - rest) - (y[1] - rest);
                    v[1] = gain * (y[1] - rest) + (y[0] - rest);
                }).solve(Solvers.ask(1e-4));
                assertThat(Math.hypot(end[0] - rest, end[1] - rest), closeTo(1, 0.01));
            }
        }
    }

    @Test
    public void aStiffSwitchFallsToTheSideOfItsSeed() {
        for (double seed : vector(-1e-8, 1e-8)) {
            Ivp bistable = Ivp.of(100, vector(0.5 + seed, 0), (t, y, v) -> {
                v[0] = 4 * y[0] * (1 - y[0]) * (y[0] - 0.5);
                v[1] = 1e5 * (y[0] - y[1]);
            });
            assertThat(bistable.solve(Solvers.ask(1e-4))[0], closeTo(seed > 0 ? 1 : 0, 1e-3));
        }
    }

    @Test
    public void aThousandShortCallsAddUpToNoMoreThanRoundOff() {
        AskIntegrator integrator = Solvers.ask(1e-10);
        double[] y = Systems.ROTATION.start();
        for (int k = 0; k < 1000; k++) {
            integrator.integrate(Systems.ROTATION.equations(), k / 100.0, y, (k + 1) / 100.0, y);
        }
        assertThat(y, closeToVector(vector(Math.sin(10), Math.cos(10)), 1e-13));
    }

    @Test
    public void aTransientAsShortAsTheClocksLastPlaceIsPassed() {
        double[] y = {1};
        Solvers.ask(1e-6).integrate(Ivp.of(0, y, (t, x, v) -> v[0] = 4e6 * (3 - x[0])).equations(), 1.6e9, y,
                1.6e9 + 1, y);
        assertThat(y[0], closeTo(3, 1e-5));
    }

    @Test
    public void underAMaximalStepTheResultMovesSmoothlyWithTheStart() {
        double[] ends = Ivp.tabulate(40, k -> Systems.ORBIT.from(1 + k * 1e-7, 0, 0, 0, 0.9, 0.5)
                .solve(new AskIntegrator(0, 0.05, 1e-6, 1e-6))[0]);
        for (int k = 3; k < ends.length; k++) {
            assertThat(ends[k] - ends[k - 3], closeTo(3 * (ends[k - 1] - ends[k - 2]), 1e-10));
        }
    }

    /** Kinetics whose Jacobian has too few rows and too many columns. */
    private static final class Misshapen extends Ode implements ODEJacobiansProvider {
        Misshapen() {
            super(3, Systems.ROBERTSON.rhs);
        }

        @Override
        public double[][] computeMainStateJacobian(double t, double[] y, double[] yDot) {
            return new double[2][5];
        }
    }

    @Test
    public void aProvidedJacobianOfTheWrongShapeCountsAsNone() {
        assertThat(new org.koopman.ask.hipparchus.AskIntegrator(0, 1e5, 1e-10, 1e-8)
                .integrate(new Misshapen(), new ODEState(0, vector(1, 0, 0)), 1e5).getPrimaryState()[0],
                closeTo(0.0178659211, 1e-8));
    }
}
