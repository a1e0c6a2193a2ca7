package org.koopman.ask.internal.koopman;

import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.NestedNodes;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/**
 * A polynomial field on a box, laid out for speed. It has a row for each coordinate, and one for each product of an
 * earlier row and a shifted coordinate. There are always three lanes, and smaller systems leave some idle.
 */
public final class PolynomialField {
    /** The most components. */
    public static final int LANES = 3;
    private static final int TERM_BYTES = 64;

    final int dimension;
    /** A coordinate is (x - center) / scale. The scale is a power of two, so that it adds no round-off. */
    final double[] center = new double[LANES];
    final double[] scale = {1, 1, 1};
    final double[] inverseScale = {1, 1, 1};
    final Term constant = new Term();
    final Term first = new Term();
    final Term second = new Term();
    final Term third = new Term();
    final Term[] products;

    private final double[] rows;

    /** What a row adds to the three derivatives. A product is row {@code parent} times (row {@code axis} - node). */
    static final class Term {
        double x;
        double y;
        double z;
        int parent;
        int axis;
        double node;
    }

    /** The field whose values on a box are given by a polynomial on the cube. */
    public PolynomialField(SparsePolynomial polynomial, Cuboid box) {
        dimension = polynomial.dimension;
        for (int i = 0; i < dimension; i++) {
            center[i] = box.center[i];
            scale[i] = Vectors.powerOfTwo(Math.getExponent(box.radius[i]));
            inverseScale[i] = 1 / scale[i];
        }
        int count = 0;
        for (int m = 1; m < polynomial.terms(); m++) {
            count += polynomial.parent[m] == 0 ? 0 : 1;
        }
        products = new Term[count];
        rows = new double[LANES + count];
        load(polynomial, box);
    }

    private void load(SparsePolynomial polynomial, Cuboid box) {
        int[] row = new int[polynomial.terms()];
        double[] gain = new double[row.length];
        row[0] = -1;
        gain[0] = 1;
        for (int m = 0, q = 0; m < row.length; m++) {
            int along = polynomial.axis[m];
            double radius = box.radius[along] * inverseScale[along];
            if (m > 0) {
                gain[m] = gain[polynomial.parent[m]] * NestedNodes.UNIFORM.gain(polynomial.degree[m]) / radius;
                row[m] = polynomial.parent[m] == 0 ? along : LANES + q;
            }
            if (row[m] >= LANES) {
                products[q] = new Term();
                products[q].parent = row[polynomial.parent[m]];
                products[q].axis = along;
                products[q++].node = radius * NestedNodes.UNIFORM.node(polynomial.degree[m] - 1);
            }
            Term term = m == 0 ? constant : term(row[m]);
            term.x = gain[m] * polynomial.coefficients[0][m] * inverseScale[0];
            term.y = dimension > 1 ? gain[m] * polynomial.coefficients[1][m] * inverseScale[1] : 0;
            term.z = dimension > 2 ? gain[m] * polynomial.coefficients[2][m] * inverseScale[2] : 0;
        }
    }

    private Term term(int row) {
        return row == 0 ? first : row == 1 ? second : row == 2 ? third : products[row - LANES];
    }

    /** The number of products. */
    public int products() {
        return products.length;
    }

    /** The memory of the terms. */
    public long bytes() {
        return (long) rows.length * TERM_BYTES;
    }

    /** Writes the field at a state. */
    public void valueAt(double[] state, double[] rate) {
        double x = (state[0] - center[0]) * inverseScale[0];
        double y = dimension > 1 ? (state[1] - center[1]) * inverseScale[1] : 0;
        double z = dimension > 2 ? (state[2] - center[2]) * inverseScale[2] : 0;
        rows[2] = z;
        rows[1] = y;
        rows[0] = x;
        double a = constant.x + first.x * x + (second.x * y + third.x * z);
        double b = constant.y + first.y * x + (second.y * y + third.y * z);
        double c = constant.z + first.z * x + (second.z * y + third.z * z);
        int row = LANES;
        for (Term term : products) {
            double product = rows[term.parent] * (rows[term.axis] - term.node);
            rows[row++] = product;
            a += term.x * product;
            b += term.y * product;
            c += term.z * product;
        }
        write(a * scale[0], b * scale[1], c * scale[2], rate);
    }

    /** Writes the lanes that are in use. */
    static void write(double x, double y, double z, double[] out) {
        out[0] = x;
        if (out.length > 1) {
            out[1] = y;
        }
        if (out.length > 2) {
            out[2] = z;
        }
    }

    /** Estimates the largest magnitude of an eigenvalue of the Jacobian at a state, from the trace of its square. */
    public double radiusAt(double[] state) {
        double[] jacobian = new double[LANES * LANES];
        double[] slopes = new double[rows.length];
        valueAt(state, new double[dimension]);
        for (int along = 0; along < dimension; along++) {
            for (int row = 0; row < rows.length; row++) {
                Term term = term(row);
                slopes[row] = row < LANES ? row == along ? 1 : 0
                        : slopes[term.parent] * (rows[term.axis] - term.node) + rows[term.parent] * slopes[term.axis];
                jacobian[LANES * along] += term.x * slopes[row];
                jacobian[LANES * along + 1] += term.y * slopes[row];
                jacobian[LANES * along + 2] += term.z * slopes[row];
            }
        }
        double trace = 0;
        for (int k = 0; k < jacobian.length; k++) {
            trace += jacobian[k] * jacobian[k % LANES * LANES + k / LANES];
        }
        return Math.sqrt(Math.abs(trace));
    }
}
