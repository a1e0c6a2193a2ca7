package org.koopman.ask.internal.lobatto;

import static org.koopman.ask.internal.spectral.SegmentRule.FOLDED;
import static org.koopman.ask.internal.spectral.SegmentRule.MOST;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.step.Norm;

/**
 * The nodes of a large system. Each node's derivative is an array of its own, so that a sum over the nodes is a few
 * vectorized passes over the components. All passes over one block of components are made before the next block.
 */
final class WideNodes extends Nodes {
    /** The components of a block. With many more, a partial sum would leave the cache between its passes. */
    static final int BLOCK = 1024;

    private final int dimension;
    private final double[][] columns;
    private final double[] zeros;
    private final double[] scratch;
    /** Scratch space for one block: copies of the columns, and two more rows. */
    private final double[][] copies;
    /** The weights of the sums in hand, times the step. */
    private final double[] once = new double[WINDOW];
    private final double[] twice = new double[WINDOW];
    /** All components outside this range are positions, which need no sums of their own. */
    private int firstSummed;
    private int endSummed;

    private WideNodes(int dimension) {
        super(dimension);
        this.dimension = dimension;
        columns = Vectors.matrix(STRIDE, dimension);
        zeros = new double[dimension];
        scratch = new double[dimension];
        copies = Vectors.matrix(MOST + 2, Math.min(dimension, BLOCK));
    }

    /** Returns the base type, so that the verifier does not load this class along with its caller. */
    static Nodes create(int dimension) {
        return new WideNodes(dimension);
    }

    @Override
    void takeStart(double[] state, double[] rate) {
        System.arraycopy(state, 0, states[0], 0, dimension);
        System.arraycopy(rate, 0, columns[ORIGIN], 0, dimension);
    }

    @Override
    double rate(int node, int component) {
        return columns[ORIGIN + node][component];
    }

    @Override
    boolean take(int node, double[] rate) {
        boolean finite = Vectors.isFinite(rate);
        System.arraycopy(finite ? rate : zeros, 0, columns[ORIGIN + node], 0, dimension);
        return finite;
    }

    @Override
    void shift() {
        for (int column = ORIGIN; column <= ORIGIN + last(); column++) {
            double[] free = columns[column - last()];
            columns[column - last()] = columns[column];
            columns[column] = free;
        }
    }

    @Override
    void addJump(double[] rate, int count) {
        Vectors.step(rate, -1, columns[ORIGIN], scratch);
        for (int column = ORIGIN + 1 - count; column <= ORIGIN; column++) {
            Vectors.addScaled(1, scratch, columns[column], 0, dimension);
        }
    }

    @Override
    void interpolate(double[][] weights, int source, int target, int count) {
        double[] values = copies[MOST];
        for (int from = 0; from < dimension; from += BLOCK) {
            int size = Math.min(BLOCK, dimension - from);
            for (int j = 0; j < MOST; j++) {
                System.arraycopy(columns[source + j], from, copies[j], 0, size);
            }
            for (int j = 0; j < count; j++) {
                RowSums.sum(zeros, weights[j], MOST, copies, 0, values, 0, size);
                if (!Double.isFinite(Vectors.squares(values, 0, size))) {
                    for (int i = 0; i < size; i++) {
                        values[i] = Double.isFinite(values[i]) ? values[i] : 0;
                    }
                }
                System.arraycopy(values, 0, columns[target + j], from, size);
            }
        }
    }

    @Override
    void predict(int node, double[] weights, int unknown, double[] copy) {
        int row = node * WINDOW;
        int padding = 0;
        while (weights[row + padding] == 0 && padding < WINDOW - RowSums.FEWEST) {
            padding++;
        }
        int count = WINDOW - padding | 1;
        scale(weights, row + WINDOW - count, count, length, once);
        scale(weights, row + (MOST + 1) * WINDOW - count, count, length / rule.nodes[node], twice);
        place(node, ORIGIN + unknown - count, count, copy);
    }

