package org.koopman.ask.internal.linear;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.Random;
import org.junit.Test;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Matrices;

/** The shortcuts for small matrices, against the definitions, on seeded random input. */
public class SmallMatricesTest {
    private final Random random = new Random(5);

    @Test
    public void interleavedFactorsSolveForEachShift() {
        double[] shifts = {3, 2, 4, 1, 5, 0};
        for (int size = 1; size <= InterleavedLu.MAX_SIZE; size++) {
            double density = random.nextDouble();
            SparseMatrix matrix = Matrices.of(size, (i, j) -> i.equals(j) ? -5 - 100 * random.nextDouble()
                    : random.nextDouble() < density ? random.nextGaussian() : 0);
            double[] right = random.doubles(size * ShiftedFamily.LANES).toArray();
            double[] lanes = right.clone();
            InterleavedLu factors = new InterleavedLu(size);
            assertThat(factors.factor(matrix, shifts, 0.5) && factors.solveAll(lanes), is(true));
            for (int lane = 0; lane < ShiftedFamily.LANES; lane++) {
                double[] same = lane(lanes, lane);
                double[] other = lane(lanes, lane ^ 1);
                double real = shifts[lane & ~1] / 0.5;
                double imaginary = (lane % 2 == 0 ? -1 : 1) * shifts[lane | 1] / 0.5;
                assertThat(Ivp.tabulate(size, i -> real * same[i] + imaginary * other[i] - matrix.rowTimes(i, same)),
                        closeToVector(lane(right, lane), 1e-12));
            }
        }
    }

    private static double[] lane(double[] lanes, int lane) {
        return Ivp.tabulate(lanes.length / ShiftedFamily.LANES, i -> lanes[i * ShiftedFamily.LANES + lane]);
    }

    @Test
    public void theHurwitzTestNeverPassesAGrowingModeAndMostlyPassesDecay() {
        int stable = 0;
        int passed = 0;
        for (int trial = 0; trial < 2000; trial++) {
            int size = 2 + trial % 4;
            double[][] matrix = new double[size][];
            for (int i = 0; i < size; i++) {
                matrix[i] = Ivp.tabulate(size, j -> random.nextGaussian());
                matrix[i][i] -= 1.5;
            }
            Eigensystem modes = Eigensystem.of(Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new));
            boolean decays = Arrays.stream(modes.real).allMatch(rate -> rate < 0.1);
            boolean passes = Hurwitz.isBelow(matrix, 0.1, 4);
            assertThat("trial " + trial, decays || !passes, is(true));
            stable += decays ? 1 : 0;
            passed += passes ? 1 : 0;
        }
        assertThat(stable, lessThan(1800));
        assertThat((double) passed, greaterThan(0.95 * stable));
    }

    @Test
    public void quickRootsAreWithinAHundredth() {
        for (int trial = 0; trial < 2000; trial++) {
            double x = Math.exp(60 * random.nextGaussian());
            int degree = 8 + trial % 17;
            assertThat(Scalars.root(x, degree) / Math.pow(x, 1.0 / degree), closeTo(1, 0.01));
            assertThat(Scalars.eighthRoot(x) / Math.pow(x, 0.125), closeTo(1, 0.01));
        }
    }
}
