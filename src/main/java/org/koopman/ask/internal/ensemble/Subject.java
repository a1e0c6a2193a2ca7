package org.koopman.ask.internal.ensemble;

import java.util.function.IntToDoubleFunction;
import org.koopman.ask.internal.Failure;

/** What a flow map is a map of: equations that are followed in time, or a program of the user's. */
public interface Subject {
    /**
     * Prepares for the sampler's piece, and returns the outputs at its center.
     *
     * @param allowed the error allowed in each output of the piece, or null if no fit has shown that yet
     */
    double[] prepare(Sampler sampler, Tolerances tolerances, IntToDoubleFunction allowed);

    /** Whether the runs are as accurate as the errors allowed in the outputs demand, or as they can be. */
    default boolean isAccurateFor(IntToDoubleFunction allowed) {
        return true;
    }

    /** Whether a test is run in another way than a node. */
    default boolean hasOwnTests() {
        return false;
    }

    /**
     * Returns the outputs for some inputs, which it may overwrite. With an executor, several threads call it at once.
     *
     * @param test whether the result is to test a piece, and so must share as little as it can with the nodes
     */
    double[] run(double[] inputs, boolean test);

    /** The test points that each piece gets besides those for its axes. */
    default int tests() {
        return 1;
    }

    /**
     * Throws if it can tell that no more nodes or cuts will help a piece whose fit has failed or drags on.
     *
     * @param suspect a point at which the fit is bad, or null
     * @return the coordinate of a kink on the line through that point along the axis, or NaN
     */
    default double examine(Sampler sampler, Tolerances tolerances, double[] suspect, int axis) {
        return Double.NaN;
    }

    /** The failure for a region that cannot be resolved; {@code how} completes that sentence. */
    Failure refusal(String how);
}
