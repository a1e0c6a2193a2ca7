package org.koopman.ask.internal.tube;

import org.apache.commons.math3.exception.NumberIsTooSmallException;
import org.apache.commons.math3.exception.util.ExceptionContextProvider;
import org.apache.commons.math3.exception.util.LocalizedFormats;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.control.RunState;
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
    private int faults;
    private double since;
    private double firstLength;
    private double stretchStart = Double.NaN;
    private long stretchCalls;
    private int crawls;
    private long calmUntil;

    StallDetector(RunState run) {
        this.run = run;
    }

    /**
     * Records a step that left the domain. A solution that runs into the domain's edge still allows steps too short to
     * change the state, and would creep on for ever. The fault then lies on the solution, and is thrown.
     */
    void leftDomain(double length) {
        if (faults == 0 || Math.abs(run.time - since) >= PROGRESS * firstLength) {
            faults = 0;
            since = run.time;
            firstLength = length;
        }
        if (++faults == FAULTS) {
            throw run.field.fault();
        }
    }

    /**
     * Records an accepted step. Equations that chatter across a jump or a pole allow steps of about the tolerance for
     * ever. If a long stretch shows that the evaluation counter would overflow before the end, the run is given up.
     */
    void advanced(boolean tooStiff) {
        crawls += run.budget.distance(run.state, run.next) < CRAWL
                && run.stepLength() < run.settings.maxStep / 2 ? 1 : 0;
        if (run.counters.tubeSteps % STRETCH != 1) {
            return;
        }
        double stretchesLeft = run.remaining() / Math.abs(run.time - stretchStart);
        double needed = stretchesLeft * (run.field.calls() - stretchCalls);
        if (needed > Integer.MAX_VALUE && crawls > STRETCH / 2) {
            throw withStiffness(Message.STALLED.failure(run.time, Math.rint(needed)), tooStiff);
        }
        stretchStart = run.time;
        stretchCalls = run.field.calls();
        crawls = 0;
    }

    /**
     * Tells whether a failed step straddles a jump of the derivative that the clock cannot locate any better, as
     * happens far from time zero. Such a step is as good as it can be. At a pole the derivative takes more than two
     * values, and in chatter the jumps come too often.
     */
    boolean isSharpJump(Nodes nodes) {
        if (run.stepLength() > RunState.resolution(run.time) + Math.ulp(run.nextTime)
                || run.counters.tubeSteps < calmUntil) {
            return false;
        }
        double[] before = nodes.rates[Nodes.ORIGIN];
        double[] after = nodes.rates[nodes.last()];
        double slack = TWO_VALUED * run.budget.distance(before, after);
        for (int row = Nodes.ORIGIN + 1; row < nodes.last(); row++) {
            if (!(Math.min(run.budget.distance(nodes.rates[row], before),
                    run.budget.distance(nodes.rates[row], after)) < slack)) {
                return false;
            }
        }
        calmUntil = run.counters.tubeSteps + CALM_STEPS;
        return Vectors.firstNonFinite(run.next) < 0;
    }

    /** The exception for a shortest step that has failed its error test. */
    RuntimeException stepCollapsed(double wanted, boolean tooStiff) {
        NumberIsTooSmallException exception = new NumberIsTooSmallException(
                LocalizedFormats.MINIMAL_STEPSIZE_REACHED_DURING_INTEGRATION, wanted, run.shortest(), true);
        if (run.settings.minStep >= run.shortest()) {
            Message.MIN_STEP.addTo(exception, run.settings.minStep, run.time);
        }
        Message.STEP_COLLAPSED.addTo(exception, run.time, Vectors.normMax(run.state));
        return withStiffness(exception, tooStiff);
    }

    /** The exception for a shortest step that has left the domain. The minimal step may be what is to blame. */
    RuntimeException stepLeftDomain() {
        RuntimeException fault = run.field.fault();
        if (!run.field.wasThrown() && run.settings.minStep >= run.shortest()) {
            Message.MIN_STEP.addTo((ExceptionContextProvider) fault, run.settings.minStep, run.time);
        }
        return fault;
    }

    private <E extends ExceptionContextProvider> E withStiffness(E exception, boolean tooStiff) {
        if (tooStiff) {
            Message.TOO_STIFF.addTo(exception, run.state.length, StiffnessDetector.MAX_DIMENSION);
        }
        return exception;
    }
}
