package org.koopman.ask.internal.linear;

import java.util.Arrays;

/**
 * The LU factors of a small matrix for three shifts. They share one pattern, which is a mask of bits for each row and
 * follows the values of J, so there is no symbolic phase. Each loop serves all shifts, so their sums overlap in time.
 */
public final class InterleavedLu implements ShiftedFamily {
    /** The most rows. Past it, a good order of elimination can save more than this layout. */
    public static final int MAX_SIZE = 16;
    private static final int PRODUCTS_PER_ENTRY = 2 * LANES;

    private final int size;
    /** Entry (i, j) starts at (i size + j) LANES. L has a unit diagonal, and the reciprocal pivots lie in its place. */
    private final double[] factors;
    private final int[] masks;
    private int entries;
    private double products;

    /** Allocates factors for matrices of a size. */
    public InterleavedLu(int size) {
        this.size = size;
        factors = new double[size * size * LANES];
        masks = new int[size];
    }

    @Override
    public boolean factor(SparseMatrix matrix, double[] shifts, double step) {
        double[] a = factors;
        double zero = 0;
        entries = 0;
        for (int i = 0; i < size; i++) {
            int mask = load(matrix, i);
            int diagonal = (i * size + i) * LANES;
            for (int k = 0; k < LANES; k++) {
                a[diagonal + k] += shifts[k] * (1 / step);
            }
            for (int before = mask & (1 << i) - 1; before != 0; before &= before - 1) {
                int pivot = Integer.numberOfTrailingZeros(before);
                int rest = masks[pivot] & -2 << pivot;
                eliminate(i, pivot, rest);
                mask |= rest;
                before |= rest & (1 << i) - 1;
            }
            for (int k = diagonal; k < diagonal + LANES; k += 2) {
                Complex.invert(a[k], a[k + 1], a, k);
                zero += 0 * a[k] + 0 * a[k + 1];
            }
            masks[i] = mask;
            entries += Integer.bitCount(mask);
        }
        products += PRODUCTS_PER_ENTRY * entries;
        return zero == 0;
    }

    /** Writes a row of -J, and returns its mask. */
    private int load(SparseMatrix matrix, int i) {
        int mask = 1 << i;
        if (matrix.pattern.length(i) < size) {
            Arrays.fill(factors, i * size * LANES, (i + 1) * size * LANES, 0);
        }
        for (int p = matrix.pattern.start[i]; p < matrix.pattern.start[i + 1]; p++) {
            int j = matrix.pattern.columns[p];
            int at = (i * size + j) * LANES;
            double value = -matrix.values[p];
            factors[at + 5] = 0;
            factors[at + 4] = value;
            factors[at + 3] = 0;
            factors[at + 2] = value;
            factors[at + 1] = 0;
            factors[at] = value;
            mask |= value == 0 ? 0 : 1 << j;
        }
        return mask;
    }

    /** Takes a multiple of the pivot's row, in some columns, off row i, and leaves the multiplier in L. */
    private void eliminate(int i, int pivot, int columns) {
        double[] a = factors;
        int low = (i * size + pivot) * LANES;
        int inverse = (pivot * size + pivot) * LANES;
        for (int k = 0; k < LANES; k += 2) {
            double re = a[low + k] * a[inverse + k] - a[low + k + 1] * a[inverse + k + 1];
            double im = a[low + k] * a[inverse + k + 1] + a[low + k + 1] * a[inverse + k];
            a[low + k] = re;
            a[low + k + 1] = im;
            for (int rest = columns; rest != 0; rest &= rest - 1) {
                int j = Integer.numberOfTrailingZeros(rest);
                int from = (pivot * size + j) * LANES + k;
                int to = (i * size + j) * LANES + k;
                a[to] -= re * a[from] - im * a[from + 1];
                a[to + 1] -= re * a[from + 1] + im * a[from];
            }
        }
        products += PRODUCTS_PER_ENTRY * Integer.bitCount(columns);
    }

    @Override
    public boolean solveAll(double[] lanes) {
        for (int i = 1; i < size; i++) {
            substitute(lanes, i, masks[i] & (1 << i) - 1, false);
        }
        for (int i = size - 1; i >= 0; i--) {
            substitute(lanes, i, masks[i] & -2 << i, true);
        }
        products += PRODUCTS_PER_ENTRY * entries;
        return true;
    }

    /** Takes the known unknowns in some columns off row i, and on the way back divides by the pivot. */
    private void substitute(double[] x, int i, int columns, boolean back) {
        double[] a = factors;
        int at = i * LANES;
        double r0 = x[at];
        double i0 = x[at + 1];
        double r1 = x[at + 2];
        double i1 = x[at + 3];
        double r2 = x[at + 4];
        double i2 = x[at + 5];
        for (int rest = columns; rest != 0; rest &= rest - 1) {
            int j = Integer.numberOfTrailingZeros(rest) * LANES;
            int p = at * size + j;
            r2 -= a[p + 4] * x[j + 4] - a[p + 5] * x[j + 5];
            i2 -= a[p + 4] * x[j + 5] + a[p + 5] * x[j + 4];
            r0 -= a[p] * x[j] - a[p + 1] * x[j + 1];
            i0 -= a[p] * x[j + 1] + a[p + 1] * x[j];
            r1 -= a[p + 2] * x[j + 2] - a[p + 3] * x[j + 3];
            i1 -= a[p + 2] * x[j + 3] + a[p + 3] * x[j + 2];
        }
        int p = at * size + at;
        x[at] = back ? r0 * a[p] - i0 * a[p + 1] : r0;
        x[at + 1] = back ? r0 * a[p + 1] + i0 * a[p] : i0;
        x[at + 2] = back ? r1 * a[p + 2] - i1 * a[p + 3] : r1;
        x[at + 3] = back ? r1 * a[p + 3] + i1 * a[p + 2] : i1;
        x[at + 4] = back ? r2 * a[p + 4] - i2 * a[p + 5] : r2;
        x[at + 5] = back ? r2 * a[p + 5] + i2 * a[p + 4] : i2;
    }

    @Override
    public boolean solveFirst(double[] real, double[] imaginary) {
        double[] a = factors;
        for (int turn = 1; turn < 2 * size; turn++) {
            boolean back = turn >= size;
            int i = back ? 2 * size - 1 - turn : turn;
            double re = real[i];
            double im = imaginary[i];
            for (int rest = masks[i] & (back ? -2 << i : (1 << i) - 1); rest != 0; rest &= rest - 1) {
                int j = Integer.numberOfTrailingZeros(rest);
                int p = (i * size + j) * LANES;
                re -= a[p] * real[j] - a[p + 1] * imaginary[j];
                im -= a[p] * imaginary[j] + a[p + 1] * real[j];
            }
            int p = (i * size + i) * LANES;
            real[i] = back ? re * a[p] - im * a[p + 1] : re;
            imaginary[i] = back ? re * a[p + 1] + im * a[p] : im;
        }
        products += PRODUCTS_PER_ENTRY / 3 * entries;
        return true;
    }

    @Override
    public double products() {
        return products;
    }
}
