package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;

/** A {@link SparsePolynomial} under construction. Each new term makes it match one more node and no old one less. */
final class Interpolant {
    /** Room for more terms grows by this share, which is small because many outputs make each term large. */
    private static final int SPARE_SHARE = 4;
    private static final int FIRST_NUMBERS = 64;

    private final IndexSet indices;
    private SparsePolynomial storage;
    private double[] basis;
    private int terms;

    /** The zero polynomial, which will take its terms from the set in order. */
    Interpolant(IndexSet indices, int outputs) {
        this.indices = indices;
        basis = new double[1 + FIRST_NUMBERS / outputs];
        storage = new SparsePolynomial(indices.dimension(), new int[basis.length], new int[basis.length],
                new int[basis.length], Vectors.matrix(outputs, basis.length));
    }

    int terms() {
        return terms;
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
            basis = new double[indices.size() + terms / SPARE_SHARE];
            resize(basis.length);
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

    /** Ends the work, and drops the coefficients that are at most their output's floor. */
    SparsePolynomial pruned(double[] floor) {
        return storage.pruned(terms, floor);
    }

    /** Replaces the rows one by one, so that no second copy of them all is ever held. */
    private void resize(int size) {
        double[][] rows = storage.coefficients;
        for (int i = 0; i < rows.length; i++) {
            rows[i] = Arrays.copyOf(rows[i], size);
        }
        storage = new SparsePolynomial(storage.dimension, Arrays.copyOf(storage.parent, size),
                Arrays.copyOf(storage.axis, size), Arrays.copyOf(storage.degree, size), rows);
    }
}
