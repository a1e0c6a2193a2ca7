package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.Checks;
import org.koopman.ask.internal.koopman.PowerSeries;

/** One way to find a tube's path: a polynomial in time that meets the equations at some nodes. */
interface Collocation extends Checks.Path {
    /** The most rounds of an iteration for the nodes, and the contraction past which it has stalled. */
    int MAX_ROUNDS = 7;
    double SLOWEST = 0.7;

    /** Takes over with a length, and with no history to predict from. */
    void restart(double length);

    /** Tries a step, and leaves it in the tube's {@link org.koopman.ask.internal.control.Step}. */
    Outcome attempt();

    /** The calls at the nodes of the attempt. */
    NodeCalls calls();

    @Override
    default boolean hasNodes() {
        return true;
    }

    /** Plans the retry of an attempt that has failed. */
    void reject(Outcome outcome);

    /** Plans the step after one that has been accepted. */
    void accept(boolean retried);

    /** The length that is to be tried next. */
    double proposal();

    /** Whether the failed attempt looks as if it met a jump. */
    boolean isRough();

    /** Whether its primary equations are within the tolerances, which is all that is asked of the shortest step. */
    boolean isTolerable();

    /** Whether it has failed only for something that is over in less time than the clock can tell, far from zero. */
    boolean outrunsClock();

    /** The path as a lasting function of time. */
    PowerSeries expansion();

    /** Its degree. */
    int order();
}
