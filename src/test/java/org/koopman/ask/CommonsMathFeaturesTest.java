package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.util.Arrays;
import java.util.function.ToDoubleBiFunction;
import org.apache.commons.math3.exception.MaxCountExceededException;
import org.apache.commons.math3.ode.AbstractIntegrator;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.FirstOrderConverter;
import org.apache.commons.math3.ode.JacobianMatrices;
import org.apache.commons.math3.ode.SecondOrderDifferentialEquations;
import org.apache.commons.math3.ode.SecondaryEquations;
import org.apache.commons.math3.ode.events.EventFilter;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.apache.commons.math3.ode.events.FilterType;
import org.apache.commons.math3.ode.nonstiff.AdamsMoultonIntegrator;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Systems;

/** The parts of Commons Math that are built around an integrator. */
public class CommonsMathFeaturesTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    private static ExpandableStatefulODE withQuadrature(Ivp problem, ToDoubleBiFunction<Double, double[]> integrand) {
        ExpandableStatefulODE equations = problem.expandable();
        equations.addSecondaryEquations(new SecondaryEquations() {
            @Override
            public int getDimension() {
                return 1;
            }

            @Override
            public void computeDerivatives(double t, double[] y, double[] yDot, double[] z, double[] zDot) {
                zDot[0] = integrand.applyAsDouble(t, y);
            }
        });
        return equations;
    }

    private static double[] sensitivities(Ivp problem, AbstractIntegrator integrator, double increment) {
        int n = problem.dimension();
        ExpandableStatefulODE equations = problem.expandable();
        JacobianMatrices matrices = new JacobianMatrices(equations.getPrimary(), Ivp.tabulate(n, i -> increment));
        matrices.registerVariationalEquations(equations);
        integrator.integrate(equations, problem.end);
        return equations.getSecondaryState(0);
    }

    @Test
    public void carriesSecondaryEquationsWithDenseOutput() {
        ExpandableStatefulODE equations = withQuadrature(Systems.ROTATION, (t, y) -> y[0]);
        AskIntegrator integrator = Solvers.ask(1e-10);
        ContinuousOutputModel model = new ContinuousOutputModel();
        integrator.addStepHandler(model);
        integrator.integrate(equations, 10);
        assertThat(equations.getSecondaryState(0)[0], closeTo(1 - Math.cos(10), 1e-8));
        model.setInterpolatedTime(4);
        assertThat(model.getInterpolatedSecondaryState(0)[0], closeTo(1 - Math.cos(4), 1e-8));
        assertThat(model.getInterpolatedSecondaryDerivatives(0)[0], closeTo(Math.sin(4), 1e-7));
    }

    @Test
    public void theTolerancesDoNotCoverSecondaryEquations() {
        AskIntegrator integrator = Solvers.ask(1e-10);
        int alone = Steps.lengths(Systems.KEPLER, Solvers.ask(1e-10)).size();
        integrator.integrate(withQuadrature(Systems.KEPLER, (t, y) -> 1e12 * (float) y[0]), 20);
        assertThat(integrator.getEvaluations(), lessThan(Systems.KEPLER.calls(Solvers.dp853(1e-10))));
        assertThat(integrator.getStatistics().getSteps(), lessThan(alone * 11L / 10));
    }

    @Test
    public void secondaryEquationsAreNotLostWhenThePrimaryOnesRest() {
        ExpandableStatefulODE equations = withQuadrature(Systems.PENDULUM.from(0, 0), (t, y) -> Math.cos(t));
        Solvers.ask(1e-10).integrate(equations, 100);
        assertThat(equations.getSecondaryState(0)[0], closeTo(Math.sin(100), 1e-6));
    }

    @Test
    public void jacobianMatricesAgreeWithTheReference() {
        for (Ivp problem : Arrays.asList(Systems.PENDULUM, Systems.LORENZ.until(2), Systems.ORBIT)) {
            assertThat(problem.name, sensitivities(problem, Solvers.ask(1e-10), 1e-6),
                    closeToVector(sensitivities(problem, Solvers.dp853(1e-13), 1e-6), 1e-6));
        }
    }

    @Test
    public void jacobianMatricesWorkOnStiffSystems() {
        for (Ivp problem : Arrays.asList(Systems.HIRES.until(100), Systems.ROBERTSON.until(10))) {
            AskIntegrator integrator = Solvers.ask(1e-9);
            // Without a bound on its step, the reference would let the variational equations go unstable.
            AbstractIntegrator reference = new DormandPrince853Integrator(0, problem.end / 2e4, 1e-12, 1e-12);
            assertThat(problem.name, sensitivities(problem, integrator, 1e-9),
                    closeToVector(sensitivities(problem, reference, 1e-9), 1e-4));
            assertThat(problem.name, integrator.getEvaluations(), lessThan(15_000));
        }
    }

    @Test
    public void theClassicalMethodAndForcedBoxesRefuseSecondaryEquations() {
        ExpandableStatefulODE equations = withQuadrature(Systems.ROTATION, (t, y) -> y[0]);
        assertRefuses(() -> new ClassicalAskIntegrator(0.1, 5, 1, 0.5).integrate(equations, 1), "secondary");
        assertRefuses(() -> Solvers.ask(1e-8, AskIntegrator.Neighborhoods.BOX).integrate(equations, 1), "secondary");
    }

    @Test
    public void solvesSecondOrderEquationsThroughTheConverter() {
        FirstOrderConverter spring = new FirstOrderConverter(new SecondOrderDifferentialEquations() {
            @Override
            public int getDimension() {
                return 1;
            }

            @Override
            public void computeSecondDerivatives(double t, double[] y, double[] yDot, double[] yDDot) {
                yDDot[0] = -4 * y[0];
            }
        });
        double[] y = {0, 2};
        Solvers.ask(1e-10).integrate(spring, 0, y, 10, y);
        assertThat(y, closeToVector(vector(Math.sin(20), 2 * Math.cos(20)), 1e-8));
    }

    @Test
    public void anEventFilterSeesOnlyItsDirection() {
        AskIntegrator integrator = Solvers.ask(1e-10);
        Event rising = new Event((t, y) -> y[1], Action.CONTINUE);
        integrator.addEventHandler(new EventFilter(rising, FilterType.TRIGGER_ONLY_INCREASING_EVENTS), 1, 1e-10, 100);
        Systems.ROTATION.until(12).solve(integrator);
        assertThat(rising.times.stream().mapToDouble(t -> t / Math.PI).toArray(),
                closeToVector(vector(1.5, 3.5), 1e-8));
    }

    @Test
    public void startsAdamsIntegratorsAsWellAsTheirOwnStarter() {
        for (Ivp problem : Arrays.asList(Systems.COSINE, Systems.PENDULUM, Systems.LOTKA_VOLTERRA, Systems.ORBIT)) {
            for (int steps = 3; steps <= 6; steps++) {
                AdamsMoultonIntegrator adams = new AdamsMoultonIntegrator(steps, 0, 10, 1e-10, 1e-10);
                double usual = Near.distance(problem.solve(adams), problem.reference());
                adams.setStarterIntegrator(new AskIntegrator(0, 10, 1e-10, 1e-10));
                assertThat(problem + ", " + steps, Near.distance(problem.solve(adams), problem.reference()),
                        lessThan(5 * usual));
            }
        }
    }

    @Test
    public void usesNothingStaleAfterAStepHandlerChangesAParameter() {
        for (AbstractIntegrator integrator : Arrays.asList(Solvers.ask(1e-10),
                Solvers.ask(1e-10, AskIntegrator.Neighborhoods.TUBE), new ClassicalAskIntegrator(0.3, 3, 1, 0.5))) {
            double[] speed = {1};
            double[] angle = {0};
            Steps.onEach(integrator, (step, last) -> {
                angle[0] += speed[0] * (step.getCurrentTime() - step.getPreviousTime());
                speed[0] = 1 + Math.floor(step.getCurrentTime() / 7) / 10;
            });
            double[] y = Systems.ROTATION.until(40).then((t, x, v) -> Arrays.setAll(v, i -> speed[0] * v[i]))
                    .solve(integrator);
            assertThat(y, closeToVector(vector(Math.sin(angle[0]), Math.cos(angle[0])), 1e-8));
        }
    }

    @Test
    public void leavesTheStatefulEquationsOnTheSolutionAfterAnException() {
        ExpandableStatefulODE equations = Systems.ROTATION.expandable();
        AskIntegrator integrator = Solvers.ask(1e-10);
        integrator.setMaxEvaluations(60);
        assertThrows(MaxCountExceededException.class, () -> integrator.integrate(equations, 10));
        double t = equations.getTime();
        assertThat(equations.getPrimaryState(), closeToVector(vector(Math.sin(t), Math.cos(t)), 1e-9));
    }
}
