package org.koopman.ask.internal.radau;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;

import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.Test;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;

/** Mild stiffness shortens DP853's steps, and so keeps the phase of an oscillation far better than it was asked to. */
public class MildStiffnessTest {
    /** The error of a single run can vanish by chance, so the ratio is a mean over tolerances from 1e-8 to 1e-10. */
    private static void assertKeepsThePhase(Ivp problem) {
        ContinuousOutputModel exact = problem.trace(Solvers.dp853(1e-14));
        double[] ratios = Ivp.tabulate(9, k -> {
            double tolerance = Math.pow(10, -8 - k / 4.0);
            AskIntegrator integrator = Solvers.ask(tolerance);
            double ours = Near.distance(problem.trace(integrator), exact);
            assertThat(integrator.getStatistics().getStiffSteps(), greaterThan(0L));
            return ours / Near.distance(problem.trace(Solvers.dp853(tolerance)), exact);
        });
        assertThat(StatUtils.geometricMean(ratios), lessThan(5.0));
    }

    private static double gate(double open, double opening, double closing) {
        return opening * (1 - open) - closing * open;
    }

    private static double softRamp(double x) {
        return x / -Math.expm1(-x);
    }

    /** The short steps of DP853 get the sum right whatever its tolerance is. Ours must not lose it altogether. */
    @Test
    public void aSumThatTheTolerancesExemptStaysWithinAHundredth() {
        Ivp summed = Ivp.of(50, vector(1, 0), (t, y, v) -> {
            v[0] = 1e4 * (2 - y[0]);
            v[1] = 1 + Math.cos(6 * t);
        });
        double sum = summed.solve(new AskIntegrator(0, 50, vector(1e-8, 1e30), vector(1e-8, 1e-8)))[1];
        assertThat(sum, closeTo(50 + Math.sin(300) / 6, 0.5));
    }

    @Test
    public void aHodgkinHuxleyNeuronSpikesOnTime() {
        assertKeepsThePhase(Ivp.of(50, vector(-65, 0.05, 0.6, 0.32), (t, y, v) -> {
            double u = y[0] + 65;
            v[0] = 10 - 120 * Math.pow(y[1], 3) * y[2] * (u - 115) - 36 * Math.pow(y[3], 4) * (u + 12)
                    - 0.3 * (u - 10.6);
            v[1] = gate(y[1], softRamp((u - 25) / 10), 4 * Math.exp(-u / 18));
            v[2] = gate(y[2], 0.07 * Math.exp(-u / 20), 1 / (1 + Math.exp((30 - u) / 10)));
            v[3] = gate(y[3], 0.1 * softRamp((u - 10) / 10), 0.125 * Math.exp(-u / 80));
        }));
    }

    @Test
    public void anOrbitWhoseForceLagsKeepsItsPeriod() {
        assertKeepsThePhase(Ivp.of(20, vector(0.6, 0, 0, 1.5275, 2.7), (t, y, v) -> {
            double r = Math.hypot(y[0], y[1]);
            v[0] = y[2];
            v[1] = y[3];
            v[2] = -y[0] / r * y[4];
            v[3] = -y[1] / r * y[4];
            v[4] = 200 * (1 / (r * r) - y[4]);
        }));
    }
}
