package org.koopman.ask.internal.koopman;

import java.util.Arrays;

/**
 * The terms of a polynomial field while they are being collected. Observables are numbered: first the coordinates, and
 * then those derived from them. Each of these is a sum of multiples of coordinates, or the product of an earlier
 * observable and a shifted coordinate. A term adds a multiple of an observable to a derivative or to such a sum.
 */
public final class Terms {
    /** The parent of a derived observable that is a sum. */
    static final int SUM = -1;

    private static final int FIRST_CAPACITY = 4;
    /** A product is looked for among this many of the latest. The terms that share one are collected together. */
    private static final int RECENT = 8;

    final int dimension;
    final double[] constant;
    /** Derived observable q is observable {@code parent[q]} times (coordinate {@code axis[q]} - {@code node[q]}). */
    int[] parent = new int[FIRST_CAPACITY];
    int[] axis = new int[FIRST_CAPACITY];
    double[] node = new double[FIRST_CAPACITY];
    int derived;
    /** Term m adds {@code coefficient[m]} times observable {@code source[m]} to derivative or sum {@code target[m]}. */
    int[] target;
    int[] source;
    double[] coefficient;

    private int count;
    private int sums;
    private double[] values;

    /** Starts with the constant terms, and keeps their array. */
    public Terms(double[] constant) {
        this.constant = constant;
        dimension = constant.length;
        target = new int[FIRST_CAPACITY * dimension];
        source = new int[target.length];
        coefficient = new double[target.length];
        values = new double[dimension + FIRST_CAPACITY];
    }

    /** The number of terms besides the constants. */
    public int count() {
        return count;
    }

    /** The number of products. */
    public int products() {
        return derived - sums;
    }

    /** The number of components whose derivative is just another coordinate, as a position's is its velocity. */
    public int pairs() {
        // Only a lone term of that kind leaves a count of 1.
        int[] counts = new int[dimension + derived];
        for (int m = 0; m < count; m++) {
            counts[target[m]] += source[m] < dimension && coefficient[m] == 1 ? 1 : 2;
        }
        int pairs = 0;
        for (int i = 0; i < dimension; i++) {
            pairs += counts[i] == 1 && constant[i] == 0 ? 1 : 0;
        }
        return pairs;
    }

    /** The number of an observable that is another times (a coordinate - shift). */
    public int product(int factor, int coordinate, double shift) {
        for (int q = derived - 1; q >= 0 && q >= derived - RECENT; q--) {
            if (parent[q] == factor && axis[q] == coordinate && node[q] == shift) {
                return dimension + q;
            }
        }
        return derive(factor, coordinate, shift);
    }

    /** The number of a new sum. */
    int sum() {
        sums++;
        return derive(SUM, 0, 0);
    }

    private int derive(int factor, int coordinate, double shift) {
        if (derived == parent.length) {
            parent = Arrays.copyOf(parent, 2 * derived);
            axis = Arrays.copyOf(axis, 2 * derived);
            node = Arrays.copyOf(node, 2 * derived);
            values = new double[dimension + 2 * derived];
        }
        parent[derived] = factor;
        axis[derived] = coordinate;
        node[derived] = shift;
        return dimension + derived++;
    }

    /** Adds a multiple of an observable to the derivative of a component, or to a sum. Zero is left out. */
    public void add(int to, int observable, double multiple) {
        if (multiple == 0) {
            return;
        }
        if (count == target.length) {
            target = Arrays.copyOf(target, 2 * count);
            source = Arrays.copyOf(source, 2 * count);
            coefficient = Arrays.copyOf(coefficient, 2 * count);
        }
        target[count] = to;
        source[count] = observable;
        coefficient[count++] = multiple;
    }

    /**
     * Subtracts the terms so far, which have no sums, from a derivative at a point. Also writes the total magnitude of
     * the numbers involved, which sets the round-off.
     */
    public void subtractAt(double[] point, double[] rate, double[] magnitude) {
        for (int i = 0; i < dimension; i++) {
            values[i] = point[i];
            magnitude[i] = Math.abs(rate[i]) + Math.abs(constant[i]);
            rate[i] -= constant[i];
        }
        for (int q = 0; q < derived; q++) {
            values[dimension + q] = values[parent[q]] * (values[axis[q]] - node[q]);
        }
        for (int m = 0; m < count; m++) {
            double term = coefficient[m] * values[source[m]];
            rate[target[m]] -= term;
            magnitude[target[m]] += Math.abs(term);
        }
    }
}
