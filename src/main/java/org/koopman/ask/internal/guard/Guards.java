package org.koopman.ask.internal.guard;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.square;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.peer.Watch;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Norm;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Scheme;
import org.koopman.ask.internal.step.Trial;
import org.koopman.ask.internal.step.Tube;

/** Reviews a trial that its scheme has found good, and looks into one that has failed. */
public final class Guards {
    private final Field field;
    private final Position start;
    private final Limits limits;
    private final Watch watch;
    /** Each is made when it first has work. */
    private Checks checks;
    private ZeroCrossings crossings;
    private SwitchLocator locator;
    /** Whether some checks of the latest step wait for their slices. */
    private boolean waiting;
    /** Whether an overshoot of zero at its end has been put right. */
    private boolean mended;

    /** The guards of a run. */
    public Guards(Field field, Position start, Limits limits) {
        this.field = field;
        this.start = start;
        this.limits = limits;
        watch = limits.peer.watch;
    }

    /** Forgets the review of the attempt before. */
    public void beginAttempt() {
        waiting = false;
        mended = false;
    }

    /**
     * Tells whether a settled trial stands. A slight overshoot of zero is put right in {@link #endOf}.
     *
     * @param sliced whether handlers will act between its slices. The checks of the later ones then wait for them.
     */
    public Outcome review(Scheme scheme, Trial trial, boolean sliced) {
        if (trial.unseen > 0) {
            double safe = watch.beginChecks(trial.start, trial.end);
            // No shorter step could follow from a check between the nodes of the shortest.
            if (trial.unseen >= safe && !(scheme.nodes() > 0 && limits.isShortest(trial))) {
                double first = sliced && !field.isBatched() ? watch.chartSlice(trial.start) : trial.length;
                waiting = first < trial.length;
                checks().begin(trial, safe);
                if (!checks.passUntil(scheme, trial, waiting ? trial.start + start.direction * first : trial.end)) {
                    return Outcome.FAILED_CHECK;
                }
            }
        }
        for (int i = 0; i < trial.norm.weights.length; i++) {
            if (!start.mayMove(i, start.state[i], trial.state[i])) {
                return reviewCrossings(scheme, trial);
            }
        }
        return Outcome.SETTLED;
    }

    /** The state from which the run goes on after a trial that stands. */
    public double[] endOf(Trial trial) {
        return mended ? crossings.mendedEnd() : trial.state;
    }

    /** Whether that differs from the end of the trial's path. */
    public boolean hasMended() {
        return mended;
    }

    /** Whether the path has run into a zero that the equations push away from, and so has passed over a rest. */
    public boolean hasRepelled() {
        return mended && crossings.hasRepelled();
    }

    private Checks checks() {
        checks = checks == null ? new Checks(field, watch) : checks;
        return checks;
    }

    /** Makes a tube's next trial end at the switch that a failed check has seen, or else at that check. */
    public void explainCheck(Tube tube, Trial trial) {
        if (!locateSwitch(tube, trial, checks.failedAt())) {
            limits.setWaypoint(checks.failedAt());
        }
    }

    /** Makes the tube that takes over from a box look where a check has failed, by a step's end if it has no checks. */
    public void revisitCheck() {
        if (limits.settings.autonomous) {
            limits.setWaypoint(checks.failedAt());
        } else {
            watch.revisit(checks.failedAt());
        }
    }

    private Outcome reviewCrossings(Scheme scheme, Trial trial) {
        crossings = crossings == null ? new ZeroCrossings(field, start, limits) : crossings;
        // A box leaves a doubtful crossing to a tube, and goes on only if there is none.
        boolean forced = !(scheme instanceof Tube) && !limits.settings.tubes;
        boolean admitted = crossings.admit(scheme, trial, scheme instanceof Tube || forced) || forced;
        mended = admitted && crossings.mendedEnd() != null;
        return admitted ? Outcome.SETTLED : Outcome.FALSE_CROSSING;
    }

    /**
     * Tells whether the equations still match a step's path up to the end of its next slice.
     *
     * @param acted whether handlers have had their turn, so that this takes a call even if no check is due
     */
    public boolean stillHolds(Scheme scheme, Trial trial, double sliceEnd, boolean acted) {
        // The last slice may reach past the path, over a switch at the final time.
        double time = (sliceEnd - trial.end) * (trial.end - trial.start) > 0 ? trial.end : sliceEnd;
        long before = field.calls();
        if (waiting && !checks.passUntil(scheme, trial, time)) {
            watch.revisit(checks.failedAt());
            return false;
        }
        return !acted || field.calls() > before || checks().passAt(scheme, trial, time);
    }

    /** Forgets what was known of the equations, since they may have changed. */
    public void observeBreak() {
        if (crossings != null) {
            crossings.forget();
        }
    }

    /** Looks into a tube's trial that has failed. Tells whether it holds a switch, up to which it may be retried. */
    public boolean explain(Tube tube, Trial trial) {
        watch.revisit(oddestNode(tube, trial.norm));
        return trial.rough && !limits.settings.autonomous && !limits.isShortest(trial)
                && locateSwitch(tube, trial, trial.end);
    }

    /** The time of the node whose derivative lies farthest from that at the start. */
    private double oddestNode(Tube tube, Norm norm) {
        double[] first = start.rate();
        int oddest = 0;
        double farthest = 0;
        for (int node = 0; node < tube.nodes(); node++) {
            double distance = 0;
            for (int i = 0; i < norm.weights.length; i++) {
                distance += square((tube.nodeRate(node, i) - first[i]) * norm.weights[i]);
            }
            oddest = distance > farthest ? node : oddest;
            farthest = max(distance, farthest);
        }
        return tube.nodeTime(oddest);
    }

    private boolean locateSwitch(Tube tube, Trial trial, double limit) {
        locator = locator == null ? new SwitchLocator(field, start, limits) : locator;
        return locator.locate(tube, trial.norm, limit);
    }
}
