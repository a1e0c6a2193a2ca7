package org.koopman.ask.hipparchus;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import org.hipparchus.exception.LocalizedCoreFormats;
import org.hipparchus.exception.MathIllegalArgumentException;
import org.hipparchus.exception.MathIllegalStateException;
import org.hipparchus.exception.NullArgumentException;
import org.hipparchus.ode.ExpandableODE;
import org.hipparchus.ode.LocalizedODEFormats;
import org.hipparchus.ode.ODEIntegrator;
import org.hipparchus.ode.ODEJacobiansProvider;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.ODEStateAndDerivative;
import org.hipparchus.ode.SecondaryODE;
import org.hipparchus.ode.VariationalEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;
import org.junit.Test;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Ode;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Equations, options and failures under Hipparchus. */
public class FrontEndTest {
    static AskIntegrator ask(double tolerance) {
        return new AskIntegrator(0, Double.POSITIVE_INFINITY, tolerance, tolerance);
    }

    static ODEIntegrator dp853(double tolerance) {
        return new DormandPrince853Integrator(0, Double.POSITIVE_INFINITY, tolerance, tolerance);
    }

    @Test
    public void bothHostsRunOneEngine() {
        for (Ivp problem : Arrays.asList(Systems.LORENZ, Systems.PENDULUM.until(-20), Systems.KEPLER, Systems.HIRES)) {
            AskIntegrator integrator = ask(1e-9);
            assertThat(Ode.solve(problem, integrator).getPrimaryState(), is(problem.solve(Solvers.ask(1e-9))));
            assertThat(integrator.getEvaluations(), is(problem.calls(Solvers.ask(1e-9))));
            assertThat(integrator.getStatistics().toString(), containsString("steps"));
        }
    }

    @Test
    public void theFinalStateHasItsDerivative() {
        ODEStateAndDerivative end = Ode.solve(Systems.DUFFING, ask(1e-10));
        assertThat(end.getPrimaryDerivative(), closeToVector(
                new Ode(2, Systems.DUFFING.rhs).computeDerivatives(end.getTime(), end.getPrimaryState()), 1e-8));
    }

    @Test
    public void aCallFromTheLastFinalStateCarriesOn() {
        AskIntegrator integrator = ask(1e-8);
        integrator.setAutonomous(true);
        ODEState state = new ODEState(0, Systems.HIRES.start());
        int calls = 0;
        for (int k = 1; k <= 100; k++) {
            state = integrator.integrate(new Ode(8, Systems.HIRES.rhs), state, Systems.HIRES.end * k / 100);
            calls += integrator.getEvaluations();
        }
        assertThat(state.getPrimaryState(), closeToVector(Systems.HIRES.reference(), 1e-8));
        assertThat(calls, lessThan(2500));
    }

    /** The secondary component is a force on the primary ones, and relaxes at a rate. */
    private static double[] withFeedback(ODEIntegrator integrator, double rate) {
        ExpandableODE equations = new ExpandableODE(new Ode(2, Systems.PENDULUM.rhs));
        equations.addSecondaryEquations(new SecondaryODE() {
            @Override
            public int getDimension() {
                return 1;
            }

            @Override
            public double[] computeDerivatives(double t, double[] y, double[] yDot, double[] z) {
                yDot[1] -= z[0];
                return vector(rate * (y[0] - z[0]));
            }
        });
        return integrator.integrate(equations, new ODEState(0, vector(1, 0), new double[][] {{0}}), 10)
                .getCompleteState();
    }

    @Test
    public void secondaryEquationsMayChangeThePrimaryDerivative() {
        for (double rate : vector(1, 1e4)) {
            AskIntegrator integrator = ask(1e-9);
            assertThat(withFeedback(integrator, rate), closeToVector(withFeedback(dp853(1e-13), rate), 1e-7));
            assertThat(integrator.getEvaluations(), lessThan(3000));
        }
    }

    /** A van der Pol oscillator that knows its Jacobian. */
    private static final class Oscillator extends Ode implements ODEJacobiansProvider {
        private final double damping;

        Oscillator(double damping) {
            super(2, (t, y, v) -> {
                v[0] = y[1];
                v[1] = damping * (1 - y[0] * y[0]) * y[1] - y[0];
            });
            this.damping = damping;
        }

        @Override
        public double[][] computeMainStateJacobian(double t, double[] y, double[] yDot) {
            return new double[][] {{0, 1}, {-2 * damping * y[0] * y[1] - 1, damping * (1 - y[0] * y[0])}};
        }

        double[] sensitivity(ODEIntegrator integrator) {
            ExpandableODE equations = new ExpandableODE(this);
            VariationalEquation variation = new VariationalEquation(equations, this);
            return variation.extractMainSetJacobian(
                    integrator.integrate(equations, variation.setUpInitialState(new ODEState(0, vector(2, 0))), 10))[0];
        }
    }

