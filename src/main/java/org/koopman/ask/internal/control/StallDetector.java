package org.koopman.ask.internal.control;

import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.linear.Vectors;

/** Judges whether a run whose steps have become very short can go on, and names the cause if not. */
public final class StallDetector {
    /** Progress is judged after this many steps have left the domain. */
    private static final int FAULTS = 100;
    /** By then the run must have covered this share of the first of them. */
    private static final double PROGRESS = 1e-6;
    /** A stall is judged over this many steps, about a second's worth with cheap equations ... */
    private static final int STRETCH = 200_000;
    /** ... and only if most of them moved the state by fewer tolerances than this, and not for the maximal step. */
    private static final double CRAWL = 1000;
    /** One step in so many is looked at. */
    private static final int SAMPLED = 31;

    private final RunState run;
    private int faults;
    private double since;
    private double firstLength;
    private double stretchStart;
    private long stretchCalls;
    private int steps;
    private int crawls;

    /** A detector for a run. */
    public StallDetector(RunState run) {
        this.run = run;
    }

    /**
     * Records a step that left the domain. A solution that runs into the domain's edge still allows steps too short to
     * change the state, and would creep on for ever. The fault then lies on the solution, and is thrown.
     */
    public void leftDomain(double length) {
        if (faults == 0 || Math.abs(run.time() - since) >= PROGRESS * firstLength) {
            faults = 0;
            since = run.time();
            firstLength = length;
        }
        if (++faults == FAULTS) {
            throw run.field().fault();
        }
    }

    /**
     * Records an accepted step. Equations that chatter across a jump or a pole allow steps of about the tolerance for
     * ever. If a long stretch shows that the evaluation counter would overflow before the end, the run is given up.
     */
    public void advanced(Step step) {
        if (steps++ == 0) {
            stretchStart = run.time();
            stretchCalls = run.field().calls();
            crawls = 0;
        }
        if (steps % SAMPLED == 0 && step.length() < run.settings().maxStep() / 2
                && run.budget().distance(run.state(), step.state()) < CRAWL) {
            crawls += SAMPLED;
        }
        if (steps == STRETCH) {
            steps = 0;
            long calls = run.field().calls() - stretchCalls;
            double needed = run.remaining() / Math.abs(run.time() - stretchStart) * calls;
            if (needed > Integer.MAX_VALUE && crawls > STRETCH / 2) {
                throw Message.STALLED.failure(run.time(), Math.rint(needed));
            }
        }
    }

    /** The failure of a shortest step in its error test. */
    public Failure stepCollapsed(double wanted) {
        return blameMinimalStep(Failure.stepTooSmall(wanted, run.bounds().shortest()))
                .with(Message.STEP_COLLAPSED, run.time(), Vectors.normMax(run.state()));
    }

    /** The exception for a shortest step that has left the domain. */
    public RuntimeException stepLeftDomain() {
        RuntimeException fault = run.field().fault();
        return fault instanceof Failure ? blameMinimalStep((Failure) fault) : fault;
    }

    private Failure blameMinimalStep(Failure failure) {
        double minStep = run.settings().minStep();
        return minStep >= run.bounds().shortest() ? failure.with(Message.MIN_STEP, minStep, run.time()) : failure;
    }
}
