package org.koopman.ask.internal.spectral;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.square;

/** Chooses the next terms of a sparse grid, from the weights of those that it has. */
final class Frontier {
    /** A term this far above the level is followed even into directions that looked settled. */
    static final double INSISTENT = 300;
    /** A function can vanish at the first three nodes of an axis by symmetry, so doubt takes each to this degree. */
    private static final int SEARCHED = 3;

    /** For each term that has been sampled, the largest share of an allowed error that it contributes. */
    double[] weight = {};
    /** Whether terms may mix axes. Until the tests show that they must, the grid is a cross. */
    boolean mixing;
    /** Whether a term that matters has the highest degree. */
    boolean blocked;

    private final IndexSet indices;
    private final int budget;

    /** Queues the center and two nodes on each axis. The queue stops growing once it is past the budget. */
    Frontier(IndexSet indices, int budget) {
        this.indices = indices;
        this.budget = budget;
        extendAxes(2);
    }

    /** Whether any term waits for its sample. */
    boolean hasQueue() {
        return indices.size() > weight.length;
    }

    private void extendAxes(int degree) {
        for (int axis = 0; axis < indices.dimension(); axis++) {
            for (int k = 0, term = 0; k < degree; k++) {
                term = indices.raise(term, axis);
            }
        }
    }

    /** Queues the successors of the terms that weigh more than a level, and tells whether there is a queue. */
    boolean follow(double level) {
        for (int m = 1; m < weight.length && indices.size() <= budget; m++) {
            byte[] index = indices.get(m);
            for (int axis = 0; axis < index.length; axis++) {
                double lead = weight[m];
                if (index[axis] > 0 && index[axis] % 2 == 0) {
                    // An odd function has no even terms, so one of those proves nothing beside a large odd one.
                    lead = max(lead, weight[indices.neighbor(m, axis, -1)] / INSISTENT);
                }
                if (lead > level && (mixing || index[axis] > 0) && indices.neighbor(m, axis, 1) < 0
                        && (lead > INSISTENT * level || isSupported(m, axis, level))) {
                    blocked |= !raise(m, axis);
                }
            }
        }
        return hasQueue();
    }

    /** Queues the next node on an axis, and tells whether the limit of the degree has allowed that. */
    boolean extend(int axis) {
        int last = 0;
        while (indices.neighbor(last, axis, 1) >= 0) {
            last = indices.neighbor(last, axis, 1);
        }
        return raise(last, axis);
    }

    private boolean raise(int term, int axis) {
        return indices.get(term)[axis] < AdaptiveFit.MAX_DEGREE && indices.raise(term, axis) > 0;
    }

    /** Whether the other terms just below the successor along an axis matter too. */
    private boolean isSupported(int term, int axis, double level) {
        for (int other = 0; other < indices.dimension(); other++) {
            if (other != axis && indices.get(term)[other] > 0) {
                int side = indices.neighbor(indices.neighbor(term, other, -1), axis, 1);
                if (side < 0 || side < weight.length && weight[side] <= level) {
                    return false;
                }
            }
        }
        return true;
    }

    /** The tests have seen more than the axes explain. Makes sure of the axes, and if that is done lets them mix. */
    void open() {
        extendAxes(SEARCHED);
        mixing = !hasQueue();
    }

    /** The tests have seen what no weight shows, so every term gets its successors. */
    void widen() {
        mixing = true;
        for (int m = 0; m < weight.length && indices.size() <= budget; m++) {
            for (int axis = 0; axis < indices.dimension(); axis++) {
                raise(m, axis);
            }
        }
    }

    /** Whether no successor of a term has been sampled. */
    boolean isLeaf(int term) {
        for (int axis = 0; axis < indices.dimension(); axis++) {
            int above = indices.neighbor(term, axis, 1);
            if (above >= 0 && above < weight.length) {
                return false;
            }
        }
        return term > 0;
    }

    /** The highest degree along an axis that weighs more than a level. */
    int degree(int axis, double level) {
        int degree = 0;
        for (int m = 0; m < weight.length; m++) {
            degree = weight[m] > level ? Math.max(degree, indices.get(m)[axis]) : degree;
        }
        return degree;
    }

    /** The axis whose upper half of degrees weighs the most, counted by the square of the highest. */
    int roughestAxis() {
        double[] roughness = new double[indices.dimension()];
        int roughest = 0;
        for (int axis = 0; axis < roughness.length; axis++) {
            int top = indices.degree(axis);
            for (int m = 0; m < weight.length; m++) {
                roughness[axis] += 2 * indices.get(m)[axis] > top ? weight[m] * square(top) : 0;
            }
            roughest = roughness[axis] > roughness[roughest] ? axis : roughest;
        }
        return roughest;
    }
}
