package org.koopman.ask.internal.koopman;

import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.NestedNodes;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/**
 * The Koopman series x(t) = sum of t^k (K^k x)(x0) / k! for a field that is a polynomial on a box.
 *
 * <p>The observables are the polynomial's own terms. K is a derivation, so the series of a term is the product of the
 * series of its factors, and K x is a combination of terms. That gives each power of K from the ones before with no
 * grid and no truncation in space, for a few products a term where a collocated K costs d N^(d+1).
 */
public final class PolynomialGenerator {
    /** The longest series. */
    public static final int MAX_ORDER = 24;

    /** Component i of the state is the sum of {@code series[i][k] s^k}, with s = (t - start) / unit. */
    public final double[][] series;

    private final double[] scaled;
    private final double[][] position;
    private double[][] observables = new double[0][];
    private int order;
    private double unit;

    /** Scratch space for a dimension. */
    public PolynomialGenerator(int dimension) {
        series = Vectors.matrix(dimension, MAX_ORDER + 1);
        position = Vectors.matrix(dimension, MAX_ORDER + 1);
        scaled = new double[dimension];
    }

    /** Expands the solution that starts at a state, in a signed unit of time and to an even degree. */
    public void expand(SparsePolynomial field, Cuboid box, double[] state, double timeUnit, int degree) {
        order = degree;
        unit = timeUnit;
        int terms = field.terms();
        if (observables.length < terms) {
            observables = Vectors.matrix(terms, MAX_ORDER);
            observables[0][0] = 1;
        }
        for (int i = 0; i < state.length; i++) {
            series[i][0] = state[i];
            scaled[i] = 1 / box.radius[i];
            position[i][0] = (state[i] - box.center[i]) * scaled[i];
        }
        for (int k = 0; k < degree; k++) {
            for (int m = 1; m < terms; m++) {
                observables[m][k] = product(field, m, k);
            }
            double factor = timeUnit / (k + 1);
            for (int i = 0; i < state.length; i++) {
                double[] coefficients = field.coefficients[i];
                double rate = 0;
                for (int m = 0; m < terms; m++) {
                    rate += coefficients[m] * observables[m][k];
                }
                series[i][k + 1] = factor * rate;
                position[i][k + 1] = factor * rate * scaled[i];
            }
        }
    }

    /** Coefficient k of the series of term m: that of its parent times that of its last factor. */
    private double product(SparsePolynomial field, int m, int k) {
        double[] u = position[field.axis[m]];
        int degree = field.degree[m];
        if (field.parent[m] == 0) {
            return u[k];
        }
        double[] parent = observables[field.parent[m]];
        double sum = 0;
        for (int j = 0; j < k; j++) {
            sum += parent[j] * u[k - j];
        }
        return NestedNodes.gain(degree) * (sum + parent[k] * (u[0] - NestedNodes.node(degree - 1)));
    }

    /** Writes the state at s. */
    public void stateAt(double s, double[] state) {
        double square = s * s;
        for (int i = 0; i < series.length; i++) {
            double[] c = series[i];
            double odd = 0;
            double even = 0;
            for (int k = order; k > 0; k -= 2) {
                even = even * square + c[k];
                odd = odd * square + c[k - 1];
            }
            state[i] = c[0] + s * (odd + s * even);
        }
    }

    /** Writes the derivative in time at s. */
    public void rateAt(double s, double[] rate) {
        double square = s * s;
        for (int i = 0; i < series.length; i++) {
            double[] c = series[i];
            double odd = 0;
            double even = 0;
            for (int k = order; k > 0; k -= 2) {
                even = even * square + k * c[k];
                odd = odd * square + (k - 1) * c[k - 1];
            }
            rate[i] = (odd + s * even) / unit;
        }
    }

    /** A lasting copy of the series, which starts at the given time. */
    public Expansion expansion(double start) {
        double[][] copy = Vectors.matrix(series.length, order + 1);
        for (int i = 0; i < copy.length; i++) {
            System.arraycopy(series[i], 0, copy[i], 0, order + 1);
        }
        return new PowerSeries(start, unit, 0, copy);
    }
}
