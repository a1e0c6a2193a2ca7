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
    /** The degree of the series, and the signed unit of time in which it is written. Only this class writes them. */
    public int order;
    public double unit;

    private final int dimension;
    /** The same series in the box's unit coordinates. */
    private final double[][] position = Vectors.matrix(LANES, MAX_ORDER + 1);
    private final double[] inverseRadius = new double[LANES];
    private final double[] constant = new double[LANES];
    /** Row j holds the coefficients of coordinate j. */
    private final double[][] linear = Vectors.matrix(LANES, LANES);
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
        /** Whether the parent is the product just before this one. */
        boolean chained;

        /**
         * Completes coefficient k from the part of the convolution that needs no coefficient k of the parent. Along a
         * chain each product waits for that one, so it is handed over in {@code latest} and not through memory.
         */
        double complete(int k, double partial, double latest) {
            double value = gain * partial + (chained ? latest : parent[k]) * (gain * (coordinate[0] - node));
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
        for (int k = 0; k < degree; k++) {
            applyGenerator(k);
        }
    }

    /** Adds the next term to the series. */
    public void extend() {
        applyGenerator(order++);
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
            Arrays.fill(linear[i], 0);
        }
        productCount = 0;
        for (int m = 1; m < terms; m++) {
            rows[m] = position[field.axis[m]];
            double[] coefficients = linear[field.axis[m]];
            if (field.parent[m] != 0) {
                Product product = append(rows[field.parent[m]], rows[m], NestedNodes.gain(field.degree[m]));
                product.node = NestedNodes.node(field.degree[m] - 1);
                rows[m] = product.own;
                coefficients = product.coefficients;
            }
            for (int i = 0; i < dimension; i++) {
                coefficients[i] = field.coefficients[i][m];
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

    /** Gets coefficient k + 1 of the state from coefficient k of all terms. */
    private void applyGenerator(int k) {
        double x = position[0][k];
        double y = position[1][k];
        double z = position[2][k];
        double a = linear[0][0] * x + linear[1][0] * y + linear[2][0] * z;
        double b = linear[0][1] * x + linear[1][1] * y + linear[2][1] * z;
        double c = linear[0][2] * x + linear[1][2] * y + linear[2][2] * z;
        double latest = 0;
        for (int q = 0; q < productCount; q += 2) {
            Product first = products[q];
            Product second = products[q + 1];
            double p = 0;
            double r = 0;
            for (int j = 0; j < k; j++) {
                p += first.parent[j] * first.coordinate[k - j];
                r += second.parent[j] * second.coordinate[k - j];
            }
            p = first.complete(k, p, latest);
            r = second.complete(k, r, p);
            latest = r;
            a += first.coefficients[0] * p + second.coefficients[0] * r;
            b += first.coefficients[1] * p + second.coefficients[1] * r;
            c += first.coefficients[2] * p + second.coefficients[2] * r;
        }
        double factor = unit / (k + 1);
        store(0, k, a, factor);
        store(1, k, b, factor);
        store(2, k, c, factor);
    }

    private void store(int lane, int k, double rate, double factor) {
        double coefficient = factor * (k == 0 ? rate + constant[lane] : rate);
        series[lane][k + 1] = coefficient;
        position[lane][k + 1] = coefficient * inverseRadius[lane];
    }

    /** Writes the state at s, and its derivative in time. */
    public void evaluate(double s, double[] state, double[] rate) {
        double[] first = series[0];
        double[] second = series[1];
        double[] third = series[2];
        double x = 0;
        double y = 0;
        double z = 0;
        double dx = 0;
        double dy = 0;
        double dz = 0;
        for (int k = order; k >= 0; k--) {
            dx = dx * s + x;
            dy = dy * s + y;
            dz = dz * s + z;
            x = x * s + first[k];
            y = y * s + second[k];
            z = z * s + third[k];
        }
        double perTime = 1 / unit;
        write(x, y, z, state);
        write(dx * perTime, dy * perTime, dz * perTime, rate);
    }

    private void write(double x, double y, double z, double[] out) {
        out[0] = x;
        if (dimension > 1) {
            out[1] = y;
        }
        if (dimension > 2) {
            out[2] = z;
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
    public Expansion expansion(double start) {
        return PowerSeries.ofTaylor(start, unit, Arrays.copyOf(series, dimension), order + 1);
    }
}
