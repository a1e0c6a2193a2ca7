package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Secondary;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Neither the units of a component nor the origin of time may move an answer by more than its tolerance allows. */
public class InvarianceTest {
    private static final int TRIALS = Integer.getInteger("trials", 120);
    private static final List<Ivp> PROBLEMS = Arrays.asList(Systems.LOTKA_VOLTERRA, Systems.ORBIT,
            Systems.DUFFING.until(10), Systems.HIRES, Systems.ROBERTSON.until(40), Systems.burgers(12, 3, 1, 1));
    private static final double[][] RIGHT = PROBLEMS.stream().map(problem -> problem.solve(Solvers.dp853(1e-13)))
            .toArray(double[][]::new);

    @Rule
    public final Timeout timeout = Timeout.seconds(Math.max(120, TRIALS));

    /** Solves a problem in other units and from another origin, and converts the answer back. */
    private static double[] solve(Ivp problem, double[] units, double origin, double tolerance) {
        int n = units.length;
        double[] y = Ivp.tabulate(n, i -> units[i] * problem.start()[i]);
        Ivp converted = Ivp.of(0, y, (t, x, v) -> {
            problem.rhs.apply(t - origin, Ivp.tabulate(n, i -> x[i] / units[i]), v);
            Arrays.setAll(v, i -> units[i] * v[i]);
        });
        AskIntegrator integrator = new AskIntegrator(0, problem.end, Ivp.tabulate(n, i -> tolerance * units[i]),
                Ivp.tabulate(n, i -> tolerance));
        integrator.setMaxEvaluations(20_000);
        integrator.integrate(converted.equations(), origin, y, origin + problem.end, y);
        return Ivp.tabulate(n, i -> y[i] / units[i]);
    }

    @Test
    public void eachComponentMayHaveAnyUnit() {
        Random random = new Random(11);
        for (int trial = 0; trial < TRIALS; trial++) {
            Ivp problem = PROBLEMS.get(trial % RIGHT.length);
            double[] units = random.doubles(problem.dimension(), -30, 30).map(x -> Math.pow(10, x)).toArray();
            double tolerance = Math.pow(10, -4 - 6 * random.nextDouble());
            assertThat("trial " + trial, solve(problem, units, 0, tolerance),
                    closeToVector(RIGHT[trial % RIGHT.length], 100 * tolerance));
        }
    }

    @Test
    public void timeMayHaveAnyOrigin() {
        Random random = new Random(12);
        for (int trial = 0; trial < TRIALS; trial++) {
            Ivp problem = PROBLEMS.get(trial % RIGHT.length);
            double origin = (random.nextBoolean() ? 1 : -1) * Math.pow(10, 9 * random.nextDouble());
            double tolerance = Math.pow(10, -4 - 6 * random.nextDouble());
            assertThat("trial " + trial, solve(problem, Ivp.tabulate(problem.dimension(), i -> 1), origin, tolerance),
                    closeToVector(RIGHT[trial % RIGHT.length], 100 * (tolerance + Math.ulp(origin))));
        }
    }

    @Test
    public void secondaryEquationsDoNotDependOnThePrimaryUnits() {
        for (double scale = 1e-12; scale < 1e13; scale *= 1e4) {
            double unit = scale;
            Secondary filter = (t, y, z, zDot) -> zDot[0] = 5 * (y[0] / unit - z[0]);
            assertThat(filter.solve(new AskIntegrator(0, 10, 1e-7 * unit, 1e-7), Systems.ROTATION.from(0, unit), 0)[0],
                    closeTo(5 * (5 * Math.sin(10) - Math.cos(10)) / 26, 1e-5));
        }
    }
}
