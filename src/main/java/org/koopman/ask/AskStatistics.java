package org.koopman.ask;

import java.util.function.ToLongFunction;
import org.koopman.ask.internal.control.Counters;
import org.koopman.ask.internal.control.Counters.Count;
import org.koopman.ask.internal.field.Purpose;

/** What happened in one run of an {@link AskIntegrator}. The five counts of calls add up to its evaluations. */
public final class AskStatistics {
    private final Counters counters;
    private final long sampleCalls;
    private final long checkCalls;
    private final long sweepCalls;
    private final long jacobianCalls;
    private final long startCalls;
    private final long atlasBytes;

    /** The statistics before any run. */
    AskStatistics() {
        this(new Counters(), purpose -> 0, 0, 0);
    }

    /** Takes over the tally of a run that has ended. */
    AskStatistics(Counters counters, ToLongFunction<Purpose> calls, long evaluations, long atlasBytes) {
        this.counters = counters;
        this.atlasBytes = atlasBytes;
        sampleCalls = calls.applyAsLong(Purpose.SAMPLE);
        checkCalls = calls.applyAsLong(Purpose.CHECK);
        sweepCalls = calls.applyAsLong(Purpose.SWEEP);
        jacobianCalls = calls.applyAsLong(Purpose.JACOBIAN);
        startCalls = evaluations - sampleCalls - checkCalls - sweepCalls - jacobianCalls;
    }

    /**
     * Counts the steps.
     *
     * @return the accepted steps, in boxes and in tubes
     */
    public long getSteps() {
        return counters.get(Count.BOX_STEP) + counters.get(Count.TUBE_STEP);
    }

    /**
     * Counts the rejected steps.
     *
     * @return the steps that were tried and dropped
     */
    public long getRejectedSteps() {
        return counters.get(Count.REJECTION);
    }

    /**
     * Counts the box steps.
     *
     * @return the accepted steps in boxes
     */
    public long getBoxSteps() {
        return counters.get(Count.BOX_STEP);
    }

    /**
     * Counts the reused steps.
     *
     * @return the steps in boxes whose samples had already served an earlier step
     */
    public long getReusedSteps() {
        return counters.get(Count.REUSED_STEP);
    }

    /**
     * Counts the mapped steps.
     *
     * @return the steps in boxes that were taken by a precomputed flow map
     */
    public long getMappedSteps() {
        return counters.get(Count.MAPPED_STEP);
    }

    /**
     * Counts the tube steps.
     *
     * @return the accepted steps in tubes
     */
    public long getTubeSteps() {
        return counters.get(Count.TUBE_STEP);
    }

    /**
     * Counts the stiff steps.
     *
     * @return the steps in tubes that used a Jacobian
     */
    public long getStiffSteps() {
        return counters.get(Count.STIFF_STEP);
    }

    /**
     * Counts the patches.
     *
     * @return the patches on which the field was sampled and resolved
     */
    public long getPatches() {
        return counters.get(Count.PATCH);
    }

    /**
     * Counts the Jacobians.
     *
     * @return the Jacobians that were estimated
     */
    public long getJacobians() {
        return counters.get(Count.JACOBIAN);
    }

    /**
     * Counts the factorizations.
     *
     * @return the times that a Jacobian was factored, for all shifts of a step together
     */
    public long getFactorizations() {
        return counters.get(Count.FACTORIZATION);
    }

    /**
     * Counts the sample calls.
     *
     * @return the calls that sampled patches, resolved or not
     */
    public long getSampleCalls() {
        return sampleCalls;
    }

    /**
     * Counts the check calls.
     *
     * @return the calls that checked samples against the real equations, probed for inputs or asked about a zero
     */
    public long getCheckCalls() {
        return checkCalls;
    }

    /**
     * Counts the sweep calls.
     *
     * @return the calls at the nodes along tubes
     */
    public long getSweepCalls() {
        return sweepCalls;
    }

    /**
     * Counts the Jacobian calls.
     *
     * @return the calls that estimated or audited a Jacobian
     */
    public long getJacobianCalls() {
        return jacobianCalls;
    }

    /**
     * Counts the start calls.
     *
     * @return the calls at the start of the run, of a step or of a patch, and after events
     */
    public long getStartCalls() {
        return startCalls;
    }

    /**
     * Counts the atlas bytes.
     *
     * @return the memory that the atlas held at the end, in bytes
     */
    public long getAtlasBytes() {
        return atlasBytes;
    }

    @Override
    public String toString() {
        return "steps: " + getBoxSteps() + " in boxes (" + getReusedSteps() + " reused, " + getMappedSteps()
                + " mapped), " + getTubeSteps() + " in tubes (" + getStiffSteps() + " stiff), " + getRejectedSteps()
                + " rejected; " + getPatches() + " patches, " + getJacobians() + " Jacobians, " + getFactorizations()
                + " factorizations; calls: " + sampleCalls + " sample, " + checkCalls + " check, " + sweepCalls
                + " sweep, " + jacobianCalls + " Jacobian, " + startCalls + " start";
    }
}
