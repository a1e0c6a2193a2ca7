package org.koopman.ask.internal.linear;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.nullValue;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.Random;
import org.junit.Test;
import org.koopman.ask.support.Ivp;

/** The eigenvalue solver and the elimination that goes with it. */
public class EigensystemTest {
    private static double[][] randomMatrix(Random random, int n, double fill) {
        double[][] a = new double[n][];
        Arrays.setAll(a, i -> Ivp.tabulate(n, j -> random.nextDouble() < fill ? random.nextGaussian() : 0));
        return a;
    }

    private static void assertEigenpairs(double[][] a) {
        int n = a.length;
        Eigensystem system = Eigensystem.of(Vectors.copy(a, 0, n));
        double trace = 0;
        for (int j = 0; j < n; j++) {
            double[] v = system.vectors[j];
            double[] w = system.vectors[system.partner(j)];
            double size = Vectors.normMax(v) + Vectors.normMax(w);
            assertThat(size, greaterThan(0.0));
            for (int i = 0; i < n; i++) {
                double expected = system.real[j] * v[i] - system.imaginary[j] * w[i];
                assertThat(Vectors.dot(a[i], v, 0, n), closeTo(expected, 1e-11 * size));
            }
            trace += a[j][j] - system.real[j];
        }
        assertThat(trace, closeTo(0, 1e-11));
    }

    @Test
    public void decomposesRandomDenseAndSparseMatrices() {
        Random random = new Random(1);
        for (int trial = 0; trial < 600; trial++) {
            assertEigenpairs(randomMatrix(random, 1 + random.nextInt(20), trial % 2 == 0 ? 1 : 0.2));
        }
    }

    @Test
    public void decomposesCyclicShiftsOnWhichTheUsualShiftsStall() {
        for (int n = 2; n < 12; n++) {
            double[][] shift = Vectors.matrix(n, n);
            for (int i = 0; i < n; i++) {
                shift[i][(i + 1) % n] = 1;
            }
            assertEigenpairs(shift);
        }
    }

    @Test
    public void decomposesZeroAndDefectiveMatrices() {
        assertEigenpairs(Vectors.matrix(3, 3));
        assertEigenpairs(new double[][] {{1, 1, 0}, {0, 1, 1}, {0, 0, 1}});
    }

    @Test
    public void findsEigenvaluesAtAnyScale() {
        for (double scale : vector(1e-150, 1, 1e150)) {
            Eigensystem system = Eigensystem.of(new double[][] {{0, 1e9 * scale}, {-4e-9 * scale, 0}});
            assertThat(system.imaginary[0] / scale, closeTo(2, 1e-14));
        }
    }

    @Test
    public void givesNothingForAMatrixThatIsNotFinite() {
        assertThat(Eigensystem.of(new double[][] {{1, Double.NaN}, {1, 1}}), nullValue());
    }

    @Test
    public void eliminationInvertsRandomMatrices() {
        Random random = new Random(2);
        for (int n : new int[] {1, 2, 7, 60}) {
            double[][] a = randomMatrix(random, n, 1);
            double[][] inverse = Elimination.solve(a, Vectors.identity(n));
            double[] row = new double[n];
            for (int i = 0; i < n; i++) {
                Vectors.combine(a[i], inverse, 0, row);
                assertThat(row, closeToVector(Vectors.identity(n)[i], 1e-10));
            }
        }
    }
}
