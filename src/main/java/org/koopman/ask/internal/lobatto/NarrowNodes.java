package org.koopman.ask.internal.lobatto;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.square;

import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.spectral.SegmentRule;
import org.koopman.ask.internal.step.Norm;

/**
 * The nodes of a small system. All derivatives lie in one array, each component's columns side by side, so that a sum
 * over the nodes is straight-line code with no loop to set up.
 */
final class NarrowNodes extends Nodes {
    private final double[] rates;
    /** Scratch space for one component's interpolated derivatives, made on first use. */
    private double[] values;

    NarrowNodes(int dimension) {
        super(dimension);
        rates = new double[dimension * STRIDE];
    }

    @Override
    void takeStart(double[] state, double[] rate) {
        double[] origin = states[0];
        for (int i = 0; i < rate.length; i++) {
            origin[i] = state[i];
            rates[i * STRIDE + ORIGIN] = rate[i];
        }
    }

    @Override
    double rate(int node, int component) {
        return rates[component * STRIDE + ORIGIN + node];
    }

    @Override
    boolean take(int node, double[] rate) {
        double[] f = rates;
        double zero = 0;
        for (int i = 0; i < rate.length; i++) {
            f[i * STRIDE + ORIGIN + node] = rate[i];
            // This is NaN for an infinity too.
            zero += rate[i] - rate[i];
        }
        if (zero == 0) {
            return true;
        }
        for (int at = ORIGIN + node; at < f.length; at += STRIDE) {
            f[at] = 0;
        }
        return false;
    }

    @Override
    void shift() {
        System.arraycopy(rates, last(), rates, 0, rates.length - last());
    }

    @Override
    void addJump(double[] rate, int columns) {
        for (int i = 0; i < rate.length; i++) {
            double jump = rate[i] - rate(0, i);
            for (int node = 1 - columns; node <= 0; node++) {
                rates[i * STRIDE + ORIGIN + node] += jump;
            }
        }
    }

    @Override
    void interpolate(double[][] weights, int source, int target, int count) {
        values = values == null ? new double[SegmentRule.MOST] : values;
        for (int at = 0; at < rates.length; at += STRIDE) {
            for (int j = 0; j < count; j++) {
                double value = dot9(weights[j], 0, rates, at + source);
                values[j] = Double.isFinite(value) ? value : 0;
            }
            for (int j = 0; j < count; j++) {
                rates[at + target + j] = values[j];
            }
        }
    }

    @Override
    void predict(int node, double[] weights, int unknown, double[] copy) {
        for (int i = 0; i < copy.length; i++) {
            if (pairs.velocities[i] < 0) {
                int at = i * STRIDE + unknown - 1;
                put(node, i, dot13(weights, node * WINDOW, rates, at),
                        pairs.moved[i] < 0 ? 0 : dot13(weights, (SegmentRule.MOST + node) * WINDOW, rates, at), copy);
            }
        }
    }

    @Override
    void follow(int node, double[] copy) {
        int row = node * SegmentRule.MOST;
        int twice = row + SegmentRule.MOST * SegmentRule.MOST;
        for (int i = 0; i < copy.length; i++) {
            if (pairs.velocities[i] < 0) {
                int at = i * STRIDE + ORIGIN;
                put(node, i, dot9(rule.integral, row, rates, at),
                        pairs.moved[i] < 0 ? 0 : dot9(rule.integral, twice, rates, at), copy);
            }
        }
    }

    /** Places a component by the integral of its R, and a position that it moves by the double integral. */
    private void put(int node, int i, double once, double twice, double[] copy) {
        double[] origin = states[0];
        double[] state = states[node];
        int q = pairs.moved[i];
        if (q >= 0) {
            double position = origin[q] + length * (rule.nodes[node] * origin[i] + length * twice);
            state[q] = position;
            copy[q] = position;
        }
        double value = origin[i] + length * once;
        state[i] = value;
        copy[i] = value;
    }

    @Override
    void followVelocities() {
        for (int k = 0; k < pairs.count; k++) {
            int q = pairs.positions[k];
            int v = pairs.velocities[q];
            // All sums come before the first store, so that they share the loads of the derivatives.
            double v1 = onPath(1, v);
            double v2 = onPath(2, v);
            double v3 = onPath(3, v);
            double v4 = onPath(4, v);
            double v5 = onPath(5, v);
            double v6 = onPath(6, v);
            double v7 = onPath(7, v);
            double v8 = onPath(8, v);
            // An overflow shows in the velocity itself, and must stay out of the array.
            if (0 * (v1 + v2 + (v3 + v4) + (v5 + v6 + (v7 + v8))) == 0) {
                int at = q * STRIDE + ORIGIN;
                rates[at + 8] = v8;
                rates[at + 7] = v7;
                rates[at + 6] = v6;
                rates[at + 5] = v5;
                rates[at + 4] = v4;
                rates[at + 3] = v3;
                rates[at + 2] = v2;
                rates[at + 1] = v1;
            }
        }
    }

    /** One component of the path at a node. */
    private double onPath(int node, int i) {
        return states[0][i] + length * dot9(rule.integral, node * SegmentRule.MOST, rates, i * STRIDE + ORIGIN);
    }

    /** One component of the end of the path. */
    private double end(int i) {
        int at = i * STRIDE + ORIGIN;
        return states[0][i] + length * (rates[at] + dotOfChanges(rule.integral, last() * SegmentRule.MOST, rates, at));
    }

    @Override
    void end(int first, double[] end) {
        for (int i = first; i < end.length; i++) {
            end[i] = end(i);
        }
    }

