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
    /** A check between the nodes has contradicted the path. */
    FAILED_CHECK,
    /** The path has crossed a zero that the equations do not cross. */
    FALSE_CROSSING,
    /** Something has been learned, and the same length may be tried again. */
    RETRY,
    /** The scheme has tried no step, since it cannot take one here or would not repay its cost. */
    DECLINED
}
