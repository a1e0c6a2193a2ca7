package org.koopman.ask.internal.koopman;

import java.io.IOException;
import java.io.ObjectOutput;

/** The solution over one step, as a function of time. Immutable, and independent of the neighborhood that made it. */
public interface Expansion {
    /** Writes the state and its derivative at a time in or near the step. */
    void evaluate(double time, double[] state, double[] rate);

    /** Writes the stored form: a tag for the kind, then numbers and arrays of numbers, and no class of ours. */
    void write(ObjectOutput out) throws IOException;
}
