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
    /** The size of each term's polynomial. */
    private double[] sizes;
    private int terms;

    /** The zero polynomial, which will take its terms from the set in order. */
    Interpolant(NestedNodes nodes, IndexSet indices, int outputs) {
        this.indices = indices;
        basis = new double[1 + FIRST_NUMBERS / outputs];
        sizes = new double[basis.length];
        sizes[0] = 1;
        storage = new SparsePolynomial(nodes, indices.dimension(), new int[basis.length], new int[basis.length],
                new int[basis.length], Vectors.matrix(outputs, basis.length));
    }

    int terms() {
        return terms;
    }

    int outputs() {
        return storage.coefficients.length;
    }

    /** The size of a term in an output. */
    double size(int output, int term) {
        return Math.abs(storage.coefficients[output][term]) * sizes[term];
    }

    /** How much an output rises from the center to the first node along an axis. */
    double slope(int output, int axis) {
        return storage.coefficients[output][indices.neighbor(0, axis, 1)];
    }

    /** Subtracts the terms from some first one on, at a point. */
    void subtract(double[] point, int first, double[] values) {
        storage.basisAt(point, basis, terms);
        for (int i = 0; i < values.length; i++) {
            values[i] -= Vectors.dot(storage.coefficients[i], basis, first, terms);
        }
    }

    /** Adds the next of so many terms, given its node and the values there, which are overwritten. */
    void match(double[] node, double[] values, int coming) {
        if (terms == basis.length) {
            basis = new double[coming + terms / SPARE_SHARE];
            resize(basis.length);
        }
        subtract(node, 0, values);
        for (int i = 0; i < values.length; i++) {
            storage.coefficients[i][terms] = values[i];
        }
        if (terms > 0) {
            int axis = indices.lastAxis(terms);
            int degree = indices.get(terms)[axis];
            int parent = indices.neighbor(terms, axis, -1);
            storage.axis[terms] = axis;
            storage.degree[terms] = degree;
            storage.parent[terms] = parent;
            sizes[terms] = sizes[parent] * storage.nodes.size(degree) / storage.nodes.size(degree - 1);
        }
        terms++;
    }

    /** Ends the work, and keeps so many terms, less the coefficients that are at most their output's floor. */
    SparsePolynomial pruned(int kept, double[] floor) {
        return storage.pruned(kept, floor);
    }

    /** Replaces the rows one by one, so that no second copy of them all is ever held. */
    private void resize(int size) {
        double[][] rows = storage.coefficients;
        for (int i = 0; i < rows.length; i++) {
            rows[i] = Arrays.copyOf(rows[i], size);
        }
        sizes = Arrays.copyOf(sizes, size);
        storage = new SparsePolynomial(storage.nodes, storage.dimension, Arrays.copyOf(storage.parent, size),
                Arrays.copyOf(storage.axis, size), Arrays.copyOf(storage.degree, size), rows);
    }
}
