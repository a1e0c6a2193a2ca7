package org.koopman.ask.internal.linear;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.nullValue;
import static org.junit.Assert.assertArrayEquals;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.junit.Test;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Matrices;

/** The four solvers against Commons Math's dense LU, on seeded random patterns. */
public class ShiftedSolversTest {
    private static final double REAL = 3;
    private static final double IMAGINARY = 2;

    private final Random random = new Random(11);

    /** Random entries, the diagonal, and at times a full row and column. */
    private SparseMatrix randomMatrix(int size) {
        double density = random.nextDouble() * random.nextDouble();
        int full = random.nextInt(2 * size);
        Pattern.Builder builder = new Pattern.Builder(size);
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                if (i == j || i == full || j == full || random.nextDouble() < density) {
                    builder.add(j);
                }
            }
            builder.endRow();
        }
        SparseMatrix matrix = new SparseMatrix(builder.build());
        for (int i = 0; i < size; i++) {
            for (int p = matrix.pattern.start[i]; p < matrix.pattern.start[i + 1]; p++) {
                matrix.values[p] = matrix.pattern.columns[p] == i ? -Math.pow(10, 4 * random.nextDouble())
                        : random.nextGaussian();
            }
        }
        return matrix;
    }

    /** The real parts of the solution and then the imaginary ones, from the real system of twice the size. */
    private static double[] reference(SparseMatrix matrix, double[] right) {
        int size = matrix.pattern.size();
        double[][] rows = new double[2 * size][2 * size];
        for (int i = 0; i < size; i++) {
            for (int p = matrix.pattern.start[i]; p < matrix.pattern.start[i + 1]; p++) {
                int j = matrix.pattern.columns[p];
                rows[i][j] = (i == j ? REAL : 0) - matrix.values[p];
                rows[size + i][size + j] = rows[i][j];
            }
            rows[i][size + i] = -IMAGINARY;
            rows[size + i][i] = IMAGINARY;
        }
        return new LUDecomposition(new Array2DRowRealMatrix(rows)).getSolver().solve(new ArrayRealVector(right))
                .toArray();
    }

    private void assertSolves(Function<SparseMatrix, ShiftedSolver> maker, double tolerance) {
        for (int trial = 0; trial < 100; trial++) {
            int size = 1 + random.nextInt(60);
            SparseMatrix matrix = randomMatrix(size);
            double[] right = random.doubles(2 * size, -1, 1).toArray();
            double[] real = Arrays.copyOf(right, size);
            double[] imaginary = Arrays.copyOfRange(right, size, 2 * size);
            ShiftedSolver solver = maker.apply(matrix);
            // A solver is used again and again, so it must forget the shift before.
            assertThat(solver.factor(matrix.values, 50, 7) && solver.factor(matrix.values, REAL, IMAGINARY)
                    && solver.solve(real, imaginary), is(true));
            assertThat(DoubleStream.concat(Arrays.stream(real), Arrays.stream(imaginary)).toArray(),
                    closeToVector(reference(matrix, right), tolerance));
        }
    }

    @Test
    public void sparseFactors() {
        assertSolves(matrix -> new SparseLu(Fill.complete(matrix.pattern, Long.MAX_VALUE, Double.MAX_VALUE)), 1e-12);
    }

    @Test
    public void denseFactors() {
        assertSolves(matrix -> new DenseLu(matrix.pattern), 1e-12);
    }

    @Test
    public void iterationOnIncompleteFactors() {
        assertSolves(ShiftedSolversTest::incomplete, 1e-2);
    }

    @Test
    public void iterationOnProductsAlone() {
        assertSolves(ShiftedSolversTest::matrixFree, 1e-2);
    }

    private static IncompleteLu incomplete(SparseMatrix matrix) {
        return new IncompleteLu(new IncompleteFill(matrix.pattern), krylov(matrix));
    }

    private static ShiftedSolver matrixFree(SparseMatrix matrix) {
        return new MatrixFree((x, product) -> Arrays.setAll(product, i -> matrix.rowTimes(i, x)), krylov(matrix));
    }

    private static Krylov krylov(SparseMatrix matrix) {
        return new Krylov(Ivp.tabulate(matrix.pattern.size(), i -> 1));
    }

    private static List<ShiftedSolver> allSolvers(SparseMatrix matrix) {
        return Arrays.asList(new SparseLu(Fill.complete(matrix.pattern, Long.MAX_VALUE, Double.MAX_VALUE)),
                new DenseLu(matrix.pattern), incomplete(matrix), matrixFree(matrix));
    }

    /** The real parts of the solution for a real right side. */
    private static double[] solve(ShiftedSolver solver, SparseMatrix matrix, double[] right) {
        double[] real = right.clone();
        assertThat(solver.factor(matrix.values, REAL, IMAGINARY) && solver.solve(real, new double[real.length]),
                is(true));
        return real;
    }

    @Test
    public void theSizeOfTheRightSideDoesNotMatter() {
        SparseMatrix grid = Matrices.diffusion(8, 10);
        double[] right = random.doubles(64).toArray();
        for (ShiftedSolver solver : allSolvers(grid)) {
            double[] expected = solve(solver, grid, right);
            for (double factor : Ivp.vector(0x1p-700, 0x1p700, 0)) {
                assertArrayEquals(Ivp.tabulate(64, i -> factor * expected[i]),
                        solve(solver, grid, Ivp.tabulate(64, i -> factor * right[i])), 0);
            }
        }
    }

    @Test
    public void unknownsThatNothingFeedsStayExactlyZero() {
        SparseMatrix matrix = Matrices.of(40, (i, j) -> i == j ? -30 : i % 2 == 0 && j % 2 == 1 ? 0 : Math.sin(i * j));
        for (ShiftedSolver solver : allSolvers(matrix)) {
            double[] solution = solve(solver, matrix, Ivp.tabulate(40, i -> i % 2));
            assertArrayEquals(new double[20], Ivp.tabulate(20, i -> solution[2 * i]), 0);
        }
    }

    @Test
    public void incompleteFactorsOfATreeAreExact() {
        int[] parent = IntStream.range(0, 60).map(i -> i == 0 ? -1 : Math.max(0, i - 1 - random.nextInt(4))).toArray();
        SparseMatrix tree = Matrices.of(60, (i, j) -> i == j ? -500 : parent[i] == j || parent[j] == i ? i + 1 : 0);
        double[] right = random.doubles(60).toArray();
        assertThat(solve(incomplete(tree), tree, right),
                closeToVector(solve(new DenseLu(tree.pattern), tree, right), 1e-14));
    }

    @Test
    public void aHundredTimesTheDiffusionTakesFewMoreIterations() {
        double[] right = random.doubles(1600, -1, 1).toArray();
        double[] products = new double[2];
        for (int k = 0; k < 2; k++) {
            SparseMatrix grid = Matrices.diffusion(40, k == 0 ? 30 : 3000);
            IncompleteLu solver = incomplete(grid);
            solve(solver, grid, right);
            products[k] = solver.products();
        }
        assertThat(products[1], lessThan(4 * products[0]));
    }

    @Test
    public void iterationKeepsATotalThatDiffuses() {
        SparseMatrix grid = Matrices.diffusion(20, 1000);
        double[] right = random.doubles(400).toArray();
        double mean = Arrays.stream(right).sum() / 400;
        assertThat(Arrays.stream(solve(incomplete(grid), grid, Ivp.tabulate(400, i -> right[i] - mean))).sum(),
                closeTo(0, 1e-11));
    }

    @Test
    public void anIterationThatFailsSaysSoAndLeavesTheRightSide() {
        SparseMatrix waves = Matrices.waves(30, 1e4);
        double[] right = random.doubles(900).toArray();
        for (ShiftedSolver solver : Arrays.asList(incomplete(waves), matrixFree(waves))) {
            solver.factor(waves.values, REAL, IMAGINARY);
            for (double first : Ivp.vector(1, Double.NaN, Double.POSITIVE_INFINITY)) {
                right[0] = first;
                double[] real = right.clone();
                assertThat(solver.solve(real, new double[900]), is(false));
                assertArrayEquals(right, real, 0);
            }
        }
    }

    @Test
    public void anArrowFillsNothingInWhicheverWayItPoints() {
        int size = 500;
        for (int hub : new int[] {0, size / 2, size - 1}) {
            Pattern.Builder builder = new Pattern.Builder(size);
            for (int i = 0; i < size; i++) {
                int row = i;
                IntStream.range(0, size).filter(j -> j == row || j == hub || row == hub).forEach(builder::add);
                builder.endRow();
            }
            Pattern arrow = builder.build();
            assertThat(Fill.complete(arrow, Long.MAX_VALUE, Double.MAX_VALUE).entries(), is(size - 1));
            assertThat(Fill.complete(arrow, size / 2, Double.MAX_VALUE), nullValue());
        }
    }
}
