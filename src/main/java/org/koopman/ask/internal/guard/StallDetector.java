package org.koopman.ask.internal.guard;

import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;

/** Judges whether a run whose steps have become very short can go on, and names the cause if not. */
public final class StallDetector {
    /** Progress is judged after this many steps have left the domain. */
    private static final int FAULTS = 100;
    /** By then the run must have covered this share of the first of them. */
    private static final double PROGRESS = 1e-6;
    /** A stall is judged over this many steps, about a second's worth with cheap equations ... */
    private static final int STRETCH = 200_000;
    /** ... and only if many of them were rough or retried, and moved the state by fewer tolerances than this. */
    private static final double CRAWL = 1000;

    private final Field field;
    private int faults;
    private double since;
    private double firstLength;
    private double stretchStart;
    private long stretchCalls;
    private int steps;
    private int crawls;

    /** A detector for a run. */
    public StallDetector(Field field) {
        this.field = field;
    }

    /**
     * Records a trial that left the domain. A solution that runs into the domain's edge still allows steps too short to
     * change the state, and would creep on for ever. The fault then lies on the solution, and is thrown.
     */
    public void leftDomain(Trial trial) {
        if (faults == 0 || Math.abs(trial.start - since) >= PROGRESS * firstLength) {
            faults = 0;
            since = trial.start;
            firstLength = trial.length;
        }
        if (++faults == FAULTS) {
            throw field.fault();
        }
    }

    /**
     * Records an accepted step. Equations that chatter across a jump or a pole allow steps of about the tolerance for
     * ever. If a long stretch shows that the evaluation counter would overflow before the end, the run is given up.
     */
    public void advanced(Position start, Limits limits, Trial trial, boolean retried) {
        if (steps++ == 0) {
            stretchStart = trial.start;
            stretchCalls = field.calls();
            crawls = 0;
        }
        if ((trial.rough || retried) && trial.length < limits.settings.maxStep() / 2
                && trial.norm.distance(start.state, trial.state) < CRAWL) {
            crawls++;
        }
        if (steps == STRETCH) {
            steps = 0;
            double needed = limits.remaining() / Math.abs(trial.start - stretchStart) * (field.calls() - stretchCalls);
            if (needed > Integer.MAX_VALUE && crawls > STRETCH / 4) {
                throw Message.STALLED.failure(trial.start, Math.rint(needed));
            }
        }
    }

    /** The exception for a shortest step that has failed, where a shorter one was wanted. */
    public RuntimeException collapse(Position start, Limits limits, Outcome outcome, double wanted) {
        RuntimeException cause = outcome == Outcome.OUTSIDE_DOMAIN ? field.fault()
                : Failure.stepTooSmall(wanted, limits.shortest());
        double minStep = limits.settings.minStep();
        if (cause instanceof Failure && minStep >= limits.shortest()) {
            ((Failure) cause).with(Message.MIN_STEP, minStep, start.time());
        }
        return outcome == Outcome.OUTSIDE_DOMAIN ? cause
                : ((Failure) cause).with(Message.STEP_COLLAPSED, start.time(), Vectors.normMax(start.state));
    }
}
