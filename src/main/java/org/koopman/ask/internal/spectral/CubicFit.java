package org.koopman.ask.internal.spectral;

import static org.koopman.ask.internal.linear.Scalars.max;

import org.koopman.ask.internal.linear.Vectors;

/**
 * Fits a function on [-1, 1]^d, for d up to 3, that may be a polynomial of total degree up to 3. A few values along a
 * slanted line tell the degree, or that there is none. They then test the interpolant on the fewest nodes.
 */
public final class CubicFit {
    /** The function. */
    public interface Target {
        /** Writes its outputs at a point, and tells whether that lies in the domain. */
        boolean sample(double[] point, double[] value);

        /** The error allowed in an output. */
        double allowedError(int output);
    }

    private static final int DEGREE = 3;
    private static final double[] SLANT = {0.93, -0.71, 0.82};
    private static final Terms[] TERMS = {new Terms(1), new Terms(2), new Terms(3)};

    /** The largest error that the line has shown in each output, and the error that round-off explains. */
    public final double[] error;
    public final double[] roundOff;

    private final Target target;
    private final Terms terms;
    private final double[] point;
    private final double[] allowed;
    /** The values at the nested nodes of the line. */
    private final double[][] line = new double[DEGREE + 2][];

    /** The terms in order of total degree, with their nodes and the value of each at the nodes after its own. */
    private static final class Terms {
        final int[] counts = new int[DEGREE + 1];
        final int[] parent;
        final int[] axis;
        final int[] degree;
        final double[][] nodes;
        final double[][] values;

        Terms(int dimension) {
            int size = (DEGREE + 1) * (dimension > 1 ? DEGREE + 2 : 2) * (dimension > 2 ? DEGREE + 3 : 3) / 6;
            parent = new int[size];
            axis = new int[size];
            degree = new int[size];
            nodes = Vectors.matrix(size, dimension);
            values = Vectors.matrix(size, size);
            int count = 1;
            counts[0] = 1;
            for (int total = 1; total <= DEGREE; total++) {
                for (int below = total == 1 ? 0 : counts[total - 2]; below < counts[total - 1]; below++) {
                    for (int along = axis[below]; along < dimension; along++, count++) {
                        parent[count] = below;
                        axis[count] = along;
                        degree[count] = along == axis[below] ? degree[below] + 1 : 1;
                        Vectors.copy(nodes[below], nodes[count]);
                        nodes[count][along] = NestedNodes.UNIFORM.node(degree[count]);
                    }
                }
                counts[total] = count;
            }
            for (int m = 0; m < size; m++) {
                new SparsePolynomial(NestedNodes.UNIFORM, dimension, parent, axis, degree, null)
                        .basisAt(nodes[m], values[m]);
            }
        }
    }

    /** Prepares a fit with as many outputs as variables, from their values at the center. */
    public CubicFit(double[] center, Target target) {
        this.target = target;
        terms = TERMS[center.length - 1];
        line[0] = center;
        point = new double[center.length];
        allowed = new double[center.length];
        error = new double[center.length];
        roundOff = new double[center.length];
    }

    /** The polynomial, or null if the function is none. */
    public SparsePolynomial run() {
        for (int i = 0; i < allowed.length; i++) {
            allowed[i] = target.allowedError(i);
            roundOff[i] = AdaptiveFit.roundOffAt(Math.abs(line[0][i]));
        }
        for (int k = 1; k < line.length; k++) {
            line[k] = new double[point.length];
            if (!sample(onLine(k), line[k])) {
                return null;
            }
            if (k > 2 && isPredictable(k)) {
                SparsePolynomial polynomial = interpolate(terms.counts[k - 1]);
                return polynomial != null && matchesLine(polynomial, k) ? polynomial : null;
            }
        }
        return null;
    }

    private double[] onLine(int k) {
        for (int i = 0; i < point.length; i++) {
            point[i] = SLANT[i] * NestedNodes.UNIFORM.node(k);
        }
        return point;
    }

    private boolean sample(double[] at, double[] value) {
        boolean inside = target.sample(at, value);
        for (int i = 0; i < value.length; i++) {
            roundOff[i] = max(AdaptiveFit.roundOffAt(Math.abs(value[i])), roundOff[i]);
        }
        return inside;
    }

    /** Whether the polynomial through the values before it gives the value at a node of the line. */
    private boolean isPredictable(int node) {
        for (int i = 0; i < point.length; i++) {
            double difference = 0;
            double own = 1;
            for (int k = 0; k <= node; k++) {
                own = 1;
                for (int j = 0; j <= node; j++) {
                    own *= j == k ? 1 : NestedNodes.UNIFORM.node(k) - NestedNodes.UNIFORM.node(j);
                }
                difference += line[k][i] / own;
            }
            if (!(Math.abs(difference * own) <= max(allowed[i], roundOff[i]))) {
                return false;
            }
        }
        return true;
    }

    private SparsePolynomial interpolate(int count) {
        double[][] coefficients = Vectors.matrix(point.length, count);
        for (int m = 0; m < count; m++) {
            if (m > 0 && !sample(terms.nodes[m], point)) {
                return null;
            }
            for (int i = 0; i < point.length; i++) {
                coefficients[i][m] = m == 0 ? line[0][i]
                        : point[i] - Vectors.dot(coefficients[i], terms.values[m], 0, m);
            }
        }
        double[] floor = new double[point.length];
        for (int i = 0; i < floor.length; i++) {
            floor[i] = roundOff[i] / AdaptiveFit.NOISE_MARGIN;
        }
        return new SparsePolynomial(NestedNodes.UNIFORM, point.length, terms.parent, terms.axis, terms.degree,
                coefficients).pruned(count, floor);
    }

    private boolean matchesLine(SparsePolynomial polynomial, int last) {
        double[] basis = new double[polynomial.terms()];
        for (int k = 1; k <= last; k++) {
            polynomial.valueAt(onLine(k), basis, point);
            for (int i = 0; i < point.length; i++) {
                error[i] = max(max(error[i], roundOff[i] / AdaptiveFit.NOISE_MARGIN), Math.abs(point[i] - line[k][i]));
                if (!(error[i] <= max(allowed[i], roundOff[i]))) {
                    return false;
                }
            }
        }
        return true;
    }
}
