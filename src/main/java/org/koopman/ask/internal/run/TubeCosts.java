package org.koopman.ask.internal.run;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.jacobian.Resolvent;
import org.koopman.ask.internal.peer.Pace;
import org.koopman.ask.internal.peer.Peer;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Trial;

/**
 * Chooses between the plain and the stiff tube by what each costs for a unit of time. Costs are counted in calls of the
 * equations, with arithmetic at a fixed rate of exchange.
 *
 * <p>After each attempt, its cost is set against an estimate of what the other tube would have spent on the same time.
 * The differences add up to a regret, which never falls below zero. The run changes over when the regret passes the
 * price of a change, so it cannot flip at a loss that it has not first suffered.
 */
final class TubeCosts implements Resolvent.Budget {
    /** The products, for each equation, that count as one call. */
    private static final double PRODUCTS_PER_CALL = 50;
    /** A plain step costs at least so much, and so much for each unit of L t, where L is the fastest rate. */
    private static final double PLAIN_STEP = 8;
    /** A stiff step of one pace costs about so much: two rounds, a share of a Jacobian, and the solves. */
    private static final double STIFF_STEP = 20;
    /** Sweeps damp the mode that has limited them, so it hides. This share of its h L is still expected a step on. */
    private static final double FADING = 0.8;
    /** A plain step counts as at most so many of the cheapest, since a start or a jump is no lasting cost. */
    private static final double DEAREST = 3;

    private final int dimension;
    private boolean stiff;
    /** Whether a stiff spell has paid in this run. */
    private boolean wasStiff;
    /** The price of a change: a first step with a Jacobian, as estimated and then as paid. */
    private double price;
    /** It is multiplied by this, which doubles after each stiff spell that has saved nothing. */
    private double distrust = 1;
    private double regret;
    /** The h L that holds plain steps back, and what the rest of the run is expected to lose by it. */
    private double span;
    private double prospect;
    /** What the stiff spell has saved, and whether its first attempt is still to come. */
    private double saved;
    private boolean entering;

    /** The account of a run, which starts with no Jacobian. */
    TubeCosts(int dimension) {
        this.dimension = dimension;
        price = STIFF_STEP + Resolvent.searchCalls(dimension);
    }

    /** Whether the coming attempt is to have a Jacobian. */
    boolean isStiff() {
        return stiff;
    }

    /** Whether plain steps have lately cost more than stiff ones would have. */
    boolean regretsPlainSteps() {
        return regret > 0;
    }

    /** Asks for a Jacobian at any price. */
    void forceStiff() {
        enter(Double.POSITIVE_INFINITY);
    }

    private void enter(double expectedSaving) {
        stiff = true;
        entering = true;
        prospect = expectedSaving;
        regret = 0;
        saved = 0;
    }

    /** Goes on without one. */
    void leave() {
        stiff = false;
        wasStiff |= saved > 0;
        distrust = saved > 0 ? 1 : 2 * distrust;
        regret = 0;
        span = 0;
    }

    @Override
    public boolean affords(double calls, double products) {
        return 2 * inCalls(calls, products) <= prospect;
    }

    private double inCalls(double calls, double products) {
        return calls + products / (PRODUCTS_PER_CALL * dimension);
    }

    /** Takes in an attempt with no Jacobian, which has made some calls, and whose path may have overshot a zero. */
    void observePlain(Limits limits, Trial trial, Outcome outcome, double calls, boolean heldFromZero) {
        // What holds a component back from zero is far faster than the step, and after a stiff spell so is what
        // makes sweeps diverge before they can measure it. Any other diverging attempt can show any rate.
        boolean fast = heldFromZero || outcome == Outcome.DIVERGED && trial.fieldRate == 0 && wasStiff;
        double stable = Pace.stableLimit(trial.length);
        span = max(trial.length * (fast ? stable : min(trial.fieldRate, 2 * stable)), FADING * span);
        Peer peer = limits.peer;
        // The pace feels the ripple that steps leave in the fastest mode, and the solution's own rate does not.
        double pace = outcome == Outcome.SETTLED
                ? max(peer.pace(), peer.share() * trial.length / trial.ownRate) : peer.pace();
        double stiffCost = STIFF_STEP / min(pace, peer.cap());
        // Only what L explains counts against plain steps: at most twice their usual cost for a unit of L t.
        double plainCost = PLAIN_STEP * min(max(min(calls / PLAIN_STEP, DEAREST), 1), 2 * span) / trial.length;
        regret = max(regret + (plainCost - stiffCost) * trial.length, 0);
        double saving = (plainCost - stiffCost) * limits.horizon();
        if (regret >= distrust * price && saving >= price) {
            enter(saving);
        }
    }

    /** Takes in an attempt with one, at a cost in calls and in products. */
    void observeStiff(Trial trial, Outcome outcome, double calls, double products) {
        double cost = inCalls(calls, products);
        double plain = PLAIN_STEP * max(1, trial.fieldRate * trial.length);
        double gain = (outcome == Outcome.SETTLED ? plain : 0) - cost;
        saved += gain;
        // The first attempt is the price of the change, and what has been paid is no reason to go back.
        price = entering ? max(price, cost - STIFF_STEP) : price;
        regret = entering ? 0 : max(regret - gain, 0);
        entering = false;
        // The way back pays for two changes, and for plain steps over this length, which a hard start rules out.
        if (outcome == Outcome.DECLINED || regret > 2 * Math.sqrt(distrust) * price + plain) {
            leave();
        }
    }
}
