package org.koopman.ask.internal.control;

import org.koopman.ask.internal.koopman.Expansion;

/** A region around the solution in which the Koopman generator has a finite form. */
public interface Neighborhood {
    /** Advances to the next check point and returns that step, or null if it cannot. */
    Step advance();

    /** The solution over the latest step. Call it before the next one. */
    Expansion expansion();

    /** Writes its state and slope at one time. */
    default void evaluate(double time, double[] state, double[] slope) {
        expansion().evaluate(time, state, slope);
    }

    /** The degree of the latest step's expansion. */
    int order();
}
