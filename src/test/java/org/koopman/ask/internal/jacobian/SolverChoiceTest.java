package org.koopman.ask.internal.jacobian;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.instanceOf;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.notNullValue;
import static org.hamcrest.Matchers.nullValue;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.Random;
import org.junit.Test;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.linear.DenseLu;
import org.koopman.ask.internal.linear.IncompleteFill;
import org.koopman.ask.internal.linear.MatrixFree;
import org.koopman.ask.internal.linear.ShiftedSolver;
import org.koopman.ask.internal.linear.SparseLu;
import org.koopman.ask.internal.linear.SparseMatrix;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.support.Grids;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Matrices;
import org.koopman.ask.support.Plain;

/** What is found of a Jacobian, which solver it gets, and when an iteration gives way to exact factors. */
public class SolverChoiceTest {
    private static final long AMPLE = 1L << 27;

    private final Random random = new Random(5);

    private static Jacobian jacobian(Ivp problem) {
        int size = problem.dimension();
        Field field = Plain.field(problem);
        Settings settings = new Settings();
        settings.setTolerance(size, 1e-6, 1e-6, 0);
        Position start = new Position(field, 0, problem.start(), 1);
        Jacobian jacobian = new Jacobian(new Differences(field, settings, start, size), (calls, products) -> true);
        assertThat(jacobian.estimate(0, start.state, start.rate(), 1), is(true));
        return jacobian;
    }

    private static double[] ones(int size) {
        return Ivp.tabulate(size, i -> 1);
    }

    private static Factorizations choose(Ivp problem) {
        return new Factorizations(jacobian(problem), ones(problem.dimension()));
    }

    /** Every unknown is drawn to the mean of all, so J is full. */
    private static Ivp mixing(int size) {
        return Ivp.of(1, Ivp.tabulate(size, i -> 1 + i % 3), (t, y, v) -> {
            double mean = Arrays.stream(y).sum() / size;
            Arrays.setAll(v, i -> 100 * (mean - y[i]));
        });
    }

    @Test
    public void eachKindOfJacobianGetsItsSolver() {
        assertThat(choose(mixing(10)).get(0), instanceOf(SparseLu.class));
        assertThat(choose(mixing(500)).get(0), instanceOf(DenseLu.class));
        assertThat(choose(Grids.brusselator(4000)).get(0), instanceOf(SparseLu.class));
        assertThat(choose(Grids.allenCahn(24)).iterates(), is(false));
        assertThat(choose(Grids.allenCahn(72)).iterates(), is(true));
    }

    @Test
    public void withTooManyEntriesOnlyProductsAreOffered() {
        int size = 1500;
        Jacobian jacobian = jacobian(mixing(size));
        assertThat(jacobian.matrix(), nullValue());
        double[] vector = random.doubles(size, -1e9, 1e9).toArray();
        double mean = Arrays.stream(vector).sum() / size;
        double[] product = new double[size];
        jacobian.multiply(vector, product);
        assertThat(Ivp.tabulate(size, i -> product[i] / 1e11),
                closeToVector(Ivp.tabulate(size, i -> (mean - vector[i]) / 1e9), 1e-7));
        jacobian.multiply(new double[size], product);
        assertThat(product, is(new double[size]));

        ShiftedSolver solver = new Factorizations(jacobian, ones(size)).get(0);
        assertThat(solver, instanceOf(MatrixFree.class));
        // The mean is an eigenvector with the eigenvalue 0, and all that is orthogonal to it has -100.
        double[] real = Ivp.tabulate(size, i -> 4 + 104 * (i % 3 - 1));
        assertThat(solver.factor(null, 4, 0) && solver.solve(real, new double[size]), is(true));
        assertThat(real, closeToVector(Ivp.tabulate(size, i -> i % 3), 1e-3));
    }

