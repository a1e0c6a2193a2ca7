package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.control.Counters.Count;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.control.StepBounds;
import org.koopman.ask.internal.linear.Vectors;

/** Judges whether a run whose steps have become very short can go on, and names the cause if not. */
final class StallDetector {
    /** Progress is judged after this many steps have left the domain. */
    private static final int FAULTS = 100;
    /** By then the run must have covered this share of the first of them. */
    private static final double PROGRESS = 1e-6;
    /** A stall is judged over this many steps, about a second's worth with cheap equations ... */
    private static final int STRETCH = 200_000;
    /** ... and only if most of them moved the state by fewer tolerances than this. */
    private static final double CRAWL = 1000;
    /** At a jump, every node's derivative is within this share of the jump of one of its two sides. */
    private static final double TWO_VALUED = 1e-3;
    /** The steps that must lie between two such jumps. */
    private static final int CALM_STEPS = 4;

    private final RunState run;
    private final Step step;
    private int faults;
    private double since;
    private double firstLength;
    private double stretchStart = Double.NaN;
    private long stretchCalls;
    private int crawls;
    private long calmUntil;

    StallDetector(RunState run, Step step) {
        this.run = run;
        this.step = step;
    }

    /**
     * Records a step that left the domain. A solution that runs into the domain's edge still allows steps too short to
     * change the state, and would creep on for ever. The fault then lies on the solution, and is thrown.
     */
    void leftDomain(double length) {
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
    void advanced(boolean tooStiff) {
        crawls += run.budget().distance(run.state(), step.state()) < CRAWL
                && step.length() < run.settings().maxStep() / 2 ? 1 : 0;
        if (run.counters().get(Count.TUBE_STEP) % STRETCH != 1) {
            return;
        }
        double stretchesLeft = run.remaining() / Math.abs(run.time() - stretchStart);
        double needed = stretchesLeft * (run.field().calls() - stretchCalls);
        if (needed > Integer.MAX_VALUE && crawls > STRETCH / 2) {
            throw withStiffness(Message.STALLED.failure(run.time(), Math.rint(needed)), tooStiff);
        }
        stretchStart = run.time();
        stretchCalls = run.field().calls();
        crawls = 0;
    }

    /**
     * Tells whether a failed step straddles a jump of the derivative that the clock cannot locate any better, as
     * happens far from time zero. Such a step is as good as it can be. At a pole the derivative takes more than two
     * values, and in chatter the jumps come too often.
     */
    boolean isSharpJump(Nodes nodes) {
        if (step.length() > StepBounds.resolution(run.time()) + Math.ulp(step.end())
                || run.counters().get(Count.TUBE_STEP) < calmUntil) {
            return false;
        }
        double[] before = nodes.rates[Nodes.ORIGIN];
        double[] after = nodes.rates[nodes.last()];
        double slack = TWO_VALUED * run.budget().distance(before, after);
        for (int row = Nodes.ORIGIN + 1; row < nodes.last(); row++) {
            if (!(Math.min(run.budget().distance(nodes.rates[row], before),
                    run.budget().distance(nodes.rates[row], after)) < slack)) {
                return false;
            }
        }
        calmUntil = run.counters().get(Count.TUBE_STEP) + CALM_STEPS;
        return Vectors.firstNonFinite(step.state()) < 0;
    }

    /** The exception for a shortest step that has failed its error test. */
    RuntimeException stepCollapsed(double wanted, boolean tooStiff) {
        Failure failure = blameMinimalStep(Failure.stepTooSmall(wanted, run.bounds().shortest()));
        return withStiffness(failure.with(Message.STEP_COLLAPSED, run.time(), Vectors.normMax(run.state())), tooStiff);
    }

    /** The exception for a shortest step that has left the domain. */
    RuntimeException stepLeftDomain() {
        RuntimeException fault = run.field().fault();
        return fault instanceof Failure ? blameMinimalStep((Failure) fault) : fault;
    }

    private Failure blameMinimalStep(Failure failure) {
        double minStep = run.settings().minStep();
        return minStep >= run.bounds().shortest() ? failure.with(Message.MIN_STEP, minStep, run.time()) : failure;
    }

    private Failure withStiffness(Failure failure, boolean tooStiff) {
        return tooStiff ? failure.with(Message.TOO_STIFF, run.dimension(), StiffnessDetector.MAX_DIMENSION) : failure;
    }
}
