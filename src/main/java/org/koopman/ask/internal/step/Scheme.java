package org.koopman.ask.internal.step;

import org.koopman.ask.trace.Attempt;

/** One way to take a step: in a box, in a plain tube or in a stiff one. It writes only to itself and to the trial. */
public interface Scheme extends Path {
    /** Tries a step, and leaves what it has found in the trial. */
    Outcome attempt(Position start, Limits limits, Trial trial);

    /** Learns from a trial that stands, and that may have followed a longer one that failed. */
    void accept(Position start, Limits limits, Trial trial, boolean retried);

    /** Learns from one that does not. */
    void reject(Limits limits, Trial trial, Outcome outcome);

    /** What the scheme itself has bounded the length of its latest attempt by. Only a listener asks. */
    default Attempt.Bound bound() {
        return Attempt.Bound.ACCURACY;
    }

    /** Writes the state and its slope at a time in the step. */
    void evaluate(double time, double[] state, double[] slope);

    /** The number of times after the step's start at which the equations have been called. The last is its end. */
    int nodes();

    /** One of those times. */
    double nodeTime(int node);

    /** Writes the state for a check, and the slope if its judgment needs that. Tells whether it needs its call. */
    default boolean placeCheck(int number, double time, double[] state, double[] slope) {
        evaluate(time, state, slope);
        return true;
    }

    /** The first of some checks that the path's own error does not explain, or their count if there is none. */
    int firstMismatch(Trial trial, double[][] states, double[][] rates, double[][] slopes, int count);
}
