package org.koopman.ask.internal.koopman;

import static org.koopman.ask.internal.linear.Scalars.square;

/**
 * The Koopman series x(t) = sum of t^k (K^k x)(x0) / k! for a polynomial field.
 *
 * <p>The observables are the polynomial's own terms. K is a derivation, so the series of a term is the product of the
 * series of its factors, and K x is a combination of terms. That gives each power of K from the ones before with no
 * grid and no truncation in space, for a few products a term where a collocated K costs d N^(d+1).
 */
public final class PolynomialGenerator {
    /** The longest series. */
    public static final int MAX_ORDER = 24;

    /** A row has the coefficients of a series, and two more places for a tangent vector and its image. */
    private static final int TANGENT = MAX_ORDER + 1;
    private static final int ROW = TANGENT + 2;

    private final int dimension;
    private final double[] origin;
    /** The series of each observable of the field, in powers of s = (t - start) / unit. */
    private double[] series = {};
    private PolynomialField field;
    private int order;
    private double unit;

    /** A generator for fields of some dimension. */
    public PolynomialGenerator(int dimension) {
        this.dimension = dimension;
        origin = new double[dimension];
    }

    /** Expands the solution that starts at a state, in a signed unit of time. */
    public void expand(PolynomialField polynomial, double[] state, double timeUnit, int degree) {
        field = polynomial;
        if (series.length < ROW * (dimension + field.products)) {
            series = new double[ROW * (dimension + field.products)];
        }
        unit = timeUnit;
        for (int i = 0; i < dimension; i++) {
            origin[i] = state[i];
            series[i * ROW] = (state[i] - field.center[i]) * field.inverseScale[i];
        }
        for (int q = 0; q < field.products; q++) {
            series[(dimension + q) * ROW] = series[field.parent[q] * ROW]
                    * (series[field.axis[q] * ROW] - field.node[q]);
        }
        combine(0, unit);
        for (int i = 0; i < dimension; i++) {
            series[i * ROW + 1] += field.constant[i] * unit;
        }
        order = 1;
        extendTo(degree);
    }

    /** The degree of the series. */
    public int order() {
        return order;
    }

    /** The signed unit of time in which it is written. */
    public double unit() {
        return unit;
    }

    /** Adds terms to the series, up to a degree. */
    public void extendTo(int degree) {
        for (int k = order; k < degree; k++) {
            multiply(k);
            combine(k, unit / (k + 1));
        }
        order = degree;
    }

    /** Gets coefficient k, which is not 0, of each product from the series of its factors. */
    private void multiply(int k) {
        double[] s = series;
        PolynomialField f = field;
        for (int q = 0, at = dimension * ROW + k; q < f.products; q++, at += ROW) {
            int low = f.parent[q] * ROW;
            int high = f.axis[q] * ROW + k;
            double sum = 0;
            for (int j = 1; j < k; j++) {
                sum += s[low + j] * s[high - j];
            }
            // The newest coefficients come last, so that the rest of the sum need not wait for them.
            s[at] = sum + s[low] * s[high] + s[low + k] * (s[high - k] - f.node[q]);
        }
    }

    /** Applies the field's matrix to place k of all rows, and writes a multiple to place k + 1 of the coordinates. */
    private void combine(int k, double factor) {
        double[] s = series;
        double[] coefficient = field.coefficient;
        int[] observable = field.observable;
        int[] first = field.first;
        for (int i = 0, m = 0; i < dimension; i++) {
            double sum = 0;
            for (int end = first[i + 1]; m < end; m++) {
                sum += coefficient[m] * s[observable[m] * ROW + k];
            }
            s[i * ROW + k + 1] = sum * factor;
        }
    }

    /** Coefficient k, which is not 0, of a component of the state. */
    public double coefficient(int component, int k) {
        return series[component * ROW + k] * field.scale[component];
    }

    /** The sum over the components of the squares of coefficient k, which is not 0, times a weight. */
    public double squares(int k, double[] weights) {
        double sum = 0;
        for (int i = 0; i < dimension; i++) {
            sum += square(coefficient(i, k) * weights[i]);
        }
        return sum;
    }

    /**
     * Estimates the largest magnitude of an eigenvalue of the Jacobian at the start, per unit. It takes two steps of
     * the power method from the last term of the series, in which the fastest mode already stands out.
     */
    public double spectralRadius(double[] weights) {
        double[] s = series;
        PolynomialField f = field;
        for (int from = order, round = 0; round < 2; round++, from = TANGENT + 1) {
            for (int i = 0; i < dimension; i++) {
                s[i * ROW + TANGENT] = s[i * ROW + from];
            }
            for (int q = 0; q < f.products; q++) {
                int low = f.parent[q] * ROW;
                int high = f.axis[q] * ROW;
                s[(dimension + q) * ROW + TANGENT] = s[low] * s[high + TANGENT]
                        + s[low + TANGENT] * (s[high] - f.node[q]);
            }
            combine(TANGENT, unit);
        }
        double ratio = squares(TANGENT + 1, weights) / squares(order, weights);
        return ratio < Double.POSITIVE_INFINITY ? Math.sqrt(Math.sqrt(ratio)) : 0;
    }

    /** Writes the state at s. */
    public void stateAt(double s, double[] state) {
        for (int i = 0; i < dimension; i++) {
            state[i] = origin[i] + motion(i, s, order);
        }
    }

    /** How far a component has moved at s, by the series up to a degree. */
    public double motion(int component, double s, int degree) {
        double[] c = series;
        int at = component * ROW;
        double square = s * s;
        // Two terms at a time halve the chain of operations that wait for each other.
        double sum = (degree & 1) == 0 ? 0 : c[at + degree];
        for (int k = degree & -2; k > 0; k -= 2) {
            sum = sum * square + (c[at + k] * s + c[at + k - 1]);
        }
        return s * field.scale[component] * sum;
    }

    /** Writes the derivative of the state in time at s. */
    public void slopeAt(double s, double[] rate) {
        double[] c = series;
        double square = s * s;
        double perTime = 1 / unit;
        for (int i = 0, at = 0; i < dimension; i++, at += ROW) {
            double sum = (order & 1) == 0 ? 0 : order * c[at + order];
            double power = order & -2;
            for (int k = order & -2; k > 0; k -= 2, power -= 2) {
                sum = sum * square + (c[at + k] * (power * s) + c[at + k - 1] * (power - 1));
            }
            rate[i] = sum * field.scale[i] * perTime;
        }
    }

    /** A lasting copy of the series, which starts at the given time. */
    public PowerSeries expansion(double start) {
        double[][] coefficients = new double[dimension][];
        for (int i = 0; i < dimension; i++) {
            double factor = field.scale[i] / unit;
            coefficients[i] = new double[order + 1];
            coefficients[i][0] = origin[i];
            for (int k = 1; k <= order; k++) {
                coefficients[i][k] = series[i * ROW + k] * factor;
            }
        }
        return new PowerSeries(start, unit, 0, coefficients);
    }
}