    @Override
    void follow(int node, double[] copy) {
        scale(rule.integral, node * MOST, MOST, length, once);
        scale(rule.integral, (MOST + node) * MOST, MOST, length / rule.nodes[node], twice);
        place(node, ORIGIN, terms(), copy);
    }

    /** The terms of a sum over this step's nodes. */
    private int terms() {
        return Math.max(rule.points | 1, RowSums.FEWEST);
    }

    private static void scale(double[] weights, int first, int count, double factor, double[] scaled) {
        for (int k = 0; k < count; k++) {
            scaled[k] = factor * weights[first + k];
        }
    }

    /**
     * Places a node by sums over so many columns. A position moves by the mean of its velocity up to the node. Whatever
     * lies between the components that need a sum gets one too, which is cheaper than to pick them out.
     */
    private void place(int node, int first, int count, double[] copy) {
        if (node == 1) {
            findSummed();
        }
        double[] origin = states[0];
        double[] state = states[node];
        for (int from = firstSummed; from < endSummed; from += BLOCK) {
            int to = Math.min(from + BLOCK, endSummed);
            RowSums.sum(origin, once, count, columns, first, state, from, to);
            if (pairs.count > 0) {
                RowSums.sum(origin, twice, count, columns, first, scratch, from, to);
            }
        }
        movePositions(rule.nodes[node] * length, scratch, state);
        System.arraycopy(state, 0, copy, 0, dimension);
    }

    private void movePositions(double time, double[] meanVelocities, double[] state) {
        double[] origin = states[0];
        int[] positions = pairs.positions;
        int[] velocities = pairs.velocities;
        for (int k = 0; k < pairs.count; k++) {
            int q = positions[k];
            state[q] = origin[q] + time * meanVelocities[velocities[q]];
        }
    }

    /** The pairs may change between sweeps. A sweep in which they change is broken off. */
    private void findSummed() {
        int[] velocities = pairs.velocities;
        int first = 0;
        while (velocities[first] >= 0) {
            first++;
        }
        int last = dimension - 1;
        while (velocities[last] >= 0) {
            last--;
        }
        firstSummed = first;
        endSummed = last + 1;
    }

    @Override
    void followVelocities() {
        if (pairs.count == 0) {
            return;
        }
        findSummed();
        for (int from = firstSummed; from < endSummed; from += BLOCK) {
            int to = Math.min(from + BLOCK, endSummed);
            for (int node = 1; node <= last(); node++) {
                pathAt(node, from, to);
                copyToPositions(scratch, columns[ORIGIN + node], from, to);
            }
        }
    }

    /** An overflow shows in the velocity itself, and must stay out of the table. */
    private void copyToPositions(double[] state, double[] rate, int from, int to) {
        int[] moved = pairs.moved;
        for (int v = from; v < to; v++) {
            if (moved[v] >= 0 && Math.abs(state[v]) <= Double.MAX_VALUE) {
                rate[moved[v]] = state[v];
            }
        }
    }

    /** Leaves a range of the path at a node in the scratch row. */
    private void pathAt(int node, int from, int to) {
        scale(rule.integral, node * MOST, MOST, length, once);
        RowSums.sum(states[0], once, terms(), columns, ORIGIN, scratch, from, to);
    }

    @Override
    void end(int first, double[] end) {
        endOfPath(end, first, dimension);
    }

    private void endOfPath(double[] end, int first, int limit) {
        double[] weights = rule.integral;
        int row = last() * MOST;
        for (int from = first; from < limit; from += BLOCK) {
            int to = Math.min(from + BLOCK, limit);
            System.arraycopy(zeros, 0, end, from, to - from);
            for (int j = 1; j < rule.points; j += 2) {
                RowSums.addChanges(columns[ORIGIN], weights[row + j], columns[ORIGIN + j], weights[row + j + 1],
                        columns[ORIGIN + j + 1], end, from, to);
            }
            RowSums.advance(states[0], length, columns[ORIGIN], end, from, to);
        }
    }

