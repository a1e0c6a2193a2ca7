package org.koopman.ask.internal.koopman;

import java.util.Arrays;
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
 *
 * <p>The loops are short, so their overhead counts. Each one serves three components or two products side by side,
 * and smaller systems leave lanes idle.
 */
public final class PolynomialGenerator {
    /** The most components. */
    public static final int LANES = 3;
    /** The longest series. */
    public static final int MAX_ORDER = 24;

    /** Component i of the state is the sum of {@code series[i][k] s^k}, with s = (t - start) / unit. */
    public final double[][] series = Vectors.matrix(LANES, MAX_ORDER + 1);

    private int order;
    private double unit;
    private final int dimension;
    /** The same series in the box's unit coordinates. */
    private final double[][] position = Vectors.matrix(LANES, MAX_ORDER + 1);
    private final double[] inverseRadius = new double[LANES];
    private final double[] constant = new double[LANES];
    /** The coefficients of each coordinate in turn. */
    private final double[] linear = new double[LANES * LANES];
    private Product[] products = new Product[0];
    private int productCount;
    private SparsePolynomial field;

    /** A term of degree two or more: its parent times gain (u - node), where u is one coordinate. */
    private static final class Product {
        final double[] own = new double[MAX_ORDER];
        final double[] coefficients = new double[LANES];
        double[] parent;
        double[] coordinate;
        double gain;
        double node;
        /** The factor's value at the start of the step. */
        double lead;
        /** Whether the parent is the product just before this one. */
        boolean chained;

        /**
         * Completes coefficient k from the part of the convolution that needs no coefficient k of the parent. Along a
         * chain each product waits for that one, so it is handed over in {@code latest} and not through memory.
         */
        double complete(int k, double partial, double latest) {
            double value = gain * partial + (chained ? latest : parent[k]) * lead;
            own[k] = value;
            return value;
        }
    }

    /** Scratch space for a dimension of at most {@link #LANES}. */
    public PolynomialGenerator(int dimension) {
        this.dimension = dimension;
    }

    /** Expands the solution that starts at a state, in a signed unit of time. */
    public void expand(SparsePolynomial polynomial, Cuboid box, double[] state, double timeUnit, int degree) {
        if (polynomial != field) {
            load(polynomial, box);
        }
        order = degree;
        unit = timeUnit;
        for (int i = 0; i < dimension; i++) {
            series[i][0] = state[i];
            position[i][0] = (state[i] - box.center[i]) * inverseRadius[i];
        }
        for (int q = 0; q < productCount; q++) {
            Product product = products[q];
            product.lead = product.gain * (product.coordinate[0] - product.node);
        }
        applyGenerator(0, degree);
    }

    /** The degree of the series. */
    public int order() {
        return order;
    }

    /** The signed unit of time in which it is written. */
    public double unit() {
        return unit;
    }

    /** Adds the next term to the series. */
    public void extend() {
        applyGenerator(order, ++order);
    }

    private void load(SparsePolynomial polynomial, Cuboid box) {
        field = polynomial;
        int terms = field.terms();
        if (products.length <= terms) {
            products = new Product[terms + 1];
        }
        double[][] rows = new double[terms][];
        for (int i = 0; i < dimension; i++) {
            inverseRadius[i] = 1 / box.radius[i];
            constant[i] = field.coefficients[i][0];
        }
        Arrays.fill(linear, 0);
        productCount = 0;
        for (int m = 1; m < terms; m++) {
            rows[m] = position[field.axis[m]];
            double[] coefficients = linear;
            int first = LANES * field.axis[m];
            if (field.parent[m] != 0) {
                Product product = append(rows[field.parent[m]], rows[m], NestedNodes.gain(field.degree[m]));
                product.node = NestedNodes.node(field.degree[m] - 1);
                rows[m] = product.own;
                coefficients = product.coefficients;
                first = 0;
            }
            for (int i = 0; i < dimension; i++) {
                coefficients[first + i] = field.coefficients[i][m];
            }
        }
        if (productCount % 2 == 1) {
            append(position[0], position[0], 0);
        }
    }

