package org.koopman.ask.internal.box;

import java.util.Arrays;

/**
 * Tells which axes may still share an unread term. At a point with no zeros, it keeps the sum of each component's
 * unread terms, and for each axis the sum of those that hold it. A term that is read is subtracted from its sums.
 */
final class MixedTerms {
    private static final int FIRST_CAPACITY = 4;

    private final double[] total;
    private final double[] noise;
    /** For each component: the axes that its mixed terms hold, their number, and the sum for each. */
    private final int[][] axes;
    private final int[] counts;
    private final double[][] sums;

    /** Starts from each component's sum of mixed terms, and the magnitudes of which a share is round-off. */
    MixedTerms(double[] rest, double[] magnitude, double share) {
        total = rest.clone();
        noise = new double[total.length];
        axes = new int[total.length][];
        counts = new int[total.length];
        sums = new double[total.length][];
        for (int i = 0; i < total.length; i++) {
            noise[i] = share * magnitude[i];
        }
    }

    /** Takes in the sums that remain when one coordinate is zero. With null, any term may hold that axis. */
    void addAxis(int axis, double[] without) {
        for (int i = 0; i < total.length; i++) {
            double sum = without == null ? Double.POSITIVE_INFINITY : total[i] - without[i];
            if (total[i] != 0 && Math.abs(sum) > noise[i]) {
                if (axes[i] == null) {
                    axes[i] = new int[FIRST_CAPACITY];
                    sums[i] = new double[FIRST_CAPACITY];
                } else if (counts[i] == axes[i].length) {
                    axes[i] = Arrays.copyOf(axes[i], 2 * counts[i]);
                    sums[i] = Arrays.copyOf(sums[i], 2 * counts[i]);
                }
                axes[i][counts[i]] = axis;
                sums[i][counts[i]++] = sum;
            }
        }
    }

    /** The number of axes in a component's mixed terms. */
    int axes(int component) {
        return counts[component];
    }

    /** One of them. They are in rising order. */
    int axis(int component, int place) {
        return axes[component][place];
    }

    /** Whether that one is still held by an unread term of the component. */
    boolean isOpen(int component, int place) {
        return Math.abs(total[component]) > noise[component] && Math.abs(sums[component][place]) > noise[component];
    }

    /** Subtracts the value of a term that holds up to three axes. */
    void subtract(int component, double value, int j, int k, int l) {
        total[component] -= value;
        for (int place = 0; place < counts[component]; place++) {
            int axis = axes[component][place];
            sums[component][place] -= axis == j || axis == k || axis == l ? value : 0;
        }
    }
}
