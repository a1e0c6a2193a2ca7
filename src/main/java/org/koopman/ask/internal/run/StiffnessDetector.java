package org.koopman.ask.internal.run;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.jacobian.Resolvent;
import org.koopman.ask.internal.peer.Pace;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Trial;

/**
 * Decides when a tube gets a Jacobian and when it goes on without, by what the two schemes cost over the same time.
 * Costs are counted in calls of the equations, with linear algebra at a fixed rate of exchange. A Jacobian is tried
 * once the calls that stiffness seems to waste reach its price. It is dropped when it has lost as much, and a trial
 * that has not paid doubles the price of the next.
 */
final class StiffnessDetector implements Resolvent.Budget {
    /** Without a Jacobian, stiffness seems to hold a step back when h L is above this ... */
    private static final double STIFF_STEP = 0.5;
    /** ... and the field's rate L is this many times the solution's own. */
    private static final double SEPARATION = 6;
    /** The share of the largest h L that is still expected one step later. */
    private static final double FADING = 0.8;
    /** The fewest calls that a unit of L t then takes. */
    private static final double CALLS_PER_RATE = 3;
    /** The price of a trial, besides the Jacobian itself: two or three steps. */
    private static final double TRIAL = 30;
    /** What is left of the run must be worth this many times the price. */
    private static final double RETURN = 2;
    /** The products, for each equation, that count as one call. */
    private static final double PRODUCTS_PER_CALL = 100;
    /** About the fewest calls of a step without a Jacobian. */
    private static final double LEAST = 8;
    /** About the calls of a step with one. After a reset a plain tube has no history, and can take far more. */
    private static final double NEWTON = 16;
    /** A trial may lose this many times its price. */
    private static final double CREDIT = 3;

    private final int dimension;
    private boolean on;
    private double price;
    private double penalty = 1;
    /** Without a Jacobian, the calls that seem wasted, and the L t that they have covered. */
    private double waste;
    private double covered;
    private double callsPerRate = CALLS_PER_RATE;
    /** The h L that is expected of the next step. */
    private double stiffness;
    /** The calls of the latest attempt from a reset. */
    private double resetCalls;
    /** With one, what it may still lose, and what it has saved. */
    private double credit;
    private double saved;
    /** The calls that the rest of the run would take without one. */
    private double prospect;

    /** A detector for a run, which starts with no Jacobian. */
    StiffnessDetector(int dimension) {
        this.dimension = dimension;
        price = TRIAL + Resolvent.searchCalls(dimension);
    }

    /** Whether the coming step is to have a Jacobian. */
    boolean isOn() {
        return on;
    }

    /** Whether stiffness seems to be what holds the steps without a Jacobian back. */
    boolean isSuspected() {
        return waste > 0;
    }

    /** Asks for a Jacobian where the rest of the run would take so many calls without. */
    void turnOn(double calls) {
        on = true;
        prospect = calls;
        credit = loan();
        saved = 0;
    }

    /** Goes on without one. */
    void turnOff() {
        on = false;
        waste = 0;
        covered = 0;
    }

    /** Later trials last longer, so that one gets through a hard start. They still lose an ever smaller share. */
    private double loan() {
        return CREDIT * price * Math.sqrt(penalty);
    }

    private double inCalls(double products) {
        return products / (PRODUCTS_PER_CALL * dimension);
    }

    /** A Jacobian that the rest of the run does not repay is dropped. */
    @Override
    public boolean affords(double calls, double products) {
        double cost = calls + inCalls(products);
        if (RETURN * RETURN * cost > prospect) {
            price = RETURN * cost;
            turnOff();
        }
        return on;
    }

    /** Records an attempt without a Jacobian, which has taken some calls, and may have started from a reset. */
    void observePlain(Trial trial, long calls, Limits limits, boolean reset) {
        resetCalls = reset ? calls : resetCalls;
        // A mode that has been near the edge of stability hides for some steps once it is damped.
        double hidden = stiffness > Pace.STABLE / 3 ? FADING * stiffness : 0;
        // A diverging attempt can show any rate.
        stiffness = max(min(trial.fieldRate * trial.length, 2 * Pace.STABLE), hidden);
        // One steep spot is no stiffness where the solution itself changes much in a step.
        if (stiffness > STIFF_STEP && min(stiffness, Pace.STABLE / 2) > SEPARATION * trial.ownRate) {
            waste += max(LEAST, calls);
            covered += stiffness;
            callsPerRate = max(CALLS_PER_RATE, waste / covered);
            consider(callsPerRate * max(trial.fieldRate, stiffness / trial.length) * limits.horizon());
        } else if (reset && calls > NEWTON + LEAST) {
            // However dear one reset is, it takes several in a few steps to expect more.
            waste += NEWTON;
            covered += NEWTON / callsPerRate;
            consider(calls / trial.length * limits.horizon());
        } else if (waste > 0) {
            double kept = max(Math.floor(waste / 2), waste - price);
            covered *= kept / waste;
            waste = kept;
        }
    }

    private void consider(double rest) {
        if (waste >= penalty * price && rest >= RETURN * price) {
            turnOn(rest);
        }
    }

    /** Records an attempt with one, over h |lambda| of the fastest mode, at a cost in calls and in products. */
    void observeStiff(double span, boolean accepted, long calls, double products, boolean reset) {
        double without = max(max(LEAST, callsPerRate * span), reset ? resetCalls : 0);
        double gain = (accepted ? without : 0) - calls - inCalls(products);
        saved += gain;
        credit = min(credit + gain, loan() + price);
        if (credit < 0 && CALLS_PER_RATE * span < price - credit) {
            penalty = saved < 0 ? 2 * penalty : 1;
            turnOff();
        }
    }
}
