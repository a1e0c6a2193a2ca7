package org.koopman.ask.internal.jacobian;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.koopman.ask.internal.linear.Pattern;

/**
 * Groups the columns of a pattern so that no row meets a group twice. One call of the equations then gives all entries
 * of a group (Curtis, Powell and Reid, 1974). A few dense rows would rule that out, so they are set aside.
 */
final class Coloring {
    /** A row with more entries than this is dense, if no more than the next number of rows are. */
    static final int DENSE_ROW = 48;
    static final int FEW_ROWS = 32;

    private final Pattern pattern;
    /** The pattern by columns, and for each of its entries the number that it has by rows. */
    private final Pattern byColumn;
    private final int[] entry;
    private final int[] denseRows;
    private final int widest;
    private final boolean[] dense;
    private final int[] color;
    private final int[][] groups;

    /** Colors a pattern. Unless {@code exact}, dense rows are set aside. */
    Coloring(Pattern pattern, boolean exact) {
        this.pattern = pattern;
        entry = new int[pattern.entries()];
        byColumn = pattern.transpose(entry);
        int size = pattern.size();
        int[] rows = exact ? new int[0] : IntStream.range(0, size).filter(i -> pattern.length(i) > DENSE_ROW).toArray();
        denseRows = rows.length <= FEW_ROWS ? rows : new int[0];
        widest = Arrays.stream(denseRows).map(pattern::length).max().orElse(0);
        dense = new boolean[size];
        color = new int[size];
        Arrays.fill(color, -1);
        // A dense row's own column gets a group to itself, which makes its diagonal entry exact.
        for (int k = 0; k < denseRows.length; k++) {
            dense[denseRows[k]] = true;
            color[denseRows[k]] = k;
        }
        groups = group(color, paint());
    }

    /** Gives each column the first color that its rows leave free, and returns the number of colors. */
    private int paint() {
        int size = color.length;
        for (int i = 0; i < size; i++) {
            if (!dense[i] && 2 * pattern.length(i) > size + DENSE_ROW) {
                // Groups would save less than half the calls, and take cubic work to find.
                Arrays.setAll(color, j -> j);
                return size;
            }
        }
        int[] takenFor = new int[size + 1];
        int colors = denseRows.length;
        for (int j = 0; j < size; j++) {
            if (!dense[j]) {
                markTaken(j, takenFor);
                color[j] = denseRows.length;
                while (takenFor[color[j] + 1] == j + 1) {
                    color[j]++;
                }
                colors = Math.max(colors, color[j] + 1);
            }
        }
        return colors;
    }

    private void markTaken(int column, int[] takenFor) {
        for (int q = byColumn.start[column]; q < byColumn.start[column + 1]; q++) {
            int row = byColumn.columns[q];
            for (int p = pattern.start[row]; p < pattern.start[row + 1] && !dense[row]; p++) {
                takenFor[color[pattern.columns[p]] + 1] = column + 1;
            }
        }
    }

    /** The columns of each of so many colors. */
    static int[][] group(int[] color, int colors) {
        int[] counts = new int[colors];
        for (int c : color) {
            counts[c]++;
        }
        int[][] groups = new int[colors][];
        Arrays.setAll(groups, c -> new int[counts[c]]);
        for (int j = color.length - 1; j >= 0; j--) {
            groups[color[j]][--counts[color[j]]] = j;
        }
        return groups;
    }

    /** The calls that an estimate takes. */
    int calls() {
        return groups.length + (denseRows.length > 0 ? 1 : 0);
    }

    /** Whether a row is set aside. */
    boolean isDense(int row) {
        return dense[row];
    }

    /** The entries of the longest such row, or 0. To measure it would take about as many calls. */
    int widest() {
        return widest;
    }

    /** Estimates the entries. Those of dense rows are guessed, and the values that they have are one guess. */
    void estimate(Differences differences, double[] values) {
        DenseRows aside = denseRows.length == 0 ? null : new DenseRows(pattern, denseRows, color, groups);
        differences.probe(groups, (group, response) -> {
            for (int j : groups[group]) {
                double increment = differences.increment(j);
                for (int q = byColumn.start[j]; q < byColumn.start[j + 1]; q++) {
                    if (!dense[byColumn.columns[q]]) {
                        values[entry[q]] = response[byColumn.columns[q]] / increment;
                    }
                }
            }
            if (aside != null) {
                aside.record(group, response);
            }
        });
        if (aside != null) {
            aside.fill(differences, values);
        }
    }
}
