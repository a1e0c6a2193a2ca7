package org.koopman.ask.internal.step;

/** How an attempt at a step has ended. */
public enum Outcome {
    /** The step is good. */
    SETTLED,
    /** Its error is too large. */
    UNRESOLVED,
    /** The iteration for its nodes has failed, or has found a path that the equations do not follow. */
    DIVERGED,
    /** A node lay outside the domain of the equations. */
    OUTSIDE_DOMAIN,
    /** Something has been learned, and the same length may be tried again. */
    RETRY,
    /** The scheme has tried no step, since it cannot take one here or would not repay its cost. */
    DECLINED
}
