package org.koopman.ask.internal.jacobian;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Pattern;

/**
 * Fills in the rows that a {@link Coloring} has set aside. A group of columns shows only the sum of such a row's
 * entries, so their proportions are guessed from the rest of the matrix. Every guess is made to match the sums, and one
 * call along a random direction picks the best.
 */
final class DenseRows {
    /** Where the proportions come from. Of guesses that do equally well, the first is taken. */
    private enum Guess {
        /** The row as it was. At first that is zero, and each sum is then spread evenly, as suits a mean. */
        FORMER,
        /** The row's own column, as where a hub and its neighbors exchange by diffusion. */
        COLUMN,
        /** What the sparse rows of each column lose in all, as where a hub collects a conserved amount. */
        LOSS
    }

    private final Pattern pattern;
    private final int[] rows;
    private final int[] color;
    private final int[][] groups;
    /** For each row and group, the change of the derivative when the group was raised. */
    private final double[][] sums;

    /** Prepares for some rows, in ascending order, whose columns have these colors and groups. */
    DenseRows(Pattern pattern, int[] rows, int[] color, int[][] groups) {
        this.pattern = pattern;
        this.rows = rows;
        this.color = color;
        this.groups = groups;
        sums = new double[rows.length][groups.length];
    }

    /** Takes in the response to a group. */
    void record(int group, double[] response) {
        for (int k = 0; k < rows.length; k++) {
            sums[k][group] = response[rows[k]];
        }
    }

    /** Writes the rows' entries, once all groups are recorded and the other rows are estimated. */
    void fill(Differences differences, double[] values) {
        double[] direction = new double[pattern.size()];
        double[] response = new double[pattern.size()];
        differences.randomDirection(direction);
        boolean answered = differences.respond(direction, 1, response);
        double[] losses = losses(values);
        for (int k = 0; k < rows.length; k++) {
            int first = pattern.start[rows[k]];
            double[] best = null;
            double least = Double.NaN;
            for (Guess guess : Guess.values()) {
                double[] entries = entries(guess, rows[k], values, losses);
                matchSums(differences, k, entries);
                double miss = response[rows[k]];
                for (int p = 0; p < entries.length; p++) {
                    miss -= entries[p] * direction[pattern.columns[first + p]];
                }
                if (best == null || answered && Math.abs(miss) < least) {
                    best = entries;
                    least = Math.abs(miss);
                }
            }
            System.arraycopy(best, 0, values, first, best.length);
        }
    }

    private double[] losses(double[] values) {
        double[] losses = new double[pattern.size()];
        for (int i = 0; i < losses.length; i++) {
            if (Arrays.binarySearch(rows, i) < 0) {
                for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
                    losses[pattern.columns[p]] -= values[p];
                }
            }
        }
        return losses;
    }

    private double[] entries(Guess guess, int row, double[] values, double[] losses) {
        double[] entries = Arrays.copyOfRange(values, pattern.start[row], pattern.start[row + 1]);
        for (int p = 0; guess != Guess.FORMER && p < entries.length; p++) {
            int column = pattern.columns[pattern.start[row] + p];
            int mirror = pattern.find(column, row);
            entries[p] = guess == Guess.LOSS ? losses[column] : mirror < 0 ? 0 : values[mirror];
        }
        return entries;
    }

    /** Spreads what each group's sum lacks over its entries, in proportion to them, or evenly if all are zero. */
    private void matchSums(Differences differences, int k, double[] entries) {
        int first = pattern.start[rows[k]];
        double[] lack = sums[k].clone();
        double[] width = new double[lack.length];
        double[] weight = new double[lack.length];
        for (int p = 0; p < entries.length; p++) {
            int column = pattern.columns[first + p];
            double increment = differences.increment(column);
            lack[color[column]] -= entries[p] * increment;
            width[color[column]] += increment;
            weight[color[column]] += Math.abs(entries[p]) * increment;
        }
        for (int p = 0; p < entries.length; p++) {
            int group = color[pattern.columns[first + p]];
            double share = weight[group] > 0 ? Math.abs(entries[p]) / weight[group] : 1 / width[group];
            // A guessed entry would give an absent species a correction, where it must stay exactly zero.
            boolean barred = differences.isAbsent(rows[k]) && groups[group].length > 1;
            entries[p] = barred ? 0 : entries[p] + share * lack[group];
        }
    }
}
