package org.koopman.ask.internal.koopman;

import java.util.Arrays;

/**
 * The terms of a polynomial field while they are being collected. Observables are numbered: first the coordinates, and
 * then products of an earlier observable and a shifted coordinate. A term adds a multiple of one to one derivative.
 */
public final class Terms {
    private static final int FIRST_CAPACITY = 4;

    final int dimension;
    final double[] constant;
    /** Product q is observable {@code parent[q]} times (coordinate {@code axis[q]} - {@code node[q]}). */
    int[] parent = new int[FIRST_CAPACITY];
    int[] axis = new int[FIRST_CAPACITY];
    double[] node = new double[FIRST_CAPACITY];
    int products;
    /** Term m adds {@code coefficient[m]} times {@code observable[m]} to the derivative of {@code component[m]}. */
    int[] component;
    int[] observable;
    double[] coefficient;
    int count;

    private double[] values;

    /** Starts with the constant terms, and keeps their array. */
    public Terms(double[] constant) {
        this.constant = constant;
        dimension = constant.length;
        component = new int[FIRST_CAPACITY * dimension];
        observable = new int[component.length];
        coefficient = new double[component.length];
        values = new double[dimension + FIRST_CAPACITY];
    }

    /** The number of terms besides the constants. */
    public int count() {
        return count;
    }

    /** The number of products. */
    public int products() {
        return products;
    }

    /** The number of the observable that is another times (a coordinate - shift). It is added if it is new. */
    public int product(int factor, int coordinate, double shift) {
        for (int q = products - 1; q >= 0; q--) {
            if (parent[q] == factor && axis[q] == coordinate && node[q] == shift) {
                return dimension + q;
            }
        }
        if (products == parent.length) {
            parent = Arrays.copyOf(parent, 2 * products);
            axis = Arrays.copyOf(axis, 2 * products);
            node = Arrays.copyOf(node, 2 * products);
            values = new double[dimension + 2 * products];
        }
        parent[products] = factor;
        axis[products] = coordinate;
        node[products] = shift;
        return dimension + products++;
    }

    /** Adds a multiple of an observable to the derivative of a component. A multiple of zero is left out. */
    public void add(int target, int source, double multiple) {
        if (multiple == 0) {
            return;
        }
        if (count == component.length) {
            component = Arrays.copyOf(component, 2 * count);
            observable = Arrays.copyOf(observable, 2 * count);
            coefficient = Arrays.copyOf(coefficient, 2 * count);
        }
        component[count] = target;
        observable[count] = source;
        coefficient[count++] = multiple;
    }

    /** Subtracts the terms so far from a derivative at a point, and writes the sum of all the magnitudes involved. */
    public void subtractAt(double[] point, double[] rate, double[] magnitude) {
        for (int i = 0; i < dimension; i++) {
            values[i] = point[i];
            magnitude[i] = Math.abs(rate[i]) + Math.abs(constant[i]);
            rate[i] -= constant[i];
        }
        for (int q = 0; q < products; q++) {
            values[dimension + q] = values[parent[q]] * (values[axis[q]] - node[q]);
        }
        for (int m = 0; m < count; m++) {
            double term = coefficient[m] * values[observable[m]];
            rate[component[m]] -= term;
            magnitude[component[m]] += Math.abs(term);
        }
    }
}
