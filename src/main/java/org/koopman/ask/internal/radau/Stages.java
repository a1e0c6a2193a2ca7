package org.koopman.ask.internal.radau;

import static org.koopman.ask.internal.linear.Scalars.square;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.jacobian.Resolvent;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.RadauRule;
import org.koopman.ask.internal.step.Norm;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;

/**
 * The nodes of a stiff step, and the arithmetic of Newton's iteration on them. Each component has {@link #WIDTH}
 * numbers side by side, one for each node, so that every sum has one length. Columns past the last node have no weight.
 */
final class Stages {
    static final int WIDTH = RadauRule.MAX_POINTS;

    final double[] times = new double[WIDTH];
    /** The state at the start of the step, and the motion from there to each node. */
    final double[] origin;
    final double[] motions;
    /** The latest correction of the motions. */
    final double[] changes;
    RadauRule rule;
    /** The signed length of the step. */
    double length;
    private final Field field;
    private double start;
    /** The state and the derivative of the latest call at each node. */
    private final double[] points;
    private final double[] rates;
    private final double[] point;
    /** The rows for threads and batches, or null. */
    private double[][][] rows;

    Stages(Field field, int dimension) {
        this.field = field;
        origin = new double[dimension];
        point = new double[dimension];
        motions = new double[dimension * WIDTH];
        changes = new double[motions.length];
        points = new double[motions.length];
        rates = new double[motions.length];
    }

    /** One row of a table times the numbers of one component. */
    static double dot(double[] table, int row, double[] f, int at) {
        int a = row * WIDTH;
        return table[a + 5] * f[at + 5] + table[a] * f[at] + (table[a + 1] * f[at + 1] + table[a + 2] * f[at + 2])
                + (table[a + 3] * f[at + 3] + table[a + 4] * f[at + 4]);
    }

    /** Writes a table times the numbers of one component, which may be overwritten. */
    static void multiply(double[] table, double[] f, int at, double[] out) {
        double a = dot(table, 5, f, at);
        double b = dot(table, 4, f, at);
        double c = dot(table, 3, f, at);
        double d = dot(table, 2, f, at);
        double e = dot(table, 1, f, at);
        out[at] = dot(table, 0, f, at);
        out[at + 5] = a;
        out[at + 4] = b;
        out[at + 3] = c;
        out[at + 2] = d;
        out[at + 1] = e;
    }

    /** Lays the nodes of a trial. */
    void lay(RadauRule newRule, Position from, Trial trial) {
        start = trial.start;
        rule = newRule;
        length = trial.end - trial.start;
        for (int j = 0; j < last(); j++) {
            times[j] = trial.start + rule.nodes[j] * length;
        }
        times[last()] = trial.end;
        Vectors.copy(from.state, origin);
    }

    int last() {
        return rule.points - 1;
    }

    /** Holds the primary components at the nodes in [from, to) on the side of zero that they may not leave. */
    void keepSides(Position position, int from, int to) {
        for (int i = 0; i < field.primaryDimension(); i++) {
            for (int at = i * WIDTH + from; at < i * WIDTH + to; at++) {
                double value = origin[i] + motions[at];
                if (!position.mayMove(i, origin[i], value)) {
                    motions[at] = Position.shortOfZero(origin[i], value) - origin[i];
                }
            }
        }
    }

    /** Calls the equations at the nodes in [from, to), and tells whether all lie in their domain. */
    boolean call(int from, int to) {
        if (field.isBatched() && to - from > 1) {
            return callTogether(from, to);
        }
        for (int j = from; j < to; j++) {
            place(j, point);
            if (!field.call(Purpose.SWEEP, times[j], point) || !take(j, point, field.output)) {
                return false;
            }
        }
        return true;
    }

    private boolean callTogether(int from, int to) {
        if (rows == null) {
            rows = new double[][][] {Vectors.matrix(WIDTH, origin.length), Vectors.matrix(WIDTH, origin.length)};
        }
        for (int j = from; j < to; j++) {
            place(j, rows[0][j]);
        }
        boolean inside = field.trials(Purpose.SWEEP, times, rows[0], rows[1], from, to);
        for (int j = from; inside && j < to; j++) {
            take(j, rows[0][j], rows[1][j]);
        }
        return inside;
    }

