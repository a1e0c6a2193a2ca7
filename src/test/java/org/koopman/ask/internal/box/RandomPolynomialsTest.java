package org.koopman.ask.internal.box;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;

import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;

/** Seeded random sparse polynomials of 1 to 16 equations, with and without a hidden term that is no polynomial. */
public class RandomPolynomialsTest {
    private static final int TRIALS = Integer.getInteger("trials", 60);
    private static final double END = 12;

    @Rule
    public final Timeout timeout = Timeout.seconds(Math.max(120, TRIALS));

    /**
     * Reactions of up to three reactants, each of which turns its first reactant into another species, with some
     * inflows and outflows. The amounts stay bounded. Each species has its own unit, and some start at zero.
     */
    private static Ivp network(Random random) {
        int n = 1 + random.nextInt(16);
        int degree = 1 + random.nextInt(3);
        int count = 1 + n + random.nextInt(n);
        int[][] reactants = new int[count][];
        Arrays.setAll(reactants, r -> random.ints(1 + random.nextInt(degree), 0, n).toArray());
        int[] products = random.ints(count, -1, n).toArray();
        double[] rates = random.doubles(count, 0.1, 1.5).toArray();
        double[] inflows = Ivp.tabulate(n, i -> random.nextInt(4) == 0 ? random.nextDouble() / 4 : 0);
        double spread = 3 * random.nextInt(2);
        double[] units = Ivp.tabulate(n, i -> Math.pow(10, spread * random.nextDouble()));
        double[] start = Ivp.tabulate(n, i -> i > 0 && random.nextInt(3) == 0 ? 0 : units[i] * random.nextDouble());
        return Ivp.of(END, start, (t, x, v) -> {
            Arrays.setAll(v, i -> inflows[i] * units[i]);
            for (int r = 0; r < count; r++) {
                double flux = rates[r];
                for (int i : reactants[r]) {
                    flux *= x[i] / units[i];
                }
                v[reactants[r][0]] -= flux * units[reactants[r][0]];
                if (products[r] >= 0) {
                    v[products[r]] += flux * units[products[r]];
                }
            }
        });
    }

    /** A cap, an input that starts late, a faint saturation, a faint season, or a faint term of the fourth degree. */
    private static Ivp withHiddenTerm(Ivp polynomial, Random random) {
        int n = polynomial.dimension();
        int to = random.nextInt(n);
        int from = random.nextInt(n);
        double time = END * (0.1 + 0.6 * random.nextDouble());
        double level = polynomial.until(time).reference()[from];
        double side = level > polynomial.start()[from] ? 1 : -1;
        double size = 1 + level + polynomial.start()[from];
        double faint = Math.pow(10, -2 - 7 * random.nextDouble());
        Ivp.Rhs[] terms = {
            (t, x, v) -> v[to] += 0.1 * Math.max(0, side * (x[from] - level) / size),
            (t, x, v) -> v[to] += t > time ? faint : 0,
            (t, x, v) -> v[to] += faint * x[from] / (size + Math.abs(x[from])),
            (t, x, v) -> v[to] += faint * (1 + Math.sin(t)),
            (t, x, v) -> v[from] -= faint * Math.pow(x[from] / size, 4)};
        return polynomial.then(terms[random.nextInt(terms.length)]);
    }

    private static void assertRight(int seed, Ivp problem, AskIntegrator integrator, double tolerance) {
        assertWithin(10, seed, problem, integrator, tolerance);
    }

    private static void assertWithin(double factor, int seed, Ivp problem, AskIntegrator integrator, double tolerance) {
        ContinuousOutputModel exact = problem.trace(new DormandPrince853Integrator(0, END / 200, 1e-14, 1e-14));
        double peer = Near.distance(problem.trace(Solvers.dp853(tolerance)), exact);
        assertThat("seed " + seed, Near.distance(problem.trace(integrator), exact),
                lessThan(factor * Math.max(peer, tolerance)));
    }

    @Test
    public void everyPolynomialIsReadAndFollowed() {
        for (int seed = 0; seed < TRIALS; seed++) {
            Random random = new Random(7919L * seed);
            Ivp problem = network(random);
            double tolerance = Math.pow(10, -4 - 7 * random.nextDouble());
            assertRight(seed, problem, Solvers.ask(tolerance, AskIntegrator.Neighborhoods.BOX), tolerance);
            double[] exact = problem.reference();
            double[] end = problem.solve(Solvers.ask(tolerance));
            for (int i = 0; i < end.length; i++) {
                assertThat("seed " + seed, exact[i] != 0 || end[i] == 0, is(true));
            }
        }
    }

    @Test
    public void mostTakeKoopmanStepsUnasked() {
        int boxed = 0;
        for (int seed = 0; seed < TRIALS; seed++) {
            AskIntegrator integrator = Solvers.ask(1e-10);
            assertRight(seed, network(new Random(104_729L * seed)), integrator, 1e-10);
            boxed += integrator.getStatistics().getBoxSteps() > integrator.getStatistics().getTubeSteps() ? 1 : 0;
        }
        assertThat(boxed, greaterThan(2 * TRIALS / 3));
    }

    @Test
    public void aHiddenTermIsFound() {
        for (int seed = 0; seed < TRIALS; seed++) {
            Random random = new Random(15_485_863L * seed);
            Ivp problem = withHiddenTerm(network(random), random);
            double tolerance = Math.pow(10, -4 - 7 * random.nextDouble());
            AskIntegrator integrator = seed % 2 == 0 ? Solvers.ask(tolerance) : Solvers.costly(tolerance);
            // A faint jump within a step can cost a few tens of tolerances before an estimate of the error shows it.
            assertWithin(50, seed, problem, integrator, tolerance);
        }
    }
}