    /** A hub exchanges with every fifth unknown. It gains so much of what each loses, and sends so much back. */
    private SparseMatrix star(double gained, double returned) {
        double[] rates = random.doubles(1500, 1, 100).toArray();
        return Matrices.of(rates.length, (i, j) -> i.equals(j) ? -rates[i]
                : i == 0 && j % 5 == 0 ? gained * rates[j] : j == 0 && i % 5 == 0 ? returned * rates[i] : 0);
    }

    @Test
    public void theRowOfAHubIsFoundWithItsValues() {
        for (SparseMatrix truth : Arrays.asList(star(1, 1), star(0.3, 2), star(1, 0.1))) {
            int size = truth.pattern.size();
            Jacobian jacobian = jacobian(Ivp.of(1, random.doubles(size, 1, 2).toArray(),
                    (t, y, v) -> Arrays.setAll(v, i -> truth.rowTimes(i, y))));
            assertThat(jacobian.matrix().pattern.columns, is(truth.pattern.columns));
            assertThat(jacobian.matrix().values, closeToVector(truth.values, 1e-3));
            assertThat(jacobian.calls(), lessThan(6));
        }
    }

    @Test
    public void aHubKeepsALinkThatDoesNotLeadBack() {
        SparseMatrix star = star(1, 1);
        Jacobian jacobian = jacobian(Ivp.of(1, ones(1500), (t, y, v) -> {
            Arrays.setAll(v, i -> star.rowTimes(i, y));
            v[0] += y[77];
        }));
        assertThat(jacobian.matrix().pattern.find(0, 77) >= 0, is(true));
    }

    private static IterativeSolvers iterative(SparseMatrix matrix, long maxBytes) {
        return new IterativeSolvers(matrix.pattern, new IncompleteFill(matrix.pattern), ones(matrix.pattern.size()), 0,
                maxBytes);
    }

    /** Solves for a random solution, and returns the largest error, or NaN if the solver reports a failure. */
    private double errorOfSolve(ShiftedSolver solver, SparseMatrix matrix) {
        double[] x = random.doubles(matrix.pattern.size(), -1, 1).toArray();
        double[] real = Ivp.tabulate(x.length, i -> 3 * x[i] - matrix.rowTimes(i, x));
        boolean solved = solver.solve(real, Ivp.tabulate(x.length, i -> 2 * x[i]));
        return solved ? Arrays.stream(Ivp.tabulate(x.length, i -> Math.abs(real[i] - x[i]))).max().getAsDouble()
                : Double.NaN;
    }

    @Test
    public void iterationLastsWhileFactorsServeFewSolves() {
        SparseMatrix grid = Matrices.diffusion(32, 100);
        IterativeSolvers solvers = iterative(grid, AMPLE);
        ShiftedSolver solver = solvers.newSolver(0);
        for (int step = 0; step < 40; step++) {
            solver.factor(grid.values, 3, 2);
            assertThat(errorOfSolve(solver, grid), lessThan(1e-2));
        }
        assertThat(solvers.successor(), nullValue());
        for (int solves = 0; solves < 100; solves++) {
            assertThat(errorOfSolve(solver, grid), lessThan(1e-2));
        }
        assertThat(solvers.successor(), notNullValue());
        assertThat(errorOfSolve(solver, grid), lessThan(1e-12));
    }

    @Test
    public void aSolveThatDoesNotConvergeIsRepeatedExactlyOrRefused() {
        SparseMatrix waves = Matrices.waves(30, 1e4);
        ShiftedSolver solver = iterative(waves, AMPLE).newSolver(0);
        assertThat(solver.factor(waves.values, 3, 2), is(true));
        assertThat(errorOfSolve(solver, waves), lessThan(1e-6));

        ShiftedSolver cramped = iterative(waves, 1000).newSolver(0);
        assertThat(cramped.factor(waves.values, 3, 2), is(true));
        assertThat(errorOfSolve(cramped, waves), is(Double.NaN));
    }
}
