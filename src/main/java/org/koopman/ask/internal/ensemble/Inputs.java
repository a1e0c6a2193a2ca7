package org.koopman.ask.internal.ensemble;

import java.io.IOException;
import java.io.ObjectOutput;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.NestedNodes;

/** How the inputs of a flow map are distributed. Its polynomials take one coordinate for each axis. Immutable. */
public abstract class Inputs {
    /** The most inputs, and the most axes. */
    static final int MAX_DIMENSION = 4096;
    static final int MAX_AXES = 128;

    /** The number of inputs. */
    final int dimension;
    /** For each axis, the input that it belongs to. */
    final int[] axes;

    Inputs(int dimension, int[] axes) {
        this.dimension = dimension;
        this.axes = axes;
    }

    /** The nodes that suit the coordinates. */
    abstract NestedNodes nodes();

    /** The box whose unit coordinates a map in one piece takes. */
    abstract Cuboid whole();

    /** The inputs at some coordinates. */
    abstract double[] at(double[] coordinates);

    /** Writes the coordinates of some inputs, and refuses those that the map does not hold for. */
    abstract void locate(double[] inputs, double[] coordinates);

    /** How the coordinates change with one input, or null if it cannot change by itself. */
    abstract double[] direction(int input);

    /** Whether each axis moves only its own input. */
    abstract boolean areIndependent();

    abstract void write(ObjectOutput out) throws IOException;
}
