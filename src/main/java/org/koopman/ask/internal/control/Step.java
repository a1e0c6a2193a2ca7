package org.koopman.ask.internal.control;

import org.koopman.ask.internal.koopman.Expansion;

/** A step that a neighborhood hands back. The neighborhood reuses it, so it holds only until the next. */
public final class Step {
    private final Neighborhood source;
    private final double[] state;
    private double[] rate;
    private double start;
    private double end;

    /** A step for a neighborhood to fill in. */
    public Step(Neighborhood source, int dimension) {
        this.source = source;
        state = new double[dimension];
    }

    /** Sets the two times. */
    public void cover(double from, double to) {
        start = from;
        end = to;
    }

    /** The time at its start. */
    public double start() {
        return start;
    }

    /** The time at its end. */
    public double end() {
        return end;
    }

    /** The time between them, without a sign. */
    public double length() {
        return Math.abs(end - start);
    }

    /** The state at its end. Not a copy. */
    public double[] state() {
        return state;
    }

    /** The derivative at its end, if the equations were called there, and otherwise null. Not a copy. */
    public double[] rate() {
        return rate;
    }

    public void setRate(double[] called) {
        rate = called;
    }

    /** The solution over the step, which is built on demand. */
    public Expansion expansion() {
        return source.expansion();
    }

    /** Writes the state and its slope at one time in the step. */
    public void evaluate(double time, double[] point, double[] slope) {
        source.evaluate(time, point, slope);
    }

    /** The degree of the expansion. */
    public int order() {
        return source.order();
    }
}
