package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.is;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.FirstOrderConverter;
import org.apache.commons.math3.ode.SecondOrderDifferentialEquations;
import org.junit.Before;
import org.junit.Test;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Commons Math's own wrappers keep state between calls, so an executor must neither share nor bypass them. */
public class WrappedEquationsTest {
    private final AskIntegrator integrator = Solvers.ask(1e-9);
    private final AtomicInteger tasks = new AtomicInteger();

    @Before
    public void countTasks() {
        integrator.setExecutor(task -> {
            tasks.incrementAndGet();
            task.run();
        });
    }

    @Test
    public void aConverterStaysOnTheCallingThread() {
        double[] y = {0, 1};
        integrator.integrate(new FirstOrderConverter(new SecondOrderDifferentialEquations() {
            @Override
            public int getDimension() {
                return 1;
            }

            @Override
            public void computeSecondDerivatives(double t, double[] x, double[] v, double[] a) {
                a[0] = -x[0];
            }
        }), 0, y, 10, y);
        assertThat(y[0], closeTo(Math.sin(10), 1e-7));
        assertThat(tasks.get(), is(0));
    }

    @Test
    public void aSubclassOfTheExpandableEquationsSeesEveryCall() {
        int[] calls = {0};
        ExpandableStatefulODE doubled = new ExpandableStatefulODE(Systems.ROTATION.equations()) {
            @Override
            public void computeDerivatives(double t, double[] y, double[] yDot) {
                super.computeDerivatives(t, y, yDot);
                calls[0]++;
                Arrays.setAll(yDot, i -> 2 * yDot[i]);
            }
        };
        doubled.setTime(0);
        doubled.setPrimaryState(Systems.ROTATION.start());
        integrator.integrate(doubled, 5);
        assertThat(doubled.getPrimaryState(), closeToVector(Systems.ROTATION.reference(), 1e-7));
        assertThat(calls[0], is(integrator.getEvaluations()));
        assertThat(tasks.get(), is(0));
    }
}
