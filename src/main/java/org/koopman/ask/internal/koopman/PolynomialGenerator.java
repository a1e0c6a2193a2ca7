package org.koopman.ask.internal.koopman;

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

    private static final int LANES = PolynomialField.LANES;
    private static final int ROW = MAX_ORDER + 1;

    /** The series of each row of the field, in powers of s = (t - start) / unit. */
    private double[] series = {};
    private final double[] origin = new double[LANES];
    private PolynomialField field;
    private int order;
    private double unit;

    /** Expands the solution that starts at a state, in a signed unit of time. */
    public void expand(PolynomialField polynomial, double[] state, double timeUnit, int degree) {
        field = polynomial;
        if (series.length < ROW * (LANES + field.products())) {
            series = new double[ROW * (LANES + field.products())];
        }
        order = degree;
        unit = timeUnit;
        for (int i = 0; i < state.length; i++) {
            origin[i] = state[i];
            series[i * ROW] = (state[i] - field.center[i]) * field.inverseScale[i];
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

    /** Gets coefficient k + 1 of the state from coefficient k of all rows, for each k in a range. */
    private void applyGenerator(int from, int to) {
        double[] s = series;
        PolynomialField f = field;
        double x = s[from];
        double y = s[ROW + from];
        double z = s[2 * ROW + from];
        for (int k = from; k < to; k++) {
            double a = f.first.x * x + (f.second.x * y + f.third.x * z);
            double b = f.first.y * x + (f.second.y * y + f.third.y * z);
            double c = f.first.z * x + (f.second.z * y + f.third.z * z);
            if (k == 0) {
                a += f.constant.x;
                b += f.constant.y;
                c += f.constant.z;
            }
            int at = LANES * ROW + k;
            for (PolynomialField.Term term : f.products) {
                int low = term.parent * ROW;
                int high = term.axis * ROW + k;
                double newest = s[low + k] * (s[high - k] - term.node);
                double sum = 0;
                // The newest coefficients come last, so that the rest of the sum need not wait for them.
                for (int j = k - 1; j >= 0; j--) {
                    sum += s[low + j] * s[high - j];
                }
                sum += newest;
                s[at] = sum;
                at += ROW;
                a += term.x * sum;
                b += term.y * sum;
                c += term.z * sum;
            }
            double factor = unit / (k + 1);
            x = a * factor;
            y = b * factor;
            z = c * factor;
            s[k + 1] = x;
            s[ROW + k + 1] = y;
            s[2 * ROW + k + 1] = z;
        }
    }

    /** Coefficient k, which is not 0, of a component of the state. An idle lane has zeros. */
    public double coefficient(int lane, int k) {
        return series[lane * ROW + k] * field.scale[lane];
    }

    /** Writes the state at s. */
    public void stateAt(double s, double[] state) {
        sum(s, origin[0], origin[1], origin[2], state);
    }

    /** Writes how far the state moves in one unit of time. */
    public void increment(double[] motion) {
        sum(1, 0, 0, 0, motion);
    }

    private void sum(double s, double x0, double y0, double z0, double[] out) {
        double[] c = series;
        double x = 0;
        double y = 0;
        double z = 0;
        double square = s * s;
        // Two terms at a time halve the chain of operations that wait for each other.
        int k = order;
        if (k % 2 == 1) {
            x = c[k];
            y = c[ROW + k];
            z = c[2 * ROW + k];
            k--;
        }
        for (; k > 0; k -= 2) {
            x = x * square + (c[k] * s + c[k - 1]);
            y = y * square + (c[ROW + k] * s + c[ROW + k - 1]);
            z = z * square + (c[2 * ROW + k] * s + c[2 * ROW + k - 1]);
        }
        double[] scale = field.scale;
        PolynomialField.write(x0 + s * scale[0] * x, y0 + s * scale[1] * y, z0 + s * scale[2] * z, out);
    }

    /** Writes its derivative in time at s. */
    public void slopeAt(double s, double[] rate) {
        double[] c = series;
        double x = 0;
        double y = 0;
        double z = 0;
        double square = s * s;
        int k = order;
        if (k % 2 == 1) {
            x = k * c[k];
            y = k * c[ROW + k];
            z = k * c[2 * ROW + k];
            k--;
        }
        for (double power = k; k > 0; k -= 2, power -= 2) {
            x = x * square + (c[k] * (power * s) + c[k - 1] * (power - 1));
            y = y * square + (c[ROW + k] * (power * s) + c[ROW + k - 1] * (power - 1));
            z = z * square + (c[2 * ROW + k] * (power * s) + c[2 * ROW + k - 1] * (power - 1));
        }
        double perTime = 1 / unit;
        double[] scale = field.scale;
        PolynomialField.write(x * scale[0] * perTime, y * scale[1] * perTime, z * scale[2] * perTime, rate);
    }

    /** A lasting copy of the series, which starts at the given time. */
    public PowerSeries expansion(double start) {
        double[][] coefficients = new double[field.dimension][];
        for (int i = 0; i < coefficients.length; i++) {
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