    private Product append(double[] parent, double[] coordinate, double gain) {
        if (products[productCount] == null) {
            products[productCount] = new Product();
        }
        Product product = products[productCount];
        product.chained = productCount > 0 && parent == products[productCount - 1].own;
        product.parent = parent;
        product.coordinate = coordinate;
        product.gain = gain;
        productCount++;
        return product;
    }

    /** Gets coefficient k + 1 of the state from coefficient k of all terms, for each k in a range. */
    private void applyGenerator(int from, int to) {
        double x = position[0][from];
        double y = position[1][from];
        double z = position[2][from];
        for (int k = from; k < to; k++) {
            double a = linear[0] * x + linear[LANES] * y + linear[2 * LANES] * z;
            double b = linear[1] * x + linear[LANES + 1] * y + linear[2 * LANES + 1] * z;
            double c = linear[2] * x + linear[LANES + 2] * y + linear[2 * LANES + 2] * z;
            double latest = 0;
            for (int q = 0; q < productCount; q += 2) {
                Product first = products[q];
                Product second = products[q + 1];
                double p = 0;
                double r = 0;
                double[] firstParent = first.parent;
                double[] secondParent = second.parent;
                double[] coordinate = first.coordinate;
                if (coordinate == second.coordinate) {
                    // Along one axis, both products read each coefficient once.
                    for (int j = 0; j < k; j++) {
                        double u = coordinate[k - j];
                        p += firstParent[j] * u;
                        r += secondParent[j] * u;
                    }
                } else {
                    for (int j = 0; j < k; j++) {
                        p += firstParent[j] * coordinate[k - j];
                        r += secondParent[j] * second.coordinate[k - j];
                    }
                }
                p = first.complete(k, p, latest);
                r = second.complete(k, r, p);
                latest = r;
                a += first.coefficients[0] * p + second.coefficients[0] * r;
                b += first.coefficients[1] * p + second.coefficients[1] * r;
                c += first.coefficients[2] * p + second.coefficients[2] * r;
            }
            double factor = unit / (k + 1);
            x = store(0, k, a, factor);
            y = dimension > 1 ? store(1, k, b, factor) : 0;
            z = dimension > 2 ? store(2, k, c, factor) : 0;
        }
    }

    private double store(int lane, int k, double rate, double factor) {
        double whole = k == 0 ? rate + constant[lane] : rate;
        series[lane][k + 1] = factor * whole;
        double scaled = factor * inverseRadius[lane] * whole;
        position[lane][k + 1] = scaled;
        return scaled;
    }

    /** Writes the state at s, and its derivative in time. Even and odd terms are summed side by side. */
    public void evaluate(double s, double[] state, double[] rate) {
        double square = s * s;
        double perTime = 1 / unit;
        for (int i = 0; i < dimension; i++) {
            double[] c = series[i];
            double even = c[order & ~1];
            double odd = order % 2 == 0 ? 0 : c[order];
            double evenSlope = 0;
            double oddSlope = 0;
            for (int k = (order & ~1) - 2; k >= 0; k -= 2) {
                evenSlope = evenSlope * square + even;
                oddSlope = oddSlope * square + odd;
                even = even * square + c[k];
                odd = odd * square + c[k + 1];
            }
            state[i] = even + s * odd;
            rate[i] = (odd + 2 * s * (evenSlope + s * oddSlope)) * perTime;
        }
    }

    /** Writes how far the state moves in one unit of time. */
    public void increment(double[] out) {
        for (int i = 0; i < dimension; i++) {
            out[i] = 0;
            for (int k = order; k > 0; k--) {
                out[i] += series[i][k];
            }
        }
    }

    /** A lasting copy of the series, which starts at the given time. */
    public PowerSeries expansion(double start) {
        return PowerSeries.ofTaylor(start, unit, Arrays.copyOf(series, dimension), order + 1);
    }
}
