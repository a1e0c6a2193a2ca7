package org.koopman.ask.internal.koopman;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.NestedNodes;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/**
 * A polynomial field of any dimension, as a sparse matrix that takes observables to derivatives. The observables are
 * the coordinates, and the sums and products that {@link Terms} describes.
 */
public final class PolynomialField {
    /** The memory of a triple or of a product, with its place in the arrays. */
    private static final int ENTRY_BYTES = 64;

    final int dimension;
    /** A coordinate is (x - center) / scale. The scale is a power of two, so that it adds no round-off. */
    final double[] center;
    final double[] scale;
    final double[] inverseScale;
    final double[] constant;
    /** The number of observables. */
    final int observables;
    /** What is worked out from the coordinates, in this order. Sums and derivatives are rows of the matrix. */
    final Triple[] sums;
    final Product[] products;
    final Triple[] derivatives;

    /** The observables at the state of the latest {@link #valueAt}. */
    private final double[] values;
    /** For each row, its first triple if all rows were in one array. */
    private final int[] first;
    /** For each observable, its product or null. */
    private final Product[] productOf;
    /** Whether the coordinates differ from the components of the state. */
    private boolean shifted;

    /** Observable {@code target} is observable {@code parent} times (coordinate {@code axis} - {@code node}). */
    static final class Product {
        final int target;
        final int parent;
        final int axis;
        final double node;

        Product(Terms terms, int q) {
            target = terms.dimension + q;
            parent = terms.parent[q];
            axis = terms.axis[q];
            node = terms.node[q];
        }
    }

    /**
     * Three entries of a row: x times observable a, y times b and z times c. Rows are filled up with zeros. Most have
     * so few entries that a loop over them would take longer to start than to run.
     */
    static final class Triple {
        int a;
        int b;
        int c;
        double x;
        double y;
        double z;
        /** The row that ends with this triple, or -1. */
        int ends = -1;

        void set(int place, int observable, double coefficient) {
            a = place == 0 ? observable : a;
            b = place <= 1 ? observable : b;
            c = observable;
            x = place == 0 ? coefficient : x;
            y = place == 1 ? coefficient : y;
            z = place == 2 ? coefficient : z;
        }
    }

    /** The field with these terms in the components of the state themselves. It takes over their constants. */
    public PolynomialField(Terms terms) {
        dimension = terms.dimension;
        observables = dimension + terms.derived;
        center = new double[dimension];
        scale = new double[dimension];
        Arrays.fill(scale, 1);
        inverseScale = scale.clone();
        constant = terms.constant;
        values = new double[observables];
        products = new Product[terms.products()];
        productOf = new Product[observables];
        for (int q = 0, place = 0; q < terms.derived; q++) {
            if (terms.parent[q] != Terms.SUM) {
                productOf[dimension + q] = new Product(terms, q);
                products[place++] = productOf[dimension + q];
            }
        }
        first = new int[observables + 1];
        for (int m = 0; m < terms.count(); m++) {
            first[terms.target[m] + 1]++;
        }
        for (int row = 0; row < observables; row++) {
            first[row + 1] = first[row] + Math.max(row < dimension ? 1 : 0, (first[row + 1] + 2) / 3);
        }
        derivatives = rows(terms, 0, dimension);
        sums = rows(terms, dimension, observables);
    }

    private Triple[] rows(Terms terms, int from, int to) {
        Triple[] triples = new Triple[first[to] - first[from]];
        for (int row = from, m = 0; row < to; row++) {
            for (int end = first[row + 1] - first[from]; m < end; m++) {
                triples[m] = new Triple();
                triples[m].ends = m == end - 1 ? row : -1;
            }
        }
        int[] filled = new int[to - from];
        for (int m = 0; m < terms.count(); m++) {
            int row = terms.target[m];
            if (row >= from && row < to) {
                int place = filled[row - from]++;
                triples[first[row] - first[from] + place / 3].set(place % 3, terms.source[m], terms.coefficient[m]);
            }
        }
        return triples;
    }

