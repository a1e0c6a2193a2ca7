package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.is;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.commons.math3.ode.nonstiff.AdaptiveStepsizeIntegrator;
import org.apache.commons.math3.ode.sampling.StepInterpolator;
import org.junit.Test;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Systems;

/** The ways in which subclasses and handlers steer DormandPrince853Integrator also steer us. */
public class SubclassTest {
    @Test
    public void aHandlerMaySetTheInitialStepAsItStarts() {
        for (AdaptiveStepsizeIntegrator integrator : Arrays.asList(Solvers.ask(1e-8), Solvers.dp853(1e-8))) {
            integrator.addStepHandler(new Steps() {
                @Override
                public void init(double t0, double[] y0, double t) {
                    integrator.setInitialStepSize(0.002);
                }

                @Override
                public void handleStep(StepInterpolator step, boolean last) {
                }
            });
            assertThat(Steps.lengths(Systems.PENDULUM, integrator).get(0), is(0.002));
        }
    }

    @Test
    public void aSubclassMayChooseTheFirstStepAndFilterTheOthers() {
        for (Ivp problem : Arrays.asList(Systems.PENDULUM, Systems.ORBIT.until(-5))) {
            List<Double> steps = Steps.lengths(problem, new AskIntegrator(0, 10, 1e-6, 1e-6) {
                @Override
                public double initializeStep(boolean forward, int order, double[] scale, double t0, double[] y0,
                                             double[] yDot0, double[] y1, double[] yDot1) {
                    return super.initializeStep(forward, order, scale, t0, y0, yDot0, y1, yDot1) > 0 ? 0.004 : -0.004;
                }

                @Override
                protected double filterStep(double h, boolean forward, boolean acceptSmall) {
                    return Math.copySign(Math.min(Math.abs(h), 0.125), h);
                }
            });
            assertThat(steps.get(0), is(0.004));
            assertThat(Collections.max(steps), closeTo(0.125, 1e-12));
        }
    }

    @Test
    public void aSubclassMayChangeTheProtectedTolerancesDuringTheRun() {
        AskIntegrator integrator = new AskIntegrator(0, 10, vector(1e-3, 1e-3), vector(0, 0)) {
            {
                Steps.onEach(this, (step, last) -> Arrays.fill(vecAbsoluteTolerance, 1e-11));
            }
        };
        integrator.setInitialStepSize(1e-3);
        assertThat(Systems.DUFFING.solve(integrator), closeToVector(Systems.DUFFING.reference(), 1e-7));
    }
}
