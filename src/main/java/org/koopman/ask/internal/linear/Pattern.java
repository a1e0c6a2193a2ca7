package org.koopman.ask.internal.linear;

import java.util.Arrays;

/**
 * Where a square matrix has entries, row by row. Row i has the entries from {@code start[i]} up to
 * {@code start[i + 1]}, in order of their columns, and values are kept apart in that order. Nobody writes to the
 * arrays.
 */
public final class Pattern {
    /** Where each row starts, and then the number of entries. */
    public final int[] start;
    /** The column of each entry. */
    public final int[] columns;

    Pattern(int[] start, int[] columns) {
        this.start = start;
        this.columns = columns;
    }

    /** The pattern with every entry, so that entry (i, j) has the number i size + j. */
    public static Pattern full(int size) {
        int[] start = new int[size + 1];
        int[] columns = new int[size * size];
        for (int i = 0; i < size; i++) {
            start[i + 1] = start[i] + size;
            for (int j = 0; j < size; j++) {
                columns[start[i] + j] = j;
            }
        }
        return new Pattern(start, columns);
    }

    /** The number of rows. */
    public int size() {
        return start.length - 1;
    }

    /** The number of entries. */
    public int entries() {
        return start[size()];
    }

    /** The number of entries in a row. */
    public int length(int row) {
        return start[row + 1] - start[row];
    }

    /** The number of the entry at a place, or a negative number if there is none. */
    public int find(int row, int column) {
        return Arrays.binarySearch(columns, start[row], start[row + 1], column);
    }

    /** The pattern with rows and columns exchanged. */
    public Pattern transpose() {
        return transpose(new int[entries()]);
    }

    /** The same, which also writes for each of its entries the number of the one that it came from. */
    public Pattern transpose(int[] source) {
        int[] first = new int[start.length];
        for (int p = 0; p < entries(); p++) {
            first[columns[p] + 1]++;
        }
        for (int j = 0; j < size(); j++) {
            first[j + 1] += first[j];
        }
        int[] next = first.clone();
        int[] rows = new int[entries()];
        for (int i = 0; i < size(); i++) {
            for (int p = start[i]; p < start[i + 1]; p++) {
                source[next[columns[p]]] = p;
                rows[next[columns[p]]++] = i;
            }
        }
        return new Pattern(first, rows);
    }

    /** The entries that either pattern has. */
    public Pattern union(Pattern other) {
        Builder both = new Builder(size());
        for (int i = 0; i < size(); i++) {
            int p = start[i];
            int q = other.start[i];
            while (p < start[i + 1] || q < other.start[i + 1]) {
                int mine = p < start[i + 1] ? columns[p] : size();
                int theirs = q < other.start[i + 1] ? other.columns[q] : size();
                both.add(Math.min(mine, theirs));
                p += mine <= theirs ? 1 : 0;
                q += theirs <= mine ? 1 : 0;
            }
            both.endRow();
        }
        return both.build();
    }

    /** Collects a pattern row by row. */
    public static final class Builder {
        private final int[] start;
        private int[] columns;
        private int rows;
        private int entries;

        /** Starts on the first of so many rows. */
        public Builder(int size) {
            start = new int[size + 1];
            columns = new int[4 * size];
        }

        /** Adds a column that the current row does not have yet, in any order. */
        public void add(int column) {
            if (entries == columns.length) {
                columns = Arrays.copyOf(columns, 2 * entries);
            }
            columns[entries++] = column;
        }

        /** Goes on to the next row. */
        public void endRow() {
            Arrays.sort(columns, start[rows], entries);
            start[++rows] = entries;
        }

        /** The entries so far. */
        public int entries() {
            return entries;
        }

        /** The pattern, once all rows have ended. */
        public Pattern build() {
            return new Pattern(start, Arrays.copyOf(columns, entries));
        }
    }
}