    /** The field whose values on a box are given by a polynomial on the cube. */
    public static PolynomialField onBox(SparsePolynomial polynomial, Cuboid box) {
        int dimension = polynomial.dimension;
        double[] scale = new double[dimension];
        Terms terms = new Terms(new double[dimension]);
        for (int i = 0; i < dimension; i++) {
            scale[i] = Vectors.powerOfTwo(Math.getExponent(box.radius[i]));
            terms.constant[i] = polynomial.coefficients[i][0] / scale[i];
        }
        int[] observables = new int[polynomial.terms()];
        double[] gain = new double[observables.length];
        Arrays.fill(gain, 1);
        for (int m = 1; m < observables.length; m++) {
            int along = polynomial.axis[m];
            int below = polynomial.parent[m];
            double radius = box.radius[along] / scale[along];
            gain[m] = gain[below] * NestedNodes.UNIFORM.gain(polynomial.degree[m]) / radius;
            observables[m] = below == 0 ? along : terms.product(observables[below], along,
                    radius * NestedNodes.UNIFORM.node(polynomial.degree[m] - 1));
            for (int i = 0; i < dimension; i++) {
                terms.add(i, observables[m], gain[m] * polynomial.coefficients[i][m] / scale[i]);
            }
        }
        PolynomialField field = new PolynomialField(terms);
        field.shifted = true;
        for (int i = 0; i < dimension; i++) {
            field.center[i] = box.center[i];
            field.scale[i] = scale[i];
            field.inverseScale[i] = 1 / scale[i];
        }
        return field;
    }

    /** Replaces the constant terms by those of a field with this value at the center. */
    public void setConstants(double[] rate) {
        for (int i = 0; i < dimension; i++) {
            constant[i] = rate[i] * inverseScale[i];
        }
    }

    /** The memory of the arrays' entries. */
    public long bytes() {
        return (long) ENTRY_BYTES * (dimension + sums.length + products.length + derivatives.length);
    }

    /** Writes the field at a state. */
    public void valueAt(double[] state, double[] rate) {
        double[] v = values;
        for (int i = 0; i < dimension; i++) {
            v[i] = shifted ? (state[i] - center[i]) * inverseScale[i] : state[i];
        }
        double sum = 0;
        for (Triple t : sums) {
            sum += t.x * v[t.a] + t.y * v[t.b] + t.z * v[t.c];
            if (t.ends >= 0) {
                v[t.ends] = sum;
                sum = 0;
            }
        }
        for (Product p : products) {
            v[p.target] = v[p.parent] * (v[p.axis] - p.node);
        }
        for (Triple t : derivatives) {
            sum += t.x * v[t.a] + t.y * v[t.b] + t.z * v[t.c];
            if (t.ends >= 0) {
                sum += constant[t.ends];
                rate[t.ends] = shifted ? sum * scale[t.ends] : sum;
                sum = 0;
            }
        }
    }

    /** The sum of the magnitudes of a component's terms in the latest {@link #valueAt}. It sets the round-off. */
    public double magnitude(int component) {
        double sum = Math.abs(constant[component]);
        for (int m = first[component]; m < first[component + 1]; m++) {
            Triple t = derivatives[m];
            sum += Math.abs(t.x) * magnitudeOf(t.a) + Math.abs(t.y) * magnitudeOf(t.b)
                    + Math.abs(t.z) * magnitudeOf(t.c);
        }
        return sum * scale[component];
    }

    /** The magnitude of an observable, as if the terms of a sum in it had one sign. */
    private double magnitudeOf(int observable) {
        Product product = productOf[observable];
        if (product != null) {
            return magnitudeOf(product.parent) * Math.abs(values[product.axis] - product.node);
        }
        double sum = observable < dimension ? Math.abs(values[observable]) : 0;
        for (int m = first[observable]; observable >= dimension && m < first[observable + 1]; m++) {
            Triple t = sums[m - first[dimension]];
            sum += Math.abs(t.x * values[t.a]) + Math.abs(t.y * values[t.b]) + Math.abs(t.z * values[t.c]);
        }
        return sum;
    }
}
