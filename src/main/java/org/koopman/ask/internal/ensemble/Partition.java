package org.koopman.ask.internal.ensemble;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.spectral.Cuboid;

/** The inputs of a flow map, and the pieces into which their region is halved. Immutable. */
public final class Partition {
    final Inputs inputs;
    final Cuboid whole;
    final Piece[] pieces;
    /** The runs of the build, and the estimated error of each output. The latter is null in formats 1 and 2. */
    final int runs;
    final double[] errors;

    /** The tree of cuts: for each, its input, its place, and what lies below and above it. Piece p is written ~p. */
    private final int[][] cuts;
    private final double[] places;

    Partition(Inputs inputs, Piece[] pieces, int[][] cuts, double[] places, int runs, double[] errors) {
        this.inputs = inputs;
        this.pieces = pieces;
        this.cuts = cuts;
        this.places = places;
        this.runs = runs;
        this.errors = errors;
        whole = inputs.whole();
    }

    /** Reads what {@link #write} wrote. Before format 3 inputs were uniform, and runs and errors were not kept. */
    static Partition read(ObjectInput in, int format) throws IOException, ClassNotFoundException {
        boolean normal = format >= 3 && in.readBoolean();
        Inputs inputs = normal ? NormalInputs.read(in) : UniformInputs.read(in);
        int[][] cuts = (int[][]) in.readObject();
        double[] places = StoredFormat.vector(in, cuts.length);
        checkTree(cuts, normal ? 0 : inputs.dimension);
        Piece[] pieces = new Piece[places.length + 1];
        for (int p = 0; p < pieces.length; p++) {
            pieces[p] = Piece.read(in, inputs, p == 0 ? -1 : pieces[0].flow.coefficients.length);
        }
        int runs = format >= 3 ? in.readInt() : 0;
        double[] errors = format >= 3 && in.readBoolean() ? StoredFormat.vector(in, pieces[0].flow.coefficients.length)
                : null;
        return new Partition(inputs, pieces, cuts, places, runs, errors);
    }

    /** Each cut leads to later cuts or to pieces, and to none that another leads to, so every search ends. */
    private static void checkTree(int[][] cuts, int dimension) throws InvalidObjectException {
        boolean[] reached = new boolean[2 * cuts.length + 1];
        for (int c = 0; c < cuts.length; c++) {
            StoredFormat.check(cuts[c].length == 3 && cuts[c][0] >= 0 && cuts[c][0] < dimension, "cut");
            for (int child : new int[] {cuts[c][1], cuts[c][2]}) {
                boolean exists = child < 0 ? ~child <= cuts.length : child > c && child < cuts.length;
                StoredFormat.check(exists && !reached[child + cuts.length + 1], "tree of cuts");
                reached[child + cuts.length + 1] = true;
            }
        }
    }

    /** Writes the stored form, which is numbers and arrays of numbers. */
    void write(ObjectOutput out) throws IOException {
        out.writeBoolean(inputs instanceof NormalInputs);
        inputs.write(out);
        out.writeObject(cuts);
        out.writeObject(places);
        for (Piece piece : pieces) {
            piece.write(out);
        }
        out.writeInt(runs);
        out.writeBoolean(errors != null);
        if (errors != null) {
            out.writeObject(errors);
        }
    }

    /** The number of outputs, at all times together. */
    int outputs() {
        return pieces[0].flow.coefficients.length;
    }

    /** Returns the number of the piece that holds some inputs, and writes the point that they are in it. */
    int locate(double[] state, double[] point) {
        inputs.locate(state, point);
        int node = cuts.length == 0 ? ~0 : 0;
        while (node >= 0) {
            node = cuts[node][state[cuts[node][0]] <= places[node] ? 1 : 2];
        }
        pieces[~node].box.toUnit(point, point);
        return ~node;
    }
}