    @Override
    void survey(Tolerance tolerance, Norm norm, double[] end) {
        double[] weights = norm.weights;
        int middle = middle();
        double size = 0;
        double atEnd = 0;
        double inside = 0;
        int constants = 0;
        for (int i = norm.first; i < weights.length; i++) {
            double from = states[0][i];
            double to = end(i);
            double magnitude = max(Math.abs(from), Math.abs(to));
            double weight = tolerance == null ? weights[i] : 1 / tolerance.scale(i, magnitude);
            end[i] = to;
            weights[i] = weight;
            size = from != to ? max(magnitude * weight, size) : size;
            constants += from == to ? 1 : 0;
            atEnd += square((to - states[last()][i]) * weight);
            inside += square((onPath(middle, i) - states[middle][i]) * weight);
        }
        report(size, constants, atEnd, inside);
    }

    @Override
    double squaresOffPath(int node, Norm norm) {
        double sum = 0;
        for (int i = norm.first; i < norm.weights.length; i++) {
            sum += square((onPath(node, i) - states[node][i]) * norm.weights[i]);
        }
        return sum;
    }

    @Override
    void measureCoefficients(Norm norm, double[] sizes) {
        double[] f = rates;
        double[] w = rule.folded;
        int last = last();
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        double s4 = 0;
        double s5 = 0;
        double s6 = 0;
        double s7 = 0;
        double s8 = 0;
        for (int i = norm.first; i < norm.weights.length; i++) {
            int at = i * STRIDE + ORIGIN;
            double weight = norm.weights[i];
            double a = f[at] + f[at + last];
            double b = f[at + 1] + f[at + last - 1];
            double c = f[at + 2] + f[at + last - 2];
            double d = f[at + 3] + f[at + last - 3];
            double middle = f[at + 4];
            s8 += square(weight * even(w, 8, a, b, c, d, middle));
            s6 += square(weight * even(w, 6, a, b, c, d, middle));
            s4 += square(weight * even(w, 4, a, b, c, d, middle));
            s2 += square(weight * even(w, 2, a, b, c, d, middle));
            s0 += square(weight * even(w, 0, a, b, c, d, middle));
            a = f[at] - f[at + last];
            b = f[at + 1] - f[at + last - 1];
            c = f[at + 2] - f[at + last - 2];
            d = f[at + 3] - f[at + last - 3];
            s7 += square(weight * odd(w, 7, a, b, c, d));
            s5 += square(weight * odd(w, 5, a, b, c, d));
            s3 += square(weight * odd(w, 3, a, b, c, d));
            s1 += square(weight * odd(w, 1, a, b, c, d));
        }
        double factor = Math.abs(length) * norm.rootPerComponent;
        sizes[8] = factor * Math.sqrt(s8);
        sizes[6] = factor * Math.sqrt(s6);
        sizes[7] = factor * Math.sqrt(s7);
        sizes[5] = factor * Math.sqrt(s5);
        sizes[4] = factor * Math.sqrt(s4);
        sizes[3] = factor * Math.sqrt(s3);
        sizes[2] = factor * Math.sqrt(s2);
        sizes[1] = factor * Math.sqrt(s1);
        sizes[0] = factor * Math.sqrt(s0);
    }

    private static double odd(double[] w, int degree, double a, double b, double c, double d) {
        int row = degree * SegmentRule.FOLDED;
        return w[row] * a + (w[row + 1] * b + (w[row + 2] * c + w[row + 3] * d));
    }

    private static double even(double[] w, int degree, double a, double b, double c, double d, double middle) {
        return odd(w, degree, a, b, c, d) + w[degree * SegmentRule.FOLDED + 4] * middle;
    }

    @Override
    void combine(double[] forState, double[] forSlope, double[] state, double[] slope) {
        for (int i = 0; i < state.length; i++) {
            state[i] = states[0][i] + length * dot9(forState, 0, rates, i * STRIDE + ORIGIN);
            slope[i] = dot9(forSlope, 0, rates, i * STRIDE + ORIGIN);
        }
    }

    @Override
    void sumChanges(int component, double[] row) {
        for (int p = 1; p < row.length; p++) {
            row[p] = dotOfChanges(rule.powers, (p - 1) * SegmentRule.MOST, rates, component * STRIDE + ORIGIN);
        }
    }

    @Override
    double distance(double[] rate, int node, Norm norm) {
        double sum = 0;
        for (int i = norm.first; i < norm.weights.length; i++) {
            sum += square((rate[i] - rate(node, i)) * norm.weights[i]);
        }
        return Math.sqrt(sum * norm.perComponent);
    }

    /** The newest value comes last, so that the rest of the sum need not wait for the call before. */
    private static double dot13(double[] w, int a, double[] f, int b) {
        double older = w[a] * f[b] + w[a + 1] * f[b + 1] + (w[a + 2] * f[b + 2] + w[a + 3] * f[b + 3]);
        double old = w[a + 4] * f[b + 4] + w[a + 5] * f[b + 5] + (w[a + 6] * f[b + 6] + w[a + 7] * f[b + 7]);
        double recent = w[a + 8] * f[b + 8] + w[a + 9] * f[b + 9] + (w[a + 10] * f[b + 10] + w[a + 11] * f[b + 11]);
        return older + old + recent + w[a + 12] * f[b + 12];
    }

    /** A weighted sum of the changes since the first of nine values. */
    private static double dotOfChanges(double[] w, int a, double[] f, int b) {
        double first = f[b];
        double early = w[a + 1] * (f[b + 1] - first) + w[a + 2] * (f[b + 2] - first)
                + (w[a + 3] * (f[b + 3] - first) + w[a + 4] * (f[b + 4] - first));
        double late = w[a + 5] * (f[b + 5] - first) + w[a + 6] * (f[b + 6] - first)
                + (w[a + 7] * (f[b + 7] - first) + w[a + 8] * (f[b + 8] - first));
        return early + late;
    }
}
