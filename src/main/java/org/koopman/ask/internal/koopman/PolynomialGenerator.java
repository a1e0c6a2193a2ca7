package org.koopman.ask.internal.koopman;

import static org.koopman.ask.internal.linear.Scalars.square;

import org.koopman.ask.internal.koopman.PolynomialField.Product;
import org.koopman.ask.internal.koopman.PolynomialField.Triple;

/**
 * The Koopman series x(t) = sum of t^k (K^k x)(x0) / k! for a polynomial field.
 *
 * <p>The observables are the polynomial's own terms. K is a derivation, so the series of a term is the product of the
 * series of its factors, and K x is a combination of terms. That gives each power of K from the ones before with no
 * grid and no truncation in space, for a few products a term where a collocated K costs d N^(d+1).
 *
 * <p>The degree of a series is a multiple of 4, from 8 on.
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
        if (series.length < ROW * field.observables) {
            series = new double[ROW * field.observables];
        }
        unit = timeUnit;
        for (int i = 0; i < dimension; i++) {
            origin[i] = state[i];
            series[i * ROW] = (state[i] - field.center[i]) * field.inverseScale[i];
        }
        combine(field.sums, 0, 0, 1);
        for (Product p : field.products) {
            series[p.target * ROW] = series[p.parent * ROW] * (series[p.axis * ROW] - p.node);
        }
        combine(field.derivatives, 0, 1, unit);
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
            if (field.sums.length > 0) {
                combine(field.sums, k, k, 1);
            }
            multiply(k);
            combine(field.derivatives, k, k + 1, unit / (k + 1));
        }
        order = degree;
    }

    /** Gets coefficient k, which is not 0, of each product from the series of its factors. */
    private void multiply(int k) {
        double[] s = series;
        for (Product p : field.products) {
            int low = p.parent * ROW;
            int high = p.axis * ROW + k;
            double sum = 0;
            for (int j = 1; j < k; j++) {
                sum += s[low + j] * s[high - j];
            }
            // The newest coefficients come last, so that the rest of the sum need not wait for them.
            s[p.target * ROW + k] = sum + (s[low] * s[high] + s[low + k] * (s[high - k] - p.node));
        }
    }

    /** Applies rows of the field's matrix to one place of all series, and writes a multiple to another. */
    private void combine(Triple[] rows, int from, int to, double factor) {
        double[] s = series;
        double sum = 0;
        for (Triple t : rows) {
            sum += t.x * s[t.a * ROW + from] + t.y * s[t.b * ROW + from] + t.z * s[t.c * ROW + from];
            if (t.ends >= 0) {
                s[t.ends * ROW + to] = sum * factor;
                sum = 0;
            }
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
        for (int from = order, round = 0; round < 2; round++, from = TANGENT + 1) {
            for (int i = 0; i < dimension; i++) {
                s[i * ROW + TANGENT] = s[i * ROW + from];
            }
            combine(field.sums, TANGENT, TANGENT, 1);
            for (Product p : field.products) {
                s[p.target * ROW + TANGENT] = s[p.parent * ROW] * s[p.axis * ROW + TANGENT]
                        + s[p.parent * ROW + TANGENT] * (s[p.axis * ROW] - p.node);
            }
            combine(field.derivatives, TANGENT, TANGENT + 1, unit);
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

    /**
     * How far a component has moved at s, by the series up to a degree. This is
     * Estrin's scheme, written out because a loop would take as long to start as to run.
     */
    public double motion(int component, double s, int degree) {
        double[] c = series;
        int at = component * ROW;
        double square = s * s;
        double fourth = square * square;
        double sum = 0;
        if (degree > 16) {
            sum = degree > 20 ? four(c, at + 21, s, square) * fourth : 0;
            sum = (sum + four(c, at + 17, s, square)) * fourth;
        }
        if (degree > 8) {
            sum = degree > 12 ? (sum + four(c, at + 13, s, square)) * fourth : 0;
            sum = (sum + four(c, at + 9, s, square)) * fourth;
        }
        sum = (sum + four(c, at + 5, s, square)) * fourth + four(c, at + 1, s, square);
        return s * field.scale[component] * sum;
    }

    private static double four(double[] c, int at, double s, double square) {
        return (c[at + 3] * s + c[at + 2]) * square + (c[at + 1] * s + c[at]);
    }

    /** Writes the derivative of the state in time at s. */
    public void slopeAt(double s, double[] rate) {
        double[] c = series;
        double square = s * s;
        double perTime = 1 / unit;
        for (int i = 0, at = 0; i < dimension; i++, at += ROW) {
            double sum = 0;
            double power = order;
            for (int k = order; k > 0; k -= 4, power -= 4) {
                sum = sum * (square * square) + ((c[at + k] * (power * s) + c[at + k - 1] * (power - 1)) * square
                        + (c[at + k - 2] * ((power - 2) * s) + c[at + k - 3] * (power - 3)));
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
