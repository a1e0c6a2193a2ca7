package org.koopman.ask.internal.lobatto;

import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.spectral.SegmentRule;
import org.koopman.ask.internal.step.Norm;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;

/**
 * The nodes of a step, and the path that their derivatives imply. With no linear part, the generator acts on the state
 * as K x = R(s), where R interpolates those derivatives. It is then nilpotent, and the path is a polynomial.
 *
 * <p>The derivatives form a table with a column for each node: first those of the step before, and from {@link #ORIGIN}
 * on this step's. A sum over them may read other columns with a weight of zero, so the table never holds anything but
 * finite numbers. The two subclasses lay it out in memory. They do the same arithmetic, up to the order of the sums,
 * and make no decisions.
 */
abstract class Nodes {
    /** The most values that a prediction is fitted to. */
    static final int WINDOW = 13;
    static final int ORIGIN = WINDOW - 1;
    /** The number of columns. */
    static final int STRIDE = ORIGIN + SegmentRule.MOST;
    /** From this many equations on, a vectorized loop over the components repays the cost of entering it. */
    static final int WIDE = 32;

    final Pairs pairs;
    /** The points at which the equations were called. */
    final double[][] states;
    final double[] times = new double[SegmentRule.MOST];
    SegmentRule rule;
    /** The signed length of the step. */
    double length;

    /** From the latest {@link #survey}: the largest component that moves, in tolerances, and how many do not move. */
    double largestMoving;
    int unmoved;
    /** From the same: {@link #squaresOffPath} of the last node, and of the {@link #middle} one. */
    double squaresAtEnd;
    double squaresInside;

    Nodes(int dimension) {
        pairs = new Pairs(dimension);
        states = Vectors.matrix(SegmentRule.MOST, dimension);
    }

    /** Nodes in the layout that is faster for so many equations. */
    static Nodes of(int dimension) {
        return dimension < WIDE ? new NarrowNodes(dimension) : WideNodes.create(dimension);
    }

    /** Lays the nodes of a trial. */
    final void lay(SegmentRule newRule, Position start, Trial trial) {
        rule = newRule;
        length = trial.end - trial.start;
        times[0] = trial.start;
        times[last()] = trial.end;
        takeStart(start.state, start.rate());
    }

    final int last() {
        return rule.points - 1;
    }

    /** The node after the widest gap, which a prediction misses by the most. */
    final int middle() {
        return last() / 2 + 1;
    }

    /** Works out the time of a node. */
    final double time(int node) {
        times[node] = node == last() ? times[node] : times[0] + rule.nodes[node] * length;
        return times[node];
    }

    /** Takes in the first node. */
    abstract void takeStart(double[] state, double[] rate);

    /** One component of the derivative at a node. */
    abstract double rate(int node, int component);

    /** Takes in the derivative at a node, and tells whether it is finite. */
    abstract boolean take(int node, double[] rate);

    /** Moves this step's columns back, so that its last node lands on the origin. The later ones are then arbitrary. */
    abstract void shift();

    /** Adds the difference between a derivative and that at the origin to so many columns, which end at the origin. */
    abstract void addJump(double[] rate, int columns);

    /**
     * Overwrites so many columns from the target on. Each becomes the sum of the columns from the source on, with its
     * own row of weights, or zero where that overflows.
     */
    abstract void interpolate(double[][] weights, int source, int target, int count);

    /** Places a node, and a copy of it, with R extrapolated from the derivatives before the first unknown one. */
    abstract void predict(int node, double[] weights, int unknown, double[] copy);

    /** The same with R from all nodes. */
    abstract void follow(int node, double[] copy);

    /** Takes the derivative of each position from the path of its velocity, in place of the calls. */
    abstract void followVelocities();

    /**
     * Writes the end of the path, from one component on. It sums the changes of the derivative since the start, so that
     * a clock among the states comes out exactly.
     */
    abstract void end(int first, double[] end);

    /**
     * Writes the end of the path for the components of a norm, and passes what it finds of them to {@link #report}.
     *
     * @param tolerance sets the weights of the norm, unless it is null
     */
    abstract void survey(Tolerance tolerance, Norm norm, double[] end);

    final void report(double size, int constants, double atEnd, double inside) {
        largestMoving = size;
        unmoved = constants;
        squaresAtEnd = atEnd;
        squaresInside = inside;
    }

    /** The sum of the squares of a node's distances from the path, in tolerances. */
    abstract double squaresOffPath(int node, Norm norm);

    /** How far a derivative lies from that at a node. */
    abstract double distance(double[] rate, int node, Norm norm);

    /**
     * Writes the norm of each Legendre coefficient of R, times the step. Even degrees need only the sums of mirrored
     * nodes, and odd ones their differences.
     */
    abstract void measureCoefficients(Norm norm, double[] sizes);

    /** Writes the start plus the step times one weighted sum of this step's derivatives, and another such sum. */
    abstract void combine(double[] forState, double[] forSlope, double[] state, double[] slope);

    /** Sets entry p + 1 of a row to a component's changes of derivative, summed with the rule's weights of power p. */
    abstract void sumChanges(int component, double[] row);

    /** Writes the path and its slope at any time in the step. Takes two rows of scratch space. */
    final void evaluate(double time, double[] state, double[] slope, double[][] weights) {
        double share = (time - times[0]) / length;
        double power = share;
        for (int p = 0; p < SegmentRule.MOST; p++, power *= 2 * share - 1) {
            weights[1][p] = power;
        }
        for (int j = 0; j < SegmentRule.MOST; j++) {
            weights[0][j] = dot9(rule.powers, (SegmentRule.MOST + j) * SegmentRule.MOST, weights[1], 0);
        }
        rule.weightsAt(share, weights[1]);
        combine(weights[0], weights[1], state, slope);
    }

    /** The path as a lasting function of time. */
    final PowerSeries expansion() {
        double[][] coefficients = new double[states[0].length][];
        for (int i = 0; i < coefficients.length; i++) {
            double[] row = new double[rule.points + 1];
            sumChanges(i, row);
            row[0] = states[0][i];
            row[1] += rate(0, i);
            coefficients[i] = row;
        }
        return new PowerSeries(times[0], length / 2, 1, coefficients);
    }

    static double dot9(double[] w, int a, double[] f, int b) {
        double early = w[a] * f[b] + w[a + 1] * f[b + 1] + (w[a + 2] * f[b + 2] + w[a + 3] * f[b + 3]);
        double late = w[a + 4] * f[b + 4] + w[a + 5] * f[b + 5] + (w[a + 6] * f[b + 6] + w[a + 7] * f[b + 7]);
        return early + (late + w[a + 8] * f[b + 8]);
    }
}
