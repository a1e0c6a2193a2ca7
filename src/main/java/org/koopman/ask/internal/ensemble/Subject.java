package org.koopman.ask.internal.ensemble;

import java.util.function.IntToDoubleFunction;
import org.koopman.ask.internal.Failure;

/** What a flow map is a map of: equations that are followed in time, or a program of the user's. */
public interface Subject {
    /** Prepares for the sampler's piece, in which outputs get as small as some sizes. Returns those at its center. */
    double[] prepare(Sampler sampler, IntToDoubleFunction sizes);

    /** Whether the runs are as accurate as outputs of some sizes demand, or as they can be. */
    default boolean isAccurateFor(IntToDoubleFunction sizes) {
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

    /** Throws if it can tell that no more nodes or halvings will help a piece whose fit has failed or drags on. */
    default void examine(Sampler sampler) {
    }

    /** The failure for a region that cannot be resolved; {@code how} completes that sentence. */
    Failure refusal(String how);
}