    @Test
    public void variationalEquationsWorkStiffOrNot() {
        for (Oscillator oscillator : Arrays.asList(new Oscillator(1), new Oscillator(1000))) {
            AskIntegrator integrator = ask(1e-9);
            assertThat(oscillator.sensitivity(integrator), closeToVector(oscillator.sensitivity(dp853(1e-13)), 1e-6));
            assertThat(integrator.getEvaluations(), lessThan(2000));
        }
    }

    @Test
    public void batchesAndThreadsServe() {
        int[] batches = {0};
        /** Counts its batches. */
        class Batched extends Ode implements BatchEquations {
            Batched() {
                super(3, Systems.LORENZ.rhs);
            }

            @Override
            public void computeDerivatives(double[] t, double[][] y, double[][] yDot) {
                batches[0]++;
                Arrays.setAll(yDot, k -> computeDerivatives(t[k], y[k]));
            }
        }
        assertThat(ask(1e-11).integrate(new Batched(), new ODEState(0, Systems.LORENZ.start()), 10).getPrimaryState(),
                closeToVector(Systems.LORENZ.reference(), 1e-7));
        assertThat(batches[0], greaterThan(0));
        AskIntegrator threaded = ask(1e-11);
        threaded.setExecutor(ForkJoinPool.commonPool());
        assertThat(Ode.solve(Systems.ORBIT, threaded).getPrimaryState(),
                closeToVector(Systems.ORBIT.reference(), 1e-8));
    }

    @Test
    public void failuresAreHipparchusExceptionsWithOurMessages() {
        MathIllegalArgumentException small = assertThrows(MathIllegalArgumentException.class, () -> Ode.solve(
                Ivp.of(2, vector(1), (t, y, v) -> v[0] = y[0] * y[0]), new AskIntegrator(1e-6, 1, 1e-9, 1e-9)));
        assertThat(small.getSpecifier(), is(LocalizedODEFormats.MINIMAL_STEPSIZE_REACHED_DURING_INTEGRATION));
        assertThat(small.getMessage(), allOf(containsString("minimal step size"), containsString("blows up")));
        assertThat(assertThrows(MathIllegalArgumentException.class, () -> Ode.solve(Systems.LORENZ, ask(-1)))
                .getMessage(), containsString("unusable tolerances"));
        assertThat(assertThrows(MathIllegalArgumentException.class,
                () -> Ode.solve(Systems.COSINE.from(Double.NaN), ask(1e-6))).getMessage(), containsString("is NaN"));
        assertThrows(MathIllegalArgumentException.class, () -> ask(1e-6).setSafety(0));
        assertThrows(NullArgumentException.class, () -> ask(1e-6).setNeighborhoods(null));
        assertThat(assertThrows(MathIllegalArgumentException.class, () -> ask(1e-6).integrate(
                new Ode(3, Systems.LORENZ.rhs), new ODEState(0, vector(1, 2)), 1)).getSpecifier(),
                is(LocalizedCoreFormats.DIMENSIONS_MISMATCH));
    }

    @Test
    public void aNaNHasTheSpecifierThatDp853Gives() {
        Ivp holed = Systems.ROTATION.then((t, y, v) -> v[0] = t > 1 ? Double.NaN : v[0]);
        assertThat(assertThrows(MathIllegalStateException.class, () -> Ode.solve(holed, ask(1e-6))).getSpecifier(),
                is(LocalizedODEFormats.NAN_APPEARING_DURING_INTEGRATION));
    }

    @Test
    public void theCapOnEvaluationsHolds() {
        int[] calls = {0};
        AskIntegrator integrator = ask(1e-10);
        integrator.setMaxEvaluations(100);
        assertThat(assertThrows(MathIllegalStateException.class,
                () -> Ode.solve(Systems.KEPLER.then((t, y, v) -> calls[0]++), integrator)).getSpecifier(),
                is(LocalizedCoreFormats.MAX_COUNT_EXCEEDED));
        assertThat(calls[0], is(100));
    }

    @Test
    public void aSubclassChoosesTheFirstStepAndAHandlerTheLaterOnes() {
        AskIntegrator integrator = new AskIntegrator(0, 1, 1e-6, 1e-6) {
            @Override
            public double initializeStep(boolean forward, int order, double[] scale, ODEStateAndDerivative state0) {
                return 1.0 / 256;
            }
        };
        List<Double> ends = new ArrayList<>();
        integrator.addStepHandler(step -> {
            ends.add(step.getCurrentState().getTime());
            integrator.setStepSizeControl(0, 0.01, 1e-6, 1e-6);
        });
        Ode.solve(Systems.ORBIT.until(1), integrator);
        assertThat(ends.get(0), is(1.0 / 256));
        assertThat(ends.size(), greaterThanOrEqualTo(100));
    }
}
