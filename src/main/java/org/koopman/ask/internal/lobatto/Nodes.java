package org.koopman.ask.internal.lobatto;

import static org.koopman.ask.internal.linear.Scalars.square;

import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.SegmentRule;
import org.koopman.ask.internal.step.Norm;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;

/**
 * The nodes of a step, and the path that their derivatives imply. With no linear part, the generator acts on the state
 * as K x = R(s), where R interpolates those derivatives. It is then nilpotent, and the path is a polynomial.
 *
 * <p>All derivatives lie in one array, each component's side by side: first those of the step before, and from
 * {@link #ORIGIN} on this step's. Every sum over them has a fixed length, with weights that are padded with zeros. So
 * the array never holds anything but finite numbers.
 */
final class Nodes {
    /** The most values that a prediction is fitted to. */
    static final int WINDOW = 13;
    static final int ORIGIN = WINDOW - 1;
    static final int STRIDE = ORIGIN + SegmentRule.MOST;

    final Pairs pairs;
    final double[] rates;
    /** The points at which the equations were called. */
    final double[][] states;
    final double[] times = new double[SegmentRule.MOST];
    SegmentRule rule;
    /** The signed length of the step. */
    double length;

    Nodes(int dimension) {
        pairs = new Pairs(dimension);
        rates = new double[dimension * STRIDE];
        states = Vectors.matrix(SegmentRule.MOST, dimension);
    }

    /** Lays the nodes of a trial. */
    void lay(SegmentRule newRule, Position start, Trial trial) {
        rule = newRule;
        length = trial.end - trial.start;
        double[] rate = start.rate();
        times[0] = trial.start;
        times[last()] = trial.end;
        double[] origin = states[0];
        for (int i = 0; i < rate.length; i++) {
            origin[i] = start.state[i];
            rates[i * STRIDE + ORIGIN] = rate[i];
        }
    }

    int last() {
        return rule.points - 1;
    }

    /** Works out the time of a node. */
    double time(int node) {
        times[node] = node == last() ? times[node] : times[0] + rule.nodes[node] * length;
        return times[node];
    }

    /** One component of the derivative at a node. */
    double rate(int node, int component) {
        return rates[component * STRIDE + ORIGIN + node];
    }

    /** Takes in the derivative at a node, and tells whether it is finite. */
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

    /** Places a node, and a copy of it, with R extrapolated from the derivatives before the first unknown one. */
    void predict(int node, double[] weights, int unknown, double[] copy) {
        for (int i = 0; i < copy.length; i++) {
            if (pairs.velocities[i] < 0) {
                int at = i * STRIDE + unknown - 1;
                put(node, i, dot13(weights, node * WINDOW, rates, at),
                        pairs.moved[i] < 0 ? 0 : dot13(weights, (SegmentRule.MOST + node) * WINDOW, rates, at), copy);
            }
        }
    }

    /** The same with R from all nodes. */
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

    /** Takes the derivative of each position from the path of its velocity, in place of the calls. */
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
    double onPath(int node, int i) {
        return states[0][i] + length * dot9(rule.integral, node * SegmentRule.MOST, rates, i * STRIDE + ORIGIN);
    }

    /** One component of the end of the path. */
    double end(int i) {
        int at = i * STRIDE + ORIGIN;
        return states[0][i] + length * (rates[at] + dotOfChanges(rule.integral, last() * SegmentRule.MOST, rates, at));
    }

    /** Writes the path and its slope at any time in the step. Takes two rows of scratch space. */
    void evaluate(double time, double[] state, double[] slope, double[][] weights) {
        double share = (time - times[0]) / length;
        double power = share;
        for (int p = 0; p < SegmentRule.MOST; p++, power *= 2 * share - 1) {
            weights[1][p] = power;
        }
        for (int j = 0; j < SegmentRule.MOST; j++) {
            weights[0][j] = dot9(rule.powers, (SegmentRule.MOST + j) * SegmentRule.MOST, weights[1], 0);
        }
        rule.weightsAt(share, weights[1]);
        for (int i = 0; i < state.length; i++) {
            state[i] = states[0][i] + length * dot9(weights[0], 0, rates, i * STRIDE + ORIGIN);
            slope[i] = dot9(weights[1], 0, rates, i * STRIDE + ORIGIN);
        }
    }

    /** The path as a lasting function of time. */
    PowerSeries expansion() {
        double[][] coefficients = new double[states[0].length][];
        for (int i = 0; i < coefficients.length; i++) {
            double[] row = new double[rule.points + 1];
            for (int p = 1; p < row.length; p++) {
                row[p] = dotOfChanges(rule.powers, (p - 1) * SegmentRule.MOST, rates, i * STRIDE + ORIGIN);
            }
            row[0] = states[0][i];
            row[1] += rate(0, i);
            coefficients[i] = row;
        }
        return new PowerSeries(times[0], length / 2, 1, coefficients);
    }

    /** How far a derivative lies from that at a node. */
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

    static double dot9(double[] w, int a, double[] f, int b) {
        double early = w[a] * f[b] + w[a + 1] * f[b + 1] + (w[a + 2] * f[b + 2] + w[a + 3] * f[b + 3]);
        double late = w[a + 4] * f[b + 4] + w[a + 5] * f[b + 5] + (w[a + 6] * f[b + 6] + w[a + 7] * f[b + 7]);
        return early + (late + w[a + 8] * f[b + 8]);
    }

    /** The same over the changes since the first value. A clock among the states then comes out exactly. */
    private static double dotOfChanges(double[] w, int a, double[] f, int b) {
        double first = f[b];
        double early = w[a + 1] * (f[b + 1] - first) + w[a + 2] * (f[b + 2] - first)
                + (w[a + 3] * (f[b + 3] - first) + w[a + 4] * (f[b + 4] - first));
        double late = w[a + 5] * (f[b + 5] - first) + w[a + 6] * (f[b + 6] - first)
                + (w[a + 7] * (f[b + 7] - first) + w[a + 8] * (f[b + 8] - first));
        return early + late;
    }
}
