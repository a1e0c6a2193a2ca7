package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

/**
 * Decides how many calls a new patch may cost. Boxes are credited with the calls that tubes would have made, and may
 * run into a debt that is bounded by a share of the whole run's cost. Time is counted in paces.
 */
final class SampleBudget {
    /** About what a tube spends on one pace. */
    private static final double TUBE_CALLS = 12;
    /** At most this share of the calls that are still to come goes into one patch, or is borrowed against them ... */
    private static final double STAKE = 0.4;
    /** ... and no more than this per dimension is borrowed, since an event may end the run at any time. */
    private static final double LOAN_PER_DIMENSION = 50;
    /** This share of the calls that tubes would have made so far may be lost. */
    private static final double WRITE_OFF = 0.1;
    /** Bounds the cost of a step in a patch. */
    static final int MAX_SAMPLES = 600;
    /** After a setback, sampling rests for a number of paces that doubles, from this one on. */
    private static final double SHORTEST_REST = 3;

    private double elapsed;
    private double balance;
    private double rest;
    private double restUntil;

    /** The samples that a new patch may cost. */
    int budget(double pacesLeft, int dimension) {
        double stake = STAKE * TUBE_CALLS * pacesLeft;
        double credit = balance + min(stake, LOAN_PER_DIMENSION * dimension) + WRITE_OFF * TUBE_CALLS * elapsed;
        return (int) min(MAX_SAMPLES, min(stake, credit));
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
