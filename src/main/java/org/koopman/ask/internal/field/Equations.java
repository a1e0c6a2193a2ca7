package org.koopman.ask.internal.field;

/** The user's equations as a host library presents them. A state holds the primary components, then the others. */
public interface Equations {
    /** The number of equations, secondary ones included. */
    int dimension();

    /** The number of primary equations. */
    int primaryDimension();

    /** Whether there are secondary equations. Even those of no dimension may steer the primary ones. */
    default boolean hasSecondary() {
        return dimension() > primaryDimension();
    }

    /** Whether several threads may call them at once, if the user's own code allows that. */
    default boolean allowsThreads() {
        return !hasSecondary();
    }

    /** Counts calls that are about to be made, and throws the host's exception if they would pass its limit. */
    void count(int calls);

    /** Writes the derivative, and may overwrite the state. Only the run's thread calls it. */
    void evaluate(double time, double[] state, double[] rate);

    /** The same on any thread, where {@link #allowsThreads} holds. */
    void evaluateConcurrently(double time, double[] state, double[] rate);

    /** The equations' own form for many points, or null. */
    Batch batch();

    /** The equations' own Jacobian of the primary components, or null. It may overwrite the arguments. */
    double[][] jacobian(double time, double[] primaryState, double[] primaryRate);
}
