package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

/**
 * Decides how many calls a new patch may cost: no more than the rest of the run is expected to repay, and no more than
 * boxes have saved so far, plus a bounded risk. Time is counted in paces.
 */
final class SampleBudget {
    /** About what a tube spends on one pace. */
    private static final double TUBE_CALLS = 12;
    /** A patch may cost this share of the calls that tubes would still make. Its checks take another third. */
    private static final double STAKE = 0.4;
    /** An event or stiffness may end the use of boxes at any time, so they may lose only so many calls per axis. */
    private static final double RISK_PER_AXIS = 50;
    /** They may also lose this share of the calls that tubes would have made so far. */
    private static final double RISK_SHARE = 0.1;
    /** After a setback, boxes rest for a number of paces that doubles, from this one on. */
    private static final double SHORTEST_REST = 3;

    private double elapsed;
    /** The calls that boxes have saved, and what that must reach for the latest patch to have repaid its cost. */
    private double balance;
    private double breakEven;
    private double rest;
    private double restUntil;

    /** The most calls that so many paces repay. */
    static double stake(double pacesLeft) {
        return STAKE * TUBE_CALLS * pacesLeft;
    }

    /** The calls that a new patch may cost. */
    double affordable(double pacesLeft, int dimension) {
        double stake = stake(pacesLeft);
        double risk = min(stake, RISK_PER_AXIS * Math.min(dimension, PatchSampler.MAX_DIMENSION));
        return min(stake, balance + risk + RISK_SHARE * TUBE_CALLS * elapsed);
    }

    /** The paces covered so far. */
    double elapsed() {
        return elapsed;
    }

    boolean isResting() {
        return elapsed < restUntil;
    }

    void spend(long calls) {
        balance -= calls;
    }

    /** Records that some of the calls just spent have made a patch. */
    void invest(long calls) {
        breakEven = balance + calls;
    }

    /** Whether the latest patch has saved as many calls as it cost. */
    boolean isRepaid() {
        return balance >= breakEven;
    }

    void boxStep(double paces) {
        elapsed += paces;
        balance += TUBE_CALLS * paces;
        rest = max(0, rest - paces);
    }

    void tubeStep(double paces) {
        elapsed += paces;
    }

    void setback() {
        rest = max(SHORTEST_REST, 2 * rest);
        restUntil = elapsed + rest;
    }
}
