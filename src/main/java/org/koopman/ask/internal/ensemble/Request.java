package org.koopman.ask.internal.ensemble;

import org.koopman.ask.internal.control.Tolerance;

/** What the user has asked of a flow map. */
public final class Request {
    /** The corners of the region of initial states. */
    public double[] lower;
    public double[] upper;
    /** The initial time. */
    public double start;
    /** The times to map to: distinct, and in the order in which they are reached. */
    public double[] times;
    /** The error allowed in a mapped component is absolute + relative times its size. */
    public double absolute;
    public double relative;
    /** Whether the equations are promised to depend on the state alone. */
    public boolean autonomous;
    /** The most trajectories to follow. */
    public int budget;
    /** Told of the share of the region that is resolved, and of the trajectories followed. */
    public Progress progress = (share, trajectories) -> { };

    /** Receives reports on a build. */
    @FunctionalInterface
    public interface Progress {
        /** Called after each trajectory and each resolved piece. */
        void report(double share, int trajectories);
    }

    /** The tolerances, multiplied by a factor. */
    Tolerance tolerance(double factor) {
        return Tolerance.uniform(lower.length, factor * absolute, factor * relative, start);
    }
}
