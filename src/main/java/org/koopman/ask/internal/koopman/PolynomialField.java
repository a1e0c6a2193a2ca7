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

    final int dimension;
    /** A coordinate is (x - center) / scale. The scale is a power of two, so that it adds no round-off. */
    final double[] center = new double[LANES];
    final double[] scale = {1, 1, 1};
    final double[] inverseScale = {1, 1, 1};
    /** Product q is row {@code parent[q]} times (coordinate {@code axis[q]} - {@code node[q]}). */
    final int[] parent;
    final int[] axis;
    final double[] node;
    /** The derivatives of the coordinates: three coefficients for the constant, and three for each row. */
    final double[] coefficients;

    private final double[] rows;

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
        parent = new int[count];
        axis = new int[count];
        node = new double[count];
        rows = new double[LANES + count];
        coefficients = new double[LANES * (1 + rows.length)];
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
                parent[q] = row[polynomial.parent[m]];
                axis[q] = along;
                node[q++] = radius * NestedNodes.UNIFORM.node(polynomial.degree[m] - 1);
            }
            for (int i = 0; i < dimension; i++) {
                coefficients[LANES * (1 + row[m]) + i] = gain[m] * polynomial.coefficients[i][m] * inverseScale[i];
            }
        }
    }

    /** The number of products. */
    public int products() {
        return parent.length;
    }

    /** The memory of the arrays' entries. */
    public long bytes() {
        return (long) rows.length * (LANES + 3) * Double.BYTES;
    }

    /** Writes the field at a state. */
    public void valueAt(double[] state, double[] rate) {
        double x = (state[0] - center[0]) * inverseScale[0];
        double y = dimension > 1 ? (state[1] - center[1]) * inverseScale[1] : 0;
        double z = dimension > 2 ? (state[2] - center[2]) * inverseScale[2] : 0;
        rows[0] = x;
        rows[1] = y;
        rows[2] = z;
        double a = coefficients[0] + linear(0, x, y, z);
        double b = coefficients[1] + linear(1, x, y, z);
        double c = coefficients[2] + linear(2, x, y, z);
        for (int q = 0; q < parent.length; q++) {
            double product = rows[parent[q]] * (rows[axis[q]] - node[q]);
            rows[LANES + q] = product;
            int at = LANES * (1 + LANES + q);
            a += coefficients[at] * product;
            b += coefficients[at + 1] * product;
            c += coefficients[at + 2] * product;
        }
        write(a * scale[0], b * scale[1], c * scale[2], rate);
    }

    /** What the coordinates add to one lane. */
    double linear(int lane, double x, double y, double z) {
        return coefficients[LANES + lane] * x + coefficients[2 * LANES + lane] * y + coefficients[3 * LANES + lane] * z;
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
            for (int row = 0, q = -LANES; row < rows.length; row++, q++) {
                slopes[row] = q < 0 ? row == along ? 1 : 0
                        : slopes[parent[q]] * (rows[axis[q]] - node[q]) + rows[parent[q]] * slopes[axis[q]];
                for (int i = 0; i < LANES; i++) {
                    jacobian[LANES * along + i] += coefficients[LANES * (1 + row) + i] * slopes[row];
                }
            }
        }
        double trace = 0;
        for (int k = 0; k < jacobian.length; k++) {
            trace += jacobian[k] * jacobian[k % LANES * LANES + k / LANES];
        }
        return Math.sqrt(Math.abs(trace));
    }
}
