package org.koopman.ask.internal.linear;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.nullValue;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.junit.Test;
import org.koopman.ask.support.Ivp;

/** The three solvers against Commons Math's dense LU, on seeded random patterns. */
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
        assertSolves(matrix -> {
            int size = matrix.pattern.size();
            return new Krylov((x, product) -> Arrays.setAll(product, i -> matrix.rowTimes(i, x)),
                    new SparseLu(Fill.none(matrix.pattern)), Ivp.tabulate(size, i -> 1), Vectors.matrix(10, size));
        }, 1e-2);
    }

    @Test
    public void iterationsAreCountedFromEachFactorizationOn() {
        ShiftedSolver solver = new Krylov((x, product) -> product[0] = -x[0], null, Ivp.vector(1),
                Vectors.matrix(10, 1));
        for (int solves = 3; solves > 0; solves--) {
            solver.factor(null, REAL, IMAGINARY);
            for (int k = 0; k < solves; k++) {
                solver.solve(Ivp.vector(1), Ivp.vector(0));
            }
            assertThat(solver.iterations(), is(solves));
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
