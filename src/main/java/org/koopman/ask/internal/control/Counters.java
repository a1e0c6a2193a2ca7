package org.koopman.ask.internal.control;

/** Counts of what happened in a run. */
public final class Counters {
    /** Accepted steps in boxes. */
    public long boxSteps;
    /** Those of them that a precomputed flow map took. */
    public long mappedSteps;
    /** Those of them that lay in a patch which had served before. */
    public long reusedSteps;
    /** Accepted steps in tubes. */
    public long tubeSteps;
    /** Those of them that used a Jacobian. */
    public long stiffSteps;
    /** Steps that were tried and dropped. */
    public long rejections;
    /** Patches that were resolved. */
    public long patches;
    /** Jacobians that were decomposed. */
    public long jacobians;
}
