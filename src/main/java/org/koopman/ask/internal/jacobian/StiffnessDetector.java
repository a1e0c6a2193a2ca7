package org.koopman.ask.internal.jacobian;

import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;

/**
 * Decides when a tube gets a Jacobian and when it goes on without, by what the two schemes cost over the same time.
 * Costs are counted in calls of the equations, with linear algebra at a fixed rate of exchange. A Jacobian is tried
 * once the calls that stiffness seems to waste reach its price. It is dropped when it has lost as much, and a trial
 * that has not paid doubles the price of the next.
 */
public final class StiffnessDetector {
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
    /** A trial may lose this many times its price. */
    private static final double CREDIT = 3;

    private final RunState run;
    private boolean on;
    private double price;
    private double penalty = 1;
    /** Without a Jacobian, the calls that seem wasted, and the L t that they have covered. */
    private double waste;
    private double covered;
    private double callsPerRate = CALLS_PER_RATE;
    /** The h L that is expected of the next step. */
    private double stiffness;
    /** With one, what it may still lose, and what it has saved. */
    private double credit;
    private double saved;
    /** The calls that the rest of the run would take without one. */
    private double prospect;
    private long counted;

    /** A detector for a run, which starts with no Jacobian. */
    public StiffnessDetector(RunState run) {
        this.run = run;
        price = TRIAL + Jacobian.searchCalls(run.dimension());
    }

    /** Whether the coming step is to have a Jacobian. */
    public boolean isOn() {
        return on;
    }

    /** Whether stiffness seems to be what holds the steps without a Jacobian back. */
    public boolean isSuspected() {
        return waste > 0;
    }

    /** Asks for a Jacobian at any price. */
    public void turnOn() {
        turnOn(Double.POSITIVE_INFINITY);
    }

    private void turnOn(double calls) {
        on = true;
        prospect = calls;
        credit = CREDIT * price;
        saved = 0;
    }

    /** Goes on without one. */
    public void turnOff() {
        on = false;
        waste = 0;
        covered = 0;
    }

    /** Begins the count of an attempt's calls. */
    public void beginAttempt() {
        counted = run.field().calls();
    }

    private double inCalls(double products) {
        return products / (PRODUCTS_PER_CALL * run.dimension());
    }

    /** Tells whether the rest of the run repays a Jacobian of so many calls and products, and drops it otherwise. */
    boolean affords(double calls, double products) {
        double cost = calls + inCalls(products);
        if (RETURN * RETURN * cost > prospect) {
            price = RETURN * cost;
            turnOff();
        }
        return on;
    }

    /**
     * Records an attempt without a Jacobian.
     *
     * @param rate the field's rate L
     * @param ownRate the solution's own rate per step
     */
    public void observePlain(double rate, double length, double ownRate) {
        // A mode that has been near the edge of stability hides for some steps once it is damped.
        double hidden = stiffness > Pace.STABLE / 3 ? FADING * stiffness : 0;
        // A diverging attempt can show any rate.
        stiffness = Math.max(Math.min(rate * length, 2 * Pace.STABLE), hidden);
        if (stiffness > Math.max(STIFF_STEP, SEPARATION * ownRate)) {
            waste += Math.max(LEAST, run.field().calls() - counted);
            covered += stiffness;
            callsPerRate = Math.max(CALLS_PER_RATE, waste / covered);
            double rest = callsPerRate * Math.max(rate, stiffness / length) * run.horizon();
            if (waste >= penalty * price && rest >= RETURN * price) {
                turnOn(rest);
            }
        } else if (waste > 0) {
            waste = Math.floor(waste / 2);
            covered /= 2;
        }
    }

    /**
     * Records an attempt with one.
     *
     * @param length the time that it has gained
     * @param products those of its factorizations and solves
     */
    public void observeStiff(double radius, double length, double products) {
        double plain = length > 0 ? Math.max(LEAST, callsPerRate * radius * length) : 0;
        double cost = run.field().calls() - counted + inCalls(products);
        if (cost > price && RETURN * CREDIT * cost < prospect) {
            // The price was set too low, and what has been paid is no reason to stop.
            credit += CREDIT * (cost - price);
            price = cost;
        }
        double gain = plain - cost;
        saved += gain;
        credit = Math.min(credit + gain, (CREDIT + 1) * price);
        if (credit < 0 && CALLS_PER_RATE * radius * Math.abs(run.bounds().attempted()) < price - credit) {
            penalty = saved < 0 ? 2 * penalty : 1;
            turnOff();
        }
    }
}
