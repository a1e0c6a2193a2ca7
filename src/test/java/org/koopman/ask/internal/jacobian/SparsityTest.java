package org.koopman.ask.internal.jacobian;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.JacobianMatrices;
import org.apache.commons.math3.ode.MainStateJacobianProvider;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Grids;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;

/** Large stiff systems that give only their derivatives, or their Jacobian too. The tests run in 512 MB. */
public class SparsityTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(120);

    private static double[] solve(Ivp problem, int calls) {
        AskIntegrator integrator = Solvers.ask(1e-7);
        integrator.setMaxEvaluations(calls);
        double[] end = problem.solve(integrator);
        assertThat(integrator.getStatistics().getFactorizations(), greaterThan(0L));
        return end;
    }

    @Test
    public void aHundredThousandEquationsTakeNoMoreCallsThanAThousand() {
        assertThat(solve(Grids.brusselator(100_000), 1600)[50_000],
                closeTo(solve(Grids.brusselator(1000), 1500)[500], 1e-4));
    }

    @Test
    public void theOrderOfTheUnknownsDoesNotMatter() {
        for (Ivp problem : Arrays.asList(Grids.brusselator(4000), Grids.allenCahn(48))) {
            int[] order = Grids.shuffle(problem.dimension());
            double[] expected = solve(problem, 2000);
            assertThat(solve(Grids.reordered(problem, order), 2000),
                    closeToVector(Ivp.tabulate(order.length, i -> expected[order[i]]), 1e-5));
        }
    }

    @Test
    public void aModeThatHardlyGrowsDoesNotRenewTheJacobian() {
        int size = 200;
        Ivp ring = Ivp.of(100, Ivp.tabulate(size, i -> 1 + Math.sin(2 * Math.PI * i / size)), (t, y, v) ->
                Arrays.setAll(v, i -> 1e-4 * y[i] + 1e3 * (y[(i + 1) % size] + y[(i + size - 1) % size] - 2 * y[i])));
        AskIntegrator integrator = Solvers.ask(1e-8);
        assertThat(ring.solve(integrator)[0], closeTo(Math.exp(0.01), 1e-8));
        assertThat(integrator.getStatistics().getJacobians(), lessThan(4L));
    }

    @Test
    public void aDenseRowAndColumnCostLittle() {
        int size = 5000;
        Ivp pool = Ivp.of(2, Ivp.tabulate(size + 1, i -> i == size ? 1 : 0), (t, y, v) -> {
            v[size] = 0;
            for (int i = 0; i < size; i++) {
                v[i] = (1e3 + 10 * i) * (y[size] - y[i]);
                v[size] -= v[i] / size;
            }
        });
        assertThat(solve(pool, 2500), closeToVector(Ivp.tabulate(size + 1, i -> 0.5), 1e-6));
    }

    /**
     * Populations on a random tree, of which every so many hang on the first. Each sends to its parent, and gets back
     * a share, and the parent receives a multiple of that flow.
     */
    private static Ivp network(int spacing, double returned, double received) {
        int size = 2000;
        Random random = new Random(spacing);
        int[] parent = IntStream.range(0, size).map(i -> i % spacing == 0 ? 0 : random.nextInt(i)).toArray();
        double[] rates = random.doubles(size, 0, 3).map(x -> Math.pow(10, x)).toArray();
        return Ivp.of(5, random.doubles(size, 0.5, 1).toArray(), (t, y, v) -> {
            double supply = 1 + Math.sin(t);
            Arrays.setAll(v, i -> supply - y[i] * y[i]);
            for (int i = 1; i < size; i++) {
                double flow = rates[i] * (y[i] - (i % 3 == 0 ? returned : 1) * y[parent[i]]);
                v[i] -= flow;
                v[parent[i]] += (i % 3 == 0 ? received : 1) * flow;
            }
        });
    }

    @Test
    public void aHubCostsFewerCallsThanTheColumnsOfItsRow() {
        for (Ivp problem : Arrays.asList(network(25, 1, 1), network(4, 1, 1), network(7, 0.2, 1), network(7, 1, 0.3))) {
            solve(problem, 2000);
        }
    }

    @Test
    public void aNetworkWithAHubIsSolvedRight() {
        Ivp problem = network(20, 0.2, 1).until(0.2);
        assertThat(solve(problem, 2000), closeToVector(problem.solve(Solvers.dp853(1e-10)), 1e-6));
    }

    @Test
    public void aGridThatIteratesIsSolvedRight() {
        int side = 14;
        int[] strides = {1, side, side * side};
        // The cosine is a mode of diffusion in a closed cube, and the mean obeys y' = cos t.
        double[] mode = Ivp.tabulate(side * side * side, k -> Arrays.stream(strides)
                .mapToDouble(stride -> Math.cos(Math.PI * (k / stride % side + 0.5) / side))
                .reduce(1, (a, b) -> a * b));
        double rate = 3e3 * Math.pow(2 * Math.sin(Math.PI / 2 / side), 2);
        Ivp cube = Ivp.of(4, Ivp.tabulate(mode.length, k -> 2), (t, y, v) -> {
            double cos = Math.cos(t);
            double forcing = cos + rate * Math.sin(t);
            for (int k = 0; k < y.length; k++) {
                v[k] = cos + forcing * mode[k];
                for (int stride : strides) {
                    int place = k / stride % side;
                    v[k] += 1e3 * (y[place > 0 ? k - stride : k] + y[place < side - 1 ? k + stride : k] - 2 * y[k]);
                }
            }
        });
        assertThat(solve(cube, 1500),
                closeToVector(Ivp.tabulate(mode.length, k -> 2 + Math.sin(4) * (1 + mode[k])), 1e-6));
    }

    @Test
    public void aJacobianTooFullToStoreStillServes() {
        int size = 1500;
        Ivp mixing = Ivp.of(10, Ivp.tabulate(size, i -> i % 3), (t, y, v) -> {
            double mean = Arrays.stream(y).sum() / size;
            double forcing = Math.cos(t);
            Arrays.setAll(v, i -> 1e5 * (mean - y[i]) + forcing);
        });
        assertThat(solve(mixing, 8000), closeToVector(Ivp.tabulate(size, i -> 1 + Math.sin(10)), 1e-6));
    }

    /** Every unknown of a dense linear system is drawn to their mean. */
    private static final class Mixing implements MainStateJacobianProvider {
        private static final int SIZE = 30;
        private static final double RATE = 1e5;

        @Override
        public int getDimension() {
            return SIZE;
        }

        @Override
        public void computeDerivatives(double t, double[] y, double[] yDot) {
            double mean = StatUtils.mean(y);
            Arrays.setAll(yDot, i -> RATE * (mean - y[i]) - y[i]);
        }

        @Override
        public void computeMainStateJacobian(double t, double[] y, double[] yDot, double[][] rows) {
            for (int i = 0; i < SIZE; i++) {
                Arrays.fill(rows[i], RATE / SIZE);
                rows[i][i] -= RATE + 1;
            }
        }
    }

    @Test
    public void aJacobianOfTheEquationsOwnSparesTheDifferences() {
        double[] y = Ivp.tabulate(Mixing.SIZE, i -> i % 3);
        AskIntegrator differences = Solvers.ask(1e-8);
        Ivp.of(1, y, new Mixing()::computeDerivatives).solve(differences);
        AskIntegrator provided = Solvers.ask(1e-8);
        provided.integrate(new Mixing(), 0, y, 1, y);
        assertThat(y[0], closeTo(Math.exp(-1), 1e-8));
        assertThat(provided.getEvaluations(), lessThan(differences.getEvaluations() - Mixing.SIZE / 2));
    }

    @Test
    public void stiffSensitivitiesShareThePrimaryFactors() {
        Mixing mixing = new Mixing();
        ExpandableStatefulODE equations = new ExpandableStatefulODE(mixing);
        equations.setTime(0);
        equations.setPrimaryState(Ivp.tabulate(Mixing.SIZE, i -> i % 3));
        JacobianMatrices matrices = new JacobianMatrices(mixing);
        matrices.registerVariationalEquations(equations);
        AskIntegrator integrator = Solvers.ask(1e-8);
        // One Jacobian of all 930 equations by columns would pass this.
        integrator.setMaxEvaluations(900);
        integrator.integrate(equations, 1);
        double[][] sensitivities = new double[Mixing.SIZE][Mixing.SIZE];
        matrices.getCurrentMainSetJacobian(sensitivities);
        double expected = Math.exp(-1) / Mixing.SIZE;
        assertThat(vector(sensitivities[0][0], sensitivities[3][7]), closeToVector(vector(expected, expected), 1e-8));
    }
}
