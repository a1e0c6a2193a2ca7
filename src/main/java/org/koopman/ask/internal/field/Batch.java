package org.koopman.ask.internal.field;

/** Evaluates the equations at several points. All three arrays have one entry for each point. */
@FunctionalInterface
public interface Batch {
    /** Writes the derivatives into rows that start as zeros. It may overwrite the times and the states. */
    void evaluate(double[] times, double[][] states, double[][] rates);
}