    @Override
    void survey(Tolerance tolerance, Norm norm, double[] end) {
        double[] origin = states[0];
        double[] weights = norm.weights;
        double[] magnitudes = scratch;
        endOfPath(end, norm.first, weights.length);
        RowSums.largerMagnitude(origin, end, magnitudes, norm.first, weights.length);
        if (tolerance != null) {
            tolerance.weigh(magnitudes, weights);
        }
        double size = 0;
        int constants = 0;
        for (int i = norm.first; i < weights.length; i++) {
            if (origin[i] == end[i]) {
                constants++;
            } else if (magnitudes[i] * weights[i] > size) {
                size = magnitudes[i] * weights[i];
            }
        }
        report(size, constants, squaresApart(end, states[last()], norm), squaresOffPath(middle(), norm));
    }

    @Override
    double squaresOffPath(int node, Norm norm) {
        for (int from = norm.first; from < norm.weights.length; from += BLOCK) {
            pathAt(node, from, Math.min(from + BLOCK, norm.weights.length));
        }
        return squaresApart(scratch, states[node], norm);
    }

    @Override
    double distance(double[] rate, int node, Norm norm) {
        return Math.sqrt(squaresApart(rate, columns[ORIGIN + node], norm) * norm.perComponent);
    }

    private double squaresApart(double[] x, double[] y, Norm norm) {
        RowSums.weighDifference(x, y, norm.weights, scratch, norm.first, norm.weights.length);
        return Vectors.squares(scratch, norm.first, norm.weights.length);
    }

    @Override
    void measureCoefficients(Norm norm, double[] sizes) {
        Arrays.fill(sizes, 0);
        double[] coefficients = copies[MOST + 1];
        for (int from = norm.first; from < norm.weights.length; from += BLOCK) {
            int size = Math.min(BLOCK, norm.weights.length - from);
            foldBlock(norm.weights, from, size);
            for (int degree = 0; degree < rule.points; degree++) {
                RowSums.five(rule.folded, degree * FOLDED, copies, degree % 2 * FOLDED, coefficients, 0, size);
                sizes[degree] += Vectors.squares(coefficients, 0, size);
            }
        }
        for (int degree = 0; degree < rule.points; degree++) {
            sizes[degree] = Math.abs(length) * norm.rootPerComponent * Math.sqrt(sizes[degree]);
        }
    }

    /** Fills the copies with the weighted sums of mirrored nodes, and then with their differences. */
    private void foldBlock(double[] weights, int from, int size) {
        double[] blockWeights = copies[MOST + 1];
        System.arraycopy(weights, from, blockWeights, 0, size);
        for (int j = 0; j < FOLDED; j++) {
            // The middle node of the longest rule has no mirror image, and next to no weight in an odd degree.
            System.arraycopy(columns[ORIGIN + j], from, copies[j], 0, size);
            System.arraycopy(j < FOLDED - 1 ? columns[ORIGIN + last() - j] : zeros, from, copies[FOLDED + j], 0, size);
            RowSums.fold(copies[j], copies[FOLDED + j], blockWeights, size);
        }
    }

    @Override
    void combine(double[] forState, double[] forSlope, double[] state, double[] slope) {
        scale(forState, 0, MOST, length, once);
        for (int from = 0; from < dimension; from += BLOCK) {
            int to = Math.min(from + BLOCK, dimension);
            RowSums.sum(states[0], once, terms(), columns, ORIGIN, state, from, to);
            RowSums.sum(zeros, forSlope, terms(), columns, ORIGIN, slope, from, to);
        }
    }

    @Override
    void sumChanges(int component, double[] row) {
        double[] changes = once;
        for (int j = 0; j < MOST; j++) {
            changes[j] = rate(j, component) - rate(0, component);
        }
        for (int p = 1; p < row.length; p++) {
            row[p] = dot9(rule.powers, (p - 1) * MOST, changes, 0);
        }
    }
}
