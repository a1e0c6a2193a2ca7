package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.lessThanOrEqualTo;

import java.util.Arrays;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;

/** Seeded random systems of 1 to 12 equations, at random scales and in both directions of time. */
public class RandomSystemsTest {
    private static final int TRIALS = Integer.getInteger("trials", 120);

    @Rule
    public final Timeout timeout = Timeout.seconds(Math.max(120, TRIALS));

    private static double[][] gaussian(Random random, int n) {
        double[][] a = new double[n][];
        Arrays.setAll(a, i -> Ivp.tabulate(n, j -> random.nextGaussian() / Math.sqrt(n)));
        return a;
    }

    private static double dot(double[] a, double[] x) {
        return IntStream.range(0, a.length).mapToDouble(i -> a[i] * x[i]).sum();
    }

    /** Quadratic, with a cubic damping that keeps it bounded. */
    private static Ivp.Rhs polynomial(Random random, int n) {
        double[][] a = gaussian(random, n);
        double[][] b = gaussian(random, n);
        return (t, x, v) -> Arrays.setAll(v,
                i -> dot(a[i], x) + dot(b[i], x) * x[(i + 1) % n] - x[i] * x[i] * x[i] / 2);
    }

    private static Ivp.Rhs trigonometric(Random random, int n) {
        double[][] a = gaussian(random, n);
        double[] phase = random.doubles(n, 0, 6).toArray();
        return (t, x, v) -> Arrays.setAll(v, i -> Math.sin(2 * dot(a[i], x) + phase[i]) + 0.3);
    }

    private static Ivp.Rhs forced(Random random, int n) {
        Ivp.Rhs free = random.nextBoolean() ? polynomial(random, n) : trigonometric(random, n);
        double frequency = 0.2 + 6 * random.nextDouble();
        double strength = Math.pow(10, -6 * random.nextDouble());
        return (t, x, v) -> {
            free.apply(t, x, v);
            v[0] += strength * Math.sin(frequency * t);
        };
    }

    /** Rates of up to 3000, in a basis that is not orthogonal. */
    private static Ivp.Rhs stiffLinear(Random random, int n) {
        RealMatrix basis = MatrixUtils.createRealMatrix(gaussian(random, n)).scalarMultiply(0.4)
                .add(MatrixUtils.createRealIdentityMatrix(n));
        double[] rates = Ivp.tabulate(n, i -> -Math.pow(3000, i == 0 ? 1 : 1.2 * random.nextDouble() - 0.2));
        double[][] a = basis.multiply(MatrixUtils.createRealDiagonalMatrix(rates))
                .multiply(MatrixUtils.inverse(basis)).getData();
        double drive = random.nextInt(2);
        return (t, x, v) -> Arrays.setAll(v, i -> dot(a[i], x) + drive * Math.cos(t + i));
    }

    /**
     * Solves each system in random units, and compares the dense output with a reference in natural units. The error
     * may be a few times the other method's, or a few tolerances: both are single draws from a wide distribution.
     */
    private static void compare(long seed, BiFunction<Random, Integer, Ivp.Rhs> family) {
        Random random = new Random(seed);
        double[] ratios = new double[TRIALS];
        for (int trial = 0; trial < TRIALS; trial++) {
            int n = 1 + random.nextInt(trial % 2 == 0 ? 3 : 12);
            Ivp natural = Ivp.of(1 + 4 * random.nextDouble(), random.doubles(n, -1, 1).toArray(),
                    family.apply(random, n));
            double[] unit = Ivp.tabulate(n, i -> Math.pow(10, 12 * random.nextDouble() - 6));
            double tick = (random.nextBoolean() ? 1 : -1) * Math.pow(10, 8 * random.nextDouble() - 4);
            double tolerance = Math.pow(10, -4 - 7 * random.nextDouble());
            double[] absolute = Ivp.tabulate(n, i -> tolerance * unit[i]);
            double[] relative = Ivp.tabulate(n, i -> tolerance);
            Ivp scaled = Ivp.of(natural.end * tick, Ivp.tabulate(n, i -> natural.start()[i] * unit[i]), (t, y, v) -> {
                natural.rhs.apply(t / tick, Ivp.tabulate(n, i -> y[i] / unit[i]), v);
                Arrays.setAll(v, i -> v[i] * unit[i] / tick);
            });
            ContinuousOutputModel exact = natural.trace(Solvers.dp853(1e-14));
            double far = Double.POSITIVE_INFINITY;
            double ours = error(scaled.trace(new AskIntegrator(0, far, absolute, relative)), exact, unit, tick);
            double peer = error(scaled.trace(new DormandPrince853Integrator(0, far, absolute, relative)), exact, unit,
                    tick);
            ratios[trial] = ours / Math.max(peer, tolerance);
            assertThat("trial " + trial, ratios[trial], lessThan(100.0));
        }
        assertThat("trials past 20 times", Arrays.stream(ratios).filter(ratio -> ratio > 20).count(),
                lessThanOrEqualTo(TRIALS / 1000L));
        assertThat(StatUtils.geometricMean(ratios), lessThan(1.0));
    }

    private static double error(ContinuousOutputModel scaled, ContinuousOutputModel exact, double[] unit, double tick) {
        return IntStream.rangeClosed(1, 100).mapToDouble(k -> {
            double t = exact.getFinalTime() * k / 100;
            double[] y = Near.stateAt(scaled, t * tick);
            return Near.distance(Ivp.tabulate(y.length, i -> y[i] / unit[i]), Near.stateAt(exact, t));
        }).max().orElse(0);
    }

    @Test
    public void polynomialSystems() {
        compare(11, RandomSystemsTest::polynomial);
    }

    @Test
    public void trigonometricSystems() {
        compare(12, RandomSystemsTest::trigonometric);
    }

    @Test
    public void forcedSystems() {
        compare(13, RandomSystemsTest::forced);
    }

    @Test
    public void stiffLinearSystems() {
        compare(14, RandomSystemsTest::stiffLinear);
    }
}
