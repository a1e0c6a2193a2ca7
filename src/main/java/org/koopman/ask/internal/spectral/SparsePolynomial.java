package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;

/**
 * A vector-valued polynomial in the Newton basis of some {@link NestedNodes}. Term 0 is the constant. Every
 * other term is an earlier one, its parent, times one linear factor, so all terms cost one product each. Immutable:
 * nobody writes to the arrays.
 */
public final class SparsePolynomial {
    /** The nodes of each variable. */
    public final NestedNodes[] nodes;
    /** The number of variables. */
    public final int dimension;
    /** For each term, the term that it extends. */
    public final int[] parent;
    /** For each term, the variable of its last factor, which is not before that of its parent's. */
    public final int[] axis;
    /** For each term, its degree in that variable. */
    public final int[] degree;
    /** One row for each output, one column for each term. */
    public final double[][] coefficients;

    /** Keeps the arrays. All variables have the same nodes. */
    public SparsePolynomial(NestedNodes nodes, int dimension, int[] parent, int[] axis, int[] degree,
            double[][] coefficients) {
        this(nodes.repeated(dimension), parent, axis, degree, coefficients);
    }

    /** Keeps the arrays. Each variable has its own nodes. */
    public SparsePolynomial(NestedNodes[] nodes, int[] parent, int[] axis, int[] degree, double[][] coefficients) {
        this.nodes = nodes;
        dimension = nodes.length;
        this.parent = parent;
        this.axis = axis;
        this.degree = degree;
        this.coefficients = coefficients;
    }

    /** The number of terms. */
    public int terms() {
        return parent.length;
    }

    /** Whether arrays from elsewhere keep the rules that the fields state. */
    public boolean isWellFormed() {
        boolean sound = terms() > 0 && axis.length == terms() && degree.length == terms() && axis[0] == 0
                && degree[0] == 0 && coefficients.length > 0 && coefficients[0].length == terms();
        for (int m = 1; sound && m < terms(); m++) {
            sound = extendsParent(m);
        }
        return sound;
    }

    private boolean extendsParent(int term) {
        int p = parent[term];
        return p >= 0 && p < term && axis[term] >= axis[p] && axis[term] < dimension
                && degree[term] == (axis[term] == axis[p] ? degree[p] : 0) + 1
                && degree[term] <= NestedNodes.MAX_DEGREE;
    }

    /**
     * The first terms, without the coefficients that are at most their output's floor and the terms left idle. It takes
     * over the rows one by one, so that no second copy of them all is ever held.
     */
    SparsePolynomial pruned(int terms, double[] floor) {
        int[] place = new int[terms];
        int count = 1;
        for (int m = terms - 1; m > 0; m--) {
            for (int i = 0; i < floor.length; i++) {
                coefficients[i][m] = Math.abs(coefficients[i][m]) > floor[i] ? coefficients[i][m] : 0;
                place[m] |= coefficients[i][m] == 0 ? 0 : 1;
            }
            place[parent[m]] |= place[m];
            count += place[m];
        }
        SparsePolynomial kept = new SparsePolynomial(nodes, new int[count], new int[count], new int[count],
                coefficients);
        place[0] = 0;
        for (int m = 1, next = 1; m < terms; m++) {
            if (place[m] > 0) {
                kept.parent[next] = place[parent[m]];
                kept.axis[next] = axis[m];
                kept.degree[next] = degree[m];
                for (double[] row : coefficients) {
                    row[next] = row[m];
                }
                place[m] = next++;
            }
        }
        for (int i = 0; i < floor.length; i++) {
            coefficients[i] = Arrays.copyOf(coefficients[i], count);
        }
        return kept;
    }

    /** The memory of the arrays' entries. */
    public long bytes() {
        return (long) terms() * (Double.BYTES * coefficients.length + 3 * Integer.BYTES);
    }

    /** Writes the value of each term at a point. */
    public void basisAt(double[] point, double[] basis) {
        basisAt(point, basis, parent.length);
    }

    void basisAt(double[] point, double[] basis, int terms) {
        basis[0] = 1;
        for (int m = 1; m < terms; m++) {
            basis[m] = basis[parent[m]] * factor(m, point);
        }
    }

    private double factor(int term, double[] point) {
        NestedNodes own = nodes[axis[term]];
        return own.gain(degree[term]) * (point[axis[term]] - own.node(degree[term] - 1));
    }

    /** Writes the outputs at a point, which {@code out} may be. {@code basis} is scratch space for the terms. */
    public void valueAt(double[] point, double[] basis, double[] out) {
        basisAt(point, basis);
        sum(basis, 0, out);
    }

    /** The derivatives of consecutive outputs at a point, one row for each axis of the box that the cube stands for. */
    public double[][] derivativesAt(double[] point, Cuboid box, int firstOutput, int count) {
        double[] basis = new double[terms()];
        double[] slopes = new double[terms()];
        double[][] derivatives = Vectors.matrix(dimension, count);
        basisAt(point, basis);
        for (int along = 0; along < dimension; along++) {
            slopesAt(point, basis, along, slopes);
            sum(slopes, firstOutput, derivatives[along]);
            for (int i = 0; i < count; i++) {
                derivatives[along][i] /= box.radius[along];
            }
        }
        return derivatives;
    }

    /** Writes the derivative of each term along a variable, given the terms' values at the same point. */
    private void slopesAt(double[] point, double[] basis, int along, double[] slopes) {
        slopes[0] = 0;
        for (int m = 1; m < parent.length; m++) {
            double own = axis[m] == along ? nodes[along].gain(degree[m]) * basis[parent[m]] : 0;
            slopes[m] = slopes[parent[m]] * factor(m, point) + own;
        }
    }

    /** Sums the terms' values, or slopes, into consecutive outputs. */
    private void sum(double[] basis, int firstOutput, double[] out) {
        for (int i = 0; i < out.length; i++) {
            out[i] = Vectors.dot(coefficients[firstOutput + i], basis, 0, parent.length);
        }
    }

    /** As {@link #basisAt}, for many points at once: one row per variable or term, one column per point. */
    public void basisAtAll(double[][] points, double[][] basis) {
        Arrays.fill(basis[0], 1);
        for (int m = 1; m < parent.length; m++) {
            NestedNodes own = nodes[axis[m]];
            extend(basis[parent[m]], own.gain(degree[m]), points[axis[m]], own.node(degree[m] - 1), basis[m]);
        }
    }

    private static void extend(double[] base, double gain, double[] x, double node, double[] out) {
        for (int k = 0; k < out.length; k++) {
            out[k] = base[k] * (gain * (x[k] - node));
        }
    }
}
