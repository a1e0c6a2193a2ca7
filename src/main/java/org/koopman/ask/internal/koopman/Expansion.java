package org.koopman.ask.internal.koopman;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInput;
import java.io.ObjectOutput;

/** The solution over one step, as a function of time. Immutable, and independent of the neighborhood that made it. */
public interface Expansion {
    /** Writes the state and its derivative at a time in or near the step. */
    void evaluate(double time, double[] state, double[] rate);

    /** Writes only the leading components of the state, and tells whether this kind has a short way to do that. */
    default boolean evaluate(double time, double[] state) {
        return false;
    }

    /** Writes the stored form: a tag for the kind, then numbers and arrays of numbers, and no class of ours. */
    void write(ObjectOutput out) throws IOException;

    /** Reads that form, and checks it against a dimension. */
    static Expansion read(ObjectInput in, int dimension) throws IOException, ClassNotFoundException {
        int tag = in.readByte();
        switch (tag) {
            case PowerSeries.TAG:
                return PowerSeries.read(in, dimension);
            case Chain.TAG:
                return Chain.read(in, dimension);
            case ModeSum.TAG:
                return ModeSum.read(in, dimension);
            case ForcedModes.TAG:
                return ForcedModes.read(in, dimension);
            default:
                throw new InvalidObjectException("unknown kind of expansion: " + tag);
        }
    }
}
