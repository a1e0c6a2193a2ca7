package org.koopman.ask.internal.koopman;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.NestedNodes;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/**
 * A polynomial field of any dimension, as a sparse matrix that takes observables to derivatives. The observables are
 * the coordinates and the products that {@link Terms} describes.
 */
public final class PolynomialField {
    final int dimension;
    /** A coordinate is (x - center) / scale. The scale is a power of two, so that it adds no round-off. */
    final double[] center;
    final double[] scale;
    final double[] inverseScale;
    final double[] constant;
    final int products;
    final int[] parent;
    final int[] axis;
    final double[] node;
    /** The matrix by rows: component i has the terms from {@code first[i]} up to {@code first[i + 1]}. */
    final int[] first;
    final int[] observable;
    final double[] coefficient;

    /** The observables at the state of the latest {@link #valueAt}. */
    private final double[] values;

    /** The field with these terms in the components of the state themselves. It takes over their arrays. */
    public PolynomialField(Terms terms) {
        dimension = terms.dimension;
        center = new double[dimension];
        scale = new double[dimension];
        inverseScale = new double[dimension];
        constant = terms.constant;
        products = terms.products;
        parent = terms.parent;
        axis = terms.axis;
        node = terms.node;
        values = new double[dimension + products];
        first = new int[dimension + 1];
        observable = new int[terms.count];
        coefficient = new double[terms.count];
        for (int m = 0; m < terms.count; m++) {
            first[terms.component[m]]++;
        }
        for (int i = 0; i < dimension; i++) {
            first[i + 1] += first[i];
            scale[i] = 1;
            inverseScale[i] = 1;
        }
        for (int m = terms.count - 1; m >= 0; m--) {
            int place = --first[terms.component[m]];
            observable[place] = terms.observable[m];
            coefficient[place] = terms.coefficient[m];
        }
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
        return (long) Double.BYTES * (6L * dimension + 3L * parent.length + 2L * coefficient.length);
    }

    /** Writes the field at a state. */
    public void valueAt(double[] state, double[] rate) {
        double[] v = values;
        for (int i = 0; i < dimension; i++) {
            v[i] = (state[i] - center[i]) * inverseScale[i];
        }
        for (int q = 0; q < products; q++) {
            v[dimension + q] = v[parent[q]] * (v[axis[q]] - node[q]);
        }
        for (int i = 0, m = 0; i < dimension; i++) {
            double sum = constant[i];
            for (int end = first[i + 1]; m < end; m++) {
                sum += coefficient[m] * v[observable[m]];
            }
            rate[i] = sum * scale[i];
        }
    }

    /** The sum of the magnitudes of a component's terms in the latest {@link #valueAt}. It sets the round-off. */
    public double magnitude(int component) {
        double sum = Math.abs(constant[component]);
        for (int m = first[component]; m < first[component + 1]; m++) {
            sum += Math.abs(coefficient[m] * values[observable[m]]);
        }
        return sum * scale[component];
    }
}
