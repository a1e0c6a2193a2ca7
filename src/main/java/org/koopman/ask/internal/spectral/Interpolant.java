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
    private int[] below;
    /** The size of each term's polynomial. */
    private double[] sizes;
    private int terms;

    /** The zero polynomial, which will take its terms from the set in order. */
    Interpolant(NestedNodes[] nodes, IndexSet indices, int outputs) {
        this.indices = indices;
        basis = new double[1 + FIRST_NUMBERS / outputs];
        below = new int[basis.length];
        sizes = new double[basis.length];
        sizes[0] = 1;
        storage = new SparsePolynomial(nodes, new int[basis.length], new int[basis.length],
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

    /** How much an output rises between the first two nodes of an axis, from the lower to the higher. */
    double slope(int output, int axis) {
        return storage.coefficients[output][indices.neighbor(0, axis, 1)] * Math.signum(storage.nodes[axis].gain(1));
    }

    /** Subtracts the terms from some first one on, at a point. */
    void subtract(double[] point, int first, double[] values) {
        storage.basisAt(point, basis, terms);
        for (int i = 0; i < values.length; i++) {
            values[i] -= Vectors.dot(storage.coefficients[i], basis, first, terms);
        }
    }

    /** Adds the next of so many terms, given its node and the values there. */
    void match(double[] node, double[] values, int coming) {
        if (terms == basis.length) {
            basis = new double[coming + terms / SPARE_SHARE];
            below = new int[basis.length];
            resize(basis.length);
        }
        int count = terms == 0 ? 0 : listBelow(node);
        for (int i = 0; i < values.length; i++) {
            double[] row = storage.coefficients[i];
            double sum = 0;
            for (int k = count - 1; k >= 0; k--) {
                sum += row[below[k]] * basis[k];
            }
            row[terms] = values[i] - sum;
        }
        if (terms > 0) {
            int axis = indices.lastAxis(terms);
            int degree = indices.get(terms)[axis];
            int parent = indices.neighbor(terms, axis, -1);
            storage.axis[terms] = axis;
            storage.degree[terms] = degree;
            storage.parent[terms] = parent;
            sizes[terms] = sizes[parent] * storage.nodes[axis].size(degree) / storage.nodes[axis].size(degree - 1);
        }
        terms++;
    }

    /**
     * Lists the terms below the next one with their values at its node, where all others vanish, and returns their
     * number. In many dimensions they are few.
     */
    private int listBelow(double[] node) {
        byte[] index = indices.get(terms);
        int count = 1;
        below[0] = 0;
        basis[0] = 1;
        for (int axis = 0; axis < index.length; axis++) {
            NestedNodes own = storage.nodes[axis];
            int stride = count;
            for (int degree = 1; degree <= index[axis]; degree++) {
                double factor = own.gain(degree) * (node[axis] - own.node(degree - 1));
                for (int k = 0; k < stride; k++, count++) {
                    below[count] = indices.neighbor(below[count - stride], axis, 1);
                    basis[count] = basis[count - stride] * factor;
                }
            }
        }
        // The last is the term itself.
        return count - 1;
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
        storage = new SparsePolynomial(storage.nodes, Arrays.copyOf(storage.parent, size),
                Arrays.copyOf(storage.axis, size), Arrays.copyOf(storage.degree, size), rows);
    }
}