    private void place(int node, double[] state) {
        double[] input = field.input;
        for (int i = 0; i < state.length; i++) {
            double value = origin[i] + motions[i * WIDTH + node];
            points[i * WIDTH + node] = value;
            state[i] = value;
            input[i] = value;
        }
    }

    /** Takes in the derivative at a node, and tells whether it is finite. The array never holds any other. */
    private boolean take(int node, double[] state, double[] rate) {
        double zero = 0;
        for (int i = 0; i < rate.length; i++) {
            rates[i * WIDTH + node] = rate[i];
            zero += rate[i] - rate[i];
        }
        for (int at = node; zero != 0 && at < rates.length; at += WIDTH) {
            rates[at] = 0;
        }
        return zero == 0 || field.failOn(times[node], state, rate);
    }

    /** Makes one correction, in which the nodes before the first count as settled. Tells whether it could be solved. */
    boolean correct(int first, Resolvent resolvent) {
        double[] c = changes;
        double inverse = 1 / length;
        for (int at = 0; at < c.length; at += WIDTH) {
            multiply(rule.derivative, motions, at, c);
            for (int j = 0; j < WIDTH; j++) {
                c[at + j] = j < first ? 0 : rates[at + j] - inverse * c[at + j];
            }
            multiply(rule.toModes, c, at, c);
        }
        if (!resolvent.solveAll(c)) {
            return false;
        }
        for (int at = 0; at < c.length; at += WIDTH) {
            multiply(rule.fromModes, c, at, c);
            for (int j = 0; j < WIDTH; j++) {
                motions[at + j] += c[at + j];
            }
        }
        return true;
    }

    /** Writes the end of the path. */
    void end(double[] state) {
        for (int i = 0; i < state.length; i++) {
            state[i] = origin[i] + motions[i * WIDTH + last()];
        }
    }

    /** Writes the state and the derivative of the latest call at a node. */
    void latestCall(int node, double[] state, double[] rate) {
        for (int i = 0; i < state.length; i++) {
            state[i] = points[i * WIDTH + node];
            rate[i] = rates[i * WIDTH + node];
        }
    }

    /** One component of that derivative. */
    double rate(int node, int component) {
        return rates[component * WIDTH + node];
    }

    /** Writes what the path's slope at a node lacks of that derivative. */
    void defect(int node, double[] defect) {
        double inverse = 1 / length;
        for (int i = 0; i < defect.length; i++) {
            defect[i] = rates[i * WIDTH + node] - inverse * dot(rule.derivative, node, motions, i * WIDTH);
        }
    }

    /** Writes the squared norm of each column of an array in this layout. */
    static void squaredNorms(double[] f, Norm norm, double[] squares) {
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
        double e = 0;
        double g = 0;
        for (int i = norm.first; i < norm.weights.length; i++) {
            double weight = norm.weights[i] * norm.rootPerComponent;
            g += square(weight * f[i * WIDTH + 5]);
            a += square(weight * f[i * WIDTH]);
            b += square(weight * f[i * WIDTH + 1]);
            c += square(weight * f[i * WIDTH + 2]);
            d += square(weight * f[i * WIDTH + 3]);
            e += square(weight * f[i * WIDTH + 4]);
        }
        squares[5] = g;
        squares[0] = a;
        squares[1] = b;
        squares[2] = c;
        squares[3] = d;
        squares[4] = e;
    }

    /** The path as a lasting function of time. */
    PowerSeries expansion() {
        double[][] powers = Vectors.matrix(origin.length, rule.points + 1);
        double[] means = new double[WIDTH];
        for (int i = 0; i < origin.length; i++) {
            for (int j = 0; j < WIDTH; j++) {
                means[j] = motions[i * WIDTH + j] / length;
            }
            powers[i][0] = origin[i];
            for (int p = 0; p < rule.points; p++) {
                powers[i][p + 1] = dot(rule.powers, p, means, 0);
            }
        }
        return new PowerSeries(start, length / 2, 1, powers);
    }
}
