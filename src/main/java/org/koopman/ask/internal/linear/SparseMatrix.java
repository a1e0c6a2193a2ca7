package org.koopman.ask.internal.linear;

import java.util.Arrays;

/** A square matrix: a {@link Pattern}, and a value for each of its entries. */
public final class SparseMatrix {
    /** Where the entries are. */
    public final Pattern pattern;
    /** Their values, which whoever holds the matrix may change. */
    public final double[] values;

    /** A matrix of zeros. */
    public SparseMatrix(Pattern pattern) {
        this(pattern, new double[pattern.entries()]);
    }

    private SparseMatrix(Pattern pattern, double[] values) {
        this.pattern = pattern;
        this.values = values;
    }

    /** A new matrix with rows and columns exchanged. */
    public SparseMatrix transpose() {
        int[] source = new int[pattern.entries()];
        SparseMatrix transposed = new SparseMatrix(pattern.transpose(source));
        for (int p = 0; p < source.length; p++) {
            transposed.values[p] = values[source[p]];
        }
        return transposed;
    }

    /** Takes the values of a matrix that has no entry outside this pattern. */
    public void assign(SparseMatrix other) {
        Arrays.fill(values, 0);
        for (int i = 0; i < pattern.size(); i++) {
            int p = pattern.start[i];
            for (int q = other.pattern.start[i]; q < other.pattern.start[i + 1]; q++) {
                while (pattern.columns[p] < other.pattern.columns[q]) {
                    p++;
                }
                values[p] = other.values[q];
            }
        }
    }

    /** An entry of the diagonal. */
    public double diagonal(int row) {
        int at = pattern.find(row, row);
        return at < 0 ? 0 : values[at];
    }

    /** One row times a vector. */
    public double rowTimes(int row, double[] vector) {
        double sum = 0;
        for (int p = pattern.start[row]; p < pattern.start[row + 1]; p++) {
            sum += values[p] * vector[pattern.columns[p]];
        }
        return sum;
    }

    /** Collects a matrix from dense rows. */
    public static final class Builder {
        private final int size;
        private final Pattern.Builder pattern;
        private double[] values;

        /** Starts on the first of so many rows. */
        public Builder(int size) {
            this.size = size;
            pattern = new Pattern.Builder(size);
            values = new double[4 * size];
        }

        /** Adds the leading entries of a row that are not zero, times a factor. */
        public void addRow(double[] row, double factor) {
            if (values.length < entries() + size) {
                values = Arrays.copyOf(values, 2 * values.length);
            }
            for (int j = 0; j < size; j++) {
                if (row[j] != 0) {
                    values[entries()] = factor * row[j];
                    pattern.add(j);
                }
            }
            pattern.endRow();
        }

        /** The entries so far. */
        public int entries() {
            return pattern.entries();
        }

        /** The matrix, once all rows are there. */
        public SparseMatrix build() {
            return new SparseMatrix(pattern.build(), Arrays.copyOf(values, entries()));
        }
    }
}
