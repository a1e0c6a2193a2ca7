package org.koopman.ask.internal.run;

import static org.koopman.ask.internal.linear.Scalars.max;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.guard.Guards;
import org.koopman.ask.internal.guard.StallDetector;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.peer.Peer;
import org.koopman.ask.internal.step.Counters;
import org.koopman.ask.internal.step.Counters.Count;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Scheme;
import org.koopman.ask.internal.step.Trial;
import org.koopman.ask.internal.step.Tube;

/** Takes steps under error control. This is the one loop in which every step is tried, reviewed and retried. */
final class Stepper {
    /** Past this size, a weighted sum of derivatives may overflow. */
    private static final double NEAR_OVERFLOW = 1e300;

    final Field field;
    final Position position;
    final Limits limits;
    final Trial trial;
    final SchemeChoice choice;
    final Guards guards;
    final Counters counters;

    private final StallDetector stalls;
    private RuntimeException failure;

    /** Prepares the steps from a position, without calling the equations. */
    Stepper(Field field, Settings settings, Position position, Counters counters) {
        this.field = field;
        this.position = position;
        this.counters = counters;
        limits = new Limits(settings, position);
        trial = new Trial(position.state.length, field.primaryDimension());
        choice = new SchemeChoice(field, position, limits, trial, counters);
        guards = new Guards(field, position, limits);
        stalls = new StallDetector(field);
    }

    /**
     * Leaves a step in the trial, and returns the scheme that took it, or null if even the shortest has failed.
     *
     * @param sliced whether handlers will act between slices of the step
     */
    Scheme advance(boolean sliced) {
        Peer peer = limits.peer;
        peer.beginStep();
        boolean retried = false;
        while (true) {
            limits.beginAttempt();
            guards.beginAttempt();
            trial.clear(peer.allowance);
            Scheme scheme = choice.next();
            Outcome outcome = scheme.attempt(position, limits, trial);
            if (trial.paced) {
                peer.observe(trial.allowance, trial.length);
            }
            if (outcome == Outcome.SETTLED) {
                outcome = guards.review(scheme, trial, sliced);
            }
            outcome = isGoodEnough(outcome) ? Outcome.SETTLED : outcome;
            if (limits.settings.listener != null) {
                Reporter.report(limits.settings.listener, this, scheme, outcome, retried);
            }
            if (outcome == Outcome.SETTLED) {
                stalls.advanced(position, limits, trial, retried);
                choice.accept(scheme, retried, guards.hasRepelled());
                return scheme;
            }
            if (outcome == Outcome.DECLINED) {
                choice.decline(scheme);
            } else if (needsShorterStep(scheme, outcome)) {
                retried = true;
                if (!retreat(choice.asTube(scheme), outcome)) {
                    return null;
                }
            }
        }
    }

    /** The shortest step need only meet the tolerances. One that has not converged first gets a Jacobian. */
    private boolean isGoodEnough(Outcome outcome) {
        return trial.tolerable && limits.isShortest(trial)
                && (outcome == Outcome.UNRESOLVED || outcome == Outcome.DIVERGED && choice.isRescued());
    }

    /** Looks into a trial that has failed. */
    private boolean needsShorterStep(Scheme scheme, Outcome outcome) {
        counters.add(Count.REJECTION);
        limits.peer.allowance.resize(trial.discardEnd(limits.settings.tolerance(), position.state));
        Tube tube = choice.asTube(scheme);
        if (tube == null) {
            if (outcome == Outcome.FAILED_CHECK) {
                guards.revisitCheck();
            }
            choice.reject(scheme, outcome);
            return false;
        }
        if (outcome == Outcome.FAILED_CHECK) {
            guards.explainCheck(tube, trial);
            return false;
        }
        return outcome == Outcome.OUTSIDE_DOMAIN || outcome != Outcome.RETRY && !guards.explain(tube, trial);
    }

    /** Plans a shorter step, or another way to take the shortest. Tells whether there is either. */
    private boolean retreat(Tube tube, Outcome outcome) {
        if (outcome == Outcome.OUTSIDE_DOMAIN) {
            stalls.leftDomain(trial);
        }
        choice.reject(tube, outcome);
        position.dropSwitchWiderThan(tube.proposal());
        if (!limits.isShortest(trial) && limits.landing(limits.bounded(tube.proposal())) != trial.end
                || Vectors.normMax(position.state) < NEAR_OVERFLOW && choice.rescue(outcome)) {
            return true;
        }
        failure = stalls.collapse(position, limits, outcome, tube.proposal());
        return false;
    }

    /** Why the shortest step has failed. */
    RuntimeException failure() {
        return failure;
    }

    /** Moves to a point in the latest step. Its derivative is known if that is the end, and nothing has changed. */
    void moveTo(double time, double[] state, boolean changed) {
        if (trial.length > 0) {
            double longest = limits.settings.maxGrowth() * trial.length;
            // The final time may have cut the step short, and the next call need not regain its length.
            limits.setLongest(time == limits.end() ? max(longest, limits.longest()) : longest);
        }
        boolean known = time == trial.end && trial.hasRate && !changed && !guards.hasMended();
        position.moveTo(time, state, known ? trial.rate : null);
    }

    /** The equations may have changed here. What has been learned stays, as a guess for real calls to confirm. */
    void observeBreak(boolean vouched) {
        position.observeBreak();
        limits.setWaypoint(limits.end());
        guards.observeBreak();
        choice.observeBreak(vouched);
    }
}
