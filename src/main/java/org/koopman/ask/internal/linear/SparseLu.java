package org.koopman.ask.internal.linear;

import java.util.Arrays;

/**
 * Sparse factors L D U, by Crout's scheme: row k of U and column k of L are made together, from the earlier ones that
 * reach k. A band is a pattern like any other.
 */
public final class SparseLu implements ShiftedSolver {
    /** The memory for each entry of a triangle. */
    public static final int BYTES_PER_ENTRY = 4 * Double.BYTES;

    private final Fill fill;
    private final int[] start;
    private final int[] columns;
    /** Complex numbers, as a real and an imaginary part side by side. L has a unit diagonal, and U holds D. */
    private final double[] upper;
    private final double[] lower;
    private final double[] inversePivots;
    /** The row and the column in the making. A solve keeps its unknowns in the first. */
    private final double[] row;
    private final double[] column;

    /** Allocates factors of a shape. */
    public SparseLu(Fill fill) {
        this.fill = fill;
        start = fill.upper.start;
        columns = fill.upper.columns;
        upper = new double[2 * fill.entries()];
        lower = new double[upper.length];
        inversePivots = new double[2 * fill.order.length];
        row = new double[inversePivots.length];
        column = new double[inversePivots.length];
    }

    @Override
    public boolean factor(double[] values, double real, double imaginary) {
        Arrays.fill(upper, 0);
        Arrays.fill(lower, 0);
        for (int k = 0; k < inversePivots.length; k += 2) {
            inversePivots[k] = real;
            inversePivots[k + 1] = imaginary;
        }
        for (int p = 0; p < fill.slots.length; p++) {
            int slot = fill.slots[p];
            if (slot < 0) {
                inversePivots[2 * ~slot] -= values[p];
            } else {
                (slot % 2 == 0 ? upper : lower)[slot & ~1] = -values[p];
            }
        }
        for (int k = 0; k < fill.order.length; k++) {
            eliminate(k);
        }
        return Vectors.firstNonFinite(inversePivots) < 0;
    }

    private void eliminate(int k) {
        for (int p = start[k]; p < start[k + 1]; p++) {
            int j = 2 * columns[p];
            row[j] = upper[2 * p];
            row[j + 1] = 0;
            column[j] = lower[2 * p];
            column[j + 1] = 0;
        }
        double re = inversePivots[2 * k];
        double im = inversePivots[2 * k + 1];
        for (int q = fill.lower.start[k]; q < fill.lower.start[k + 1]; q++) {
            int p = 2 * fill.twin[q];
            re -= lower[p] * upper[p] - lower[p + 1] * upper[p + 1];
            im -= lower[p] * upper[p + 1] + lower[p + 1] * upper[p];
            update(fill.twin[q], start[fill.lower.columns[q] + 1]);
        }
        Complex.invert(re, im, inversePivots, 2 * k);
        re = inversePivots[2 * k];
        im = inversePivots[2 * k + 1];
        for (int p = start[k]; p < start[k + 1]; p++) {
            int j = 2 * columns[p];
            upper[2 * p] = row[j];
            upper[2 * p + 1] = row[j + 1];
            lower[2 * p] = column[j] * re - column[j + 1] * im;
            lower[2 * p + 1] = column[j] * im + column[j + 1] * re;
        }
    }

    /** Subtracts what an earlier row and column add, from their entry at the pivot on. */
    private void update(int at, int end) {
        double lowerRe = lower[2 * at];
        double lowerIm = lower[2 * at + 1];
        double upperRe = upper[2 * at];
        double upperIm = upper[2 * at + 1];
        for (int p = at + 1; p < end; p++) {
            int j = 2 * columns[p];
            double a = upper[2 * p];
            double b = upper[2 * p + 1];
            double c = lower[2 * p];
            double d = lower[2 * p + 1];
            row[j] -= lowerRe * a - lowerIm * b;
            row[j + 1] -= lowerRe * b + lowerIm * a;
            column[j] -= upperRe * c - upperIm * d;
            column[j + 1] -= upperRe * d + upperIm * c;
        }
    }

    @Override
    public boolean solve(double[] real, double[] imaginary) {
        int[] order = fill.order;
        double[] x = row;
        for (int k = 0; k < order.length; k++) {
            x[2 * k] = real[order[k]];
            x[2 * k + 1] = imaginary[order[k]];
        }
        for (int k = 0; k < order.length; k++) {
            double re = x[2 * k];
            double im = x[2 * k + 1];
            for (int p = start[k]; p < start[k + 1]; p++) {
                int j = 2 * columns[p];
                x[j] -= lower[2 * p] * re - lower[2 * p + 1] * im;
                x[j + 1] -= lower[2 * p] * im + lower[2 * p + 1] * re;
            }
        }
        for (int k = order.length - 1; k >= 0; k--) {
            double re = x[2 * k];
            double im = x[2 * k + 1];
            for (int p = start[k + 1] - 1; p >= start[k]; p--) {
                int j = 2 * columns[p];
                re -= upper[2 * p] * x[j] - upper[2 * p + 1] * x[j + 1];
                im -= upper[2 * p] * x[j + 1] + upper[2 * p + 1] * x[j];
            }
            x[2 * k] = re * inversePivots[2 * k] - im * inversePivots[2 * k + 1];
            x[2 * k + 1] = re * inversePivots[2 * k + 1] + im * inversePivots[2 * k];
            real[order[k]] = x[2 * k];
            imaginary[order[k]] = x[2 * k + 1];
        }
        return true;
    }
}
