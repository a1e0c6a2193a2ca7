package org.koopman.ask.internal.ensemble;

import java.io.IOException;
import java.io.ObjectOutput;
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

    /** The cell of a map in one piece, with new arrays. */
    abstract Cell whole();

    /** The coordinate at which to cut a cell along an axis, if nothing speaks for another. */
    abstract double middle(Cell cell, int axis);

    /** The lower and the upper part of a cell that is cut at a coordinate. */
    abstract Cell[] split(Cell cell, int axis, double place);

    /** The probability that the coordinate along an axis lies in a range. */
    abstract double probability(int axis, double lower, double upper);

    /** Nodes whose orthonormal polynomials are those of the density on a range of any axis. */
    abstract NestedNodes nodes(double center, double radius);

    /** Replaces standard normal values with the coordinates at the same quantiles. */
    abstract void fromStandard(double[] point);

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
