package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;

/** A {@link SparsePolynomial} under construction. Each new term makes it match one more node and no old one less. */
final class Interpolant {
    private static final int FIRST_CAPACITY = 32;

    private final IndexSet indices;
    private SparsePolynomial storage;
    private double[] basis = new double[FIRST_CAPACITY];
    private int terms;

    /** The zero polynomial, which will take its terms from the set in order. */
    Interpolant(IndexSet indices, int outputs) {
        this.indices = indices;
        storage = new SparsePolynomial(indices.dimension(), new int[FIRST_CAPACITY], new int[FIRST_CAPACITY],
                new int[FIRST_CAPACITY], Vectors.matrix(outputs, FIRST_CAPACITY));
    }

    int terms() {
        return terms;
    }

    double coefficient(int output, int term) {
        return storage.coefficients[output][term];
    }

    /** Writes what the polynomial lacks of the given values at a point. */
    void shortfall(double[] point, double[] values, double[] out) {
        storage.basisAt(point, basis, terms);
        for (int i = 0; i < values.length; i++) {
            out[i] = values[i] - Vectors.dot(storage.coefficients[i], basis, 0, terms);
        }
    }

    /** Adds the next term, given its node and the values there, which are overwritten with its coefficients. */
    void match(double[] node, double[] values) {
        if (terms == basis.length) {
            basis = new double[2 * terms];
            storage = resized(storage, 2 * terms);
        }
        shortfall(node, values, values);
        for (int i = 0; i < values.length; i++) {
            storage.coefficients[i][terms] = values[i];
        }
        if (terms > 0) {
            byte[] index = indices.get(terms);
            int axis = index.length - 1;
            while (index[axis] == 0) {
                axis--;
            }
            storage.axis[terms] = axis;
            storage.degree[terms] = index[axis];
            storage.parent[terms] = indices.neighbor(terms, axis, -1);
        }
        terms++;
    }

    /** The polynomial without the coefficients that are at most their output's floor, and the terms they leave idle. */
    SparsePolynomial pruned(double[] floor) {
        boolean[] needed = new boolean[terms];
        needed[0] = true;
        for (int m = terms - 1; m > 0; m--) {
            for (int i = 0; i < floor.length; i++) {
                needed[m] |= Math.abs(coefficient(i, m)) > floor[i];
            }
            needed[storage.parent[m]] |= needed[m];
        }
        SparsePolynomial kept = resized(storage, terms);
        int[] place = new int[terms];
        int count = 1;
        for (int m = 1; m < terms; m++) {
            if (needed[m]) {
                place[m] = count;
                kept.parent[count] = place[storage.parent[m]];
                kept.axis[count] = storage.axis[m];
                kept.degree[count] = storage.degree[m];
                for (int i = 0; i < floor.length; i++) {
                    kept.coefficients[i][count] = Math.abs(coefficient(i, m)) > floor[i] ? coefficient(i, m) : 0;
                }
                count++;
            }
        }
        return resized(kept, count);
    }

    private static SparsePolynomial resized(SparsePolynomial old, int size) {
        double[][] coefficients = new double[old.coefficients.length][];
        Arrays.setAll(coefficients, i -> Arrays.copyOf(old.coefficients[i], size));
        return new SparsePolynomial(old.dimension, Arrays.copyOf(old.parent, size), Arrays.copyOf(old.axis, size),
                Arrays.copyOf(old.degree, size), coefficients);
    }
}
