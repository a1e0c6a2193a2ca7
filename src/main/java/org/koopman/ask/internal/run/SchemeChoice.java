package org.koopman.ask.internal.run;

import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.box.Atlas;
import org.koopman.ask.internal.box.BoxScheme;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.lobatto.LobattoScheme;
import org.koopman.ask.internal.peer.Pace;
import org.koopman.ask.internal.radau.RadauScheme;
import org.koopman.ask.internal.step.Counters;
import org.koopman.ask.internal.step.Counters.Count;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Scheme;
import org.koopman.ask.internal.step.Trial;
import org.koopman.ask.internal.step.Tube;

/**
 * Chooses the scheme of each attempt. The box has the first turn, and takes a step where samples of the field exist or
 * will be repaid. Otherwise a tube does: a stiff one while a Jacobian pays, and else a plain one. Only counts decide,
 * so runs repeat exactly.
 */
final class SchemeChoice {
    private final Field field;
    private final Position start;
    private final Limits limits;
    private final Trial trial;
    private final Counters counters;
    private final TubeCosts costs;
    /** A run keeps the neighborhoods that it has started with. */
    private final boolean tubes;
    /** Each is null until it is needed, and {@code tube} while the box takes the steps. */
    private BoxScheme box;
    private LobattoScheme plain;
    private RadauScheme stiff;
    private Tube tube;
    private boolean declined;
    private double latestLength;
    private long callsBefore;
    private double productsBefore;
    private double switchedAt = Double.NaN;
    /** Where the shortest step has last been tried with a Jacobian. */
    private double rescuedAt = Double.NaN;

    SchemeChoice(Field field, Position start, Limits limits, Trial trial, Counters counters) {
        this.field = field;
        this.start = start;
        this.limits = limits;
        this.trial = trial;
        this.counters = counters;
        costs = new TubeCosts(start.state.length);
        tubes = limits.settings.tubes;
    }

    /** Lets boxes take part. */
    void useBoxes(Atlas atlas, double[] acceleration) {
        box = new BoxScheme(field, start, limits, atlas, counters, acceleration);
    }

    /** The scheme of the next attempt. */
    Scheme next() {
        callsBefore = field.calls();
        if (box != null && !declined && !costs.isStiff() && box.isOpen()) {
            return box;
        }
        if (!tubes) {
            throw Message.NO_BOX.failure(start.time(), box.obstacle());
        }
        if (tube == null) {
            takeOver(latestLength == 0 ? limits.longest() : min(limits.peer.safePace(), 2 * latestLength));
        } else if (costs.isStiff() == (tube == plain)) {
            // A trial of a Jacobian that has gained no time says nothing of the length.
            boolean vain = tube == stiff && plain != null && switchedAt == start.time() && !isRescued();
            switchedAt = start.time();
            takeOver(vain ? plain.proposal() : tube.proposal());
        }
        return tube;
    }

    private void takeOver(double length) {
        if (costs.isStiff()) {
            stiff = stiff == null ? new RadauScheme(field, start, limits.settings, counters, costs) : stiff;
            tube = stiff;
        } else {
            plain = plain == null ? new LobattoScheme(field, trial) : plain;
            tube = plain;
        }
        tube.restart(length);
    }

    /** The scheme as a tube, or null if it is the box. */
    Tube asTube(Scheme scheme) {
        return scheme == box ? null : tube;
    }

    /** Records that a scheme will not take this step. */
    void decline(Scheme scheme) {
        if (scheme == box) {
            declined = true;
        } else {
            observe(scheme, Outcome.DECLINED, false);
        }
    }

    /** Has the scheme learn from a trial that stands, whose end the guards may have moved to a rest beside zero. */
    void accept(Scheme scheme, boolean retried, boolean repelled) {
        declined = false;
        latestLength = trial.length;
        observe(scheme, Outcome.SETTLED, repelled);
        if (scheme == plain) {
            plain.setHeldByStiffness(costs.regretsPlainSteps());
        }
        if (scheme == box) {
            tube = null;
        } else {
            counters.add(Count.TUBE_STEP);
            counters.reach(Count.PAIR, scheme == plain ? plain.pairs() : 0);
            if (box != null && box.isOpen()) {
                box.observeTubeStep(limits, trial);
            }
        }
        scheme.accept(start, limits, trial, retried);
        if (repelled && scheme == stiff) {
            stiff.observeJump();
        }
    }

    /** The same for one that does not. */
    void reject(Scheme scheme, Outcome outcome) {
        scheme.reject(limits, trial, outcome);
        if (scheme != box) {
            observe(scheme, outcome, outcome == Outcome.FALSE_CROSSING);
        }
    }

    private void observe(Scheme scheme, Outcome outcome, boolean heldFromZero) {
        long calls = field.calls() - callsBefore;
        if (scheme == stiff) {
            costs.observeStiff(trial, outcome, calls, stiff.products() - productsBefore);
            productsBefore = stiff.products();
        } else if (tubes) {
            costs.observePlain(limits, trial, outcome, calls, heldFromZero);
        }
    }

    /** At the shortest step, what is left to try is a Jacobian, and then none but more nodes. False if nothing is. */
    boolean rescue(Outcome outcome) {
        if (tube == plain && !isRescued()) {
            costs.forceStiff();
        } else if (tube == stiff || outcome != Outcome.OUTSIDE_DOMAIN && plain.raiseOrder()) {
            costs.leave();
        } else {
            return false;
        }
        rescuedAt = start.time();
        return true;
    }

    /** Whether the shortest step from here has been tried with a Jacobian. */
    boolean isRescued() {
        return rescuedAt == start.time();
    }

    /** Whether the latest Jacobian has modes that DP853 could not follow with a step of this length. */
    boolean isStiffAt(double length) {
        return stiff != null && length > Pace.stableLimit(stiff.radius());
    }

    /** Starts the tubes afresh, after steps that they have not taken. */
    void restart(double length, boolean withJacobian) {
        tube = null;
        declined = false;
        latestLength = length;
        if (withJacobian) {
            costs.forceStiff();
        }
    }

    /** The equations may have changed. The user may vouch that samples of them still hold. */
    void observeBreak(boolean vouched) {
        if (box != null) {
            box.observeBreak(vouched);
        }
    }
}
