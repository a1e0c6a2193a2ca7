package org.koopman.ask.internal.step;

import org.koopman.ask.internal.koopman.PowerSeries;

/** A scheme whose path is a polynomial in time that meets the equations at some nodes, found by an iteration. */
public interface Tube extends Scheme {
    /** The most rounds of the iteration, and the contraction past which it has stalled. */
    int MAX_ROUNDS = 7;
    double SLOWEST = 0.7;
    /** The share of a step that is tried after its iteration has failed. */
    double RETREAT = 0.4;
    /** A failed step is cut to at most this share, whatever the safety factor. */
    double LEAST_CUT = 0.85;

    /** Takes over with a length, and with no history to predict from. */
    void restart(double length);

    /** The length that is to be tried next. */
    double proposal();

    @Override
    PowerSeries expansion();

    /** One component of the derivative at a node. */
    double nodeRate(int node, int component);
}
