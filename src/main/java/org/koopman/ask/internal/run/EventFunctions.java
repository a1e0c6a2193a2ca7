package org.koopman.ask.internal.run;

/** The event functions that a host watches. */
@FunctionalInterface
public interface EventFunctions {
    /** Their values at a point of the solution, in a new array. The state and the derivative are left as they are. */
    double[] valuesAt(double time, double[] state, double[] rate);
}
