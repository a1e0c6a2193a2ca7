package org.koopman.ask;

import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.run.RunSummary;
import org.koopman.ask.internal.step.Counters.Count;

/**
 * What happened in one {@code integrate} call. The five counts of calls add up to its evaluations.
 *
 * @since 1.1.0
 */
public final class AskStatistics {
    private final RunSummary summary;
    private final long evaluations;

    private AskStatistics(RunSummary summary, long evaluations) {
        this.summary = summary;
        this.evaluations = evaluations;
    }

    /**
     * For the integrators alone, and not part of the public API.
     *
     * @hidden
     * @param summary the engine's counts
     * @param evaluations the integrator's own count of calls
     * @return the statistics
     */
    public static AskStatistics of(RunSummary summary, long evaluations) {
        return new AskStatistics(summary, evaluations);
    }

    /**
     * Counts the steps.
     *
     * @return the accepted steps, in boxes and in tubes
     */
    public long getSteps() {
        return summary.get(Count.BOX_STEP) + summary.get(Count.TUBE_STEP);
    }

    /**
     * Counts the rejected steps.
     *
     * @return the steps that were tried and dropped
     */
    public long getRejectedSteps() {
        return summary.get(Count.REJECTION);
    }

    /**
     * Counts the box steps.
     *
     * @return the accepted steps in boxes
     */
    public long getBoxSteps() {
        return summary.get(Count.BOX_STEP);
    }

    /**
     * Counts the reused steps.
     *
     * @return the steps in boxes whose samples had already served an earlier step
     */
    public long getReusedSteps() {
        return summary.get(Count.REUSED_STEP);
    }

    /**
     * Counts the mapped steps.
     *
     * @return the steps in boxes that were taken by a precomputed flow map
     */
    public long getMappedSteps() {
        return summary.get(Count.MAPPED_STEP);
    }

    /**
     * Counts the tube steps.
     *
     * @return the accepted steps in tubes
     */
    public long getTubeSteps() {
        return summary.get(Count.TUBE_STEP);
    }

    /**
     * Counts the stiff steps.
     *
     * @return the steps in tubes that used a Jacobian
     */
    public long getStiffSteps() {
        return summary.get(Count.STIFF_STEP);
    }

    /**
     * Counts the patches.
     *
     * @return the patches on which the field was sampled and resolved
     */
    public long getPatches() {
        return summary.get(Count.PATCH);
    }

    /**
     * Counts the Jacobians.
     *
     * @return the Jacobians that were estimated
     */
    public long getJacobians() {
        return summary.get(Count.JACOBIAN);
    }

    /**
     * Counts the factorizations.
     *
     * @return the times that a Jacobian was factored, for all shifts of a step together
     */
    public long getFactorizations() {
        return summary.get(Count.FACTORIZATION);
    }

    /**
     * Tells how many equations were found to say that one component is the derivative of another, as those of positions
     * and velocities do. Tubes without a Jacobian integrate them exactly.
     *
     * @return the most such pairs that one step has used
     * @since 1.3.0
     */
    public long getPairs() {
        return summary.get(Count.PAIR);
    }

    /**
     * Counts the sample calls.
     *
     * @return the calls that sampled patches, resolved or not
     */
    public long getSampleCalls() {
        return summary.calls(Purpose.SAMPLE);
    }

    /**
     * Counts the check calls.
     *
     * @return the calls that checked a path against the equations, located a switch, or asked about noise or a zero
     */
    public long getCheckCalls() {
        return summary.calls(Purpose.CHECK);
    }

    /**
     * Counts the sweep calls.
     *
     * @return the calls at the nodes along tubes
     */
    public long getSweepCalls() {
        return summary.calls(Purpose.SWEEP);
    }

    /**
     * Counts the Jacobian calls.
     *
     * @return the calls that estimated or audited a Jacobian
     */
    public long getJacobianCalls() {
        return summary.calls(Purpose.JACOBIAN);
    }

    /**
     * Counts the start calls.
     *
     * @return the calls at the start of the run, of a step or of a patch, and after events
     */
    public long getStartCalls() {
        return evaluations - getSampleCalls() - getCheckCalls() - getSweepCalls() - getJacobianCalls();
    }

    /**
     * Counts the atlas bytes.
     *
     * @return the memory that the atlas held at the end, in bytes
     */
    public long getAtlasBytes() {
        return summary.atlasBytes();
    }

    @Override
    public String toString() {
        return "steps: " + getBoxSteps() + " in boxes (" + getReusedSteps() + " reused, " + getMappedSteps()
                + " mapped), " + getTubeSteps() + " in tubes (" + getStiffSteps() + " stiff), " + getRejectedSteps()
                + " rejected; " + getPatches() + " patches, " + getJacobians() + " Jacobians, " + getFactorizations()
                + " factorizations; calls: " + getSampleCalls() + " sample, " + getCheckCalls() + " check, "
                + getSweepCalls() + " sweep, " + getJacobianCalls() + " Jacobian, " + getStartCalls() + " start";
    }
}
