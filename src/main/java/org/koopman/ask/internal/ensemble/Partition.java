package org.koopman.ask.internal.ensemble;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.koopman.ask.internal.StoredFormat;

/** The inputs of a flow map, and the pieces into which their region is cut. Immutable. */
public final class Partition {
    final Inputs inputs;
    final Piece[] pieces;
    /** The runs of the build, and the estimated error of each output. The latter is null in formats 1 and 2. */
    final int runs;
    final double[] errors;
    /** For each output, the deviation that may be only the error of the runs. Zero before format 4. */
    final double[] noise;

    /** The tree of cuts: each one's input and coordinate, and what lies below and above it. Piece p is written ~p. */
    private final int[][] cuts;
    private final double[] places;
    /** For each cut, the axis of its input. */
    private final int[] axes;

    Partition(Inputs inputs, Piece[] pieces, int[][] cuts, double[] places, int runs, double[] errors,
              double[] noise) {
        this.inputs = inputs;
        this.pieces = pieces;
        this.cuts = cuts;
        this.places = places;
        this.runs = runs;
        this.errors = errors;
        this.noise = noise;
        axes = Arrays.stream(cuts).mapToInt(cut -> axisOf(inputs, cut[0])).toArray();
    }

    private static int axisOf(Inputs inputs, int input) {
        return IntStream.range(0, inputs.axes.length).filter(k -> inputs.axes[k] == input).findFirst().orElse(-1);
    }

    /** Reads what {@link #write} wrote. Before format 3 inputs were uniform, and runs and errors were not kept. */
    static Partition read(ObjectInput in, int format) throws IOException, ClassNotFoundException {
        boolean normal = format >= 3 && in.readBoolean();
        Inputs inputs = normal ? NormalInputs.read(in) : UniformInputs.read(in);
        int[][] cuts = (int[][]) in.readObject();
        double[] places = StoredFormat.vector(in, cuts.length);
        checkTree(cuts, inputs);
        Piece[] pieces = new Piece[places.length + 1];
        for (int p = 0; p < pieces.length; p++) {
            pieces[p] = Piece.read(in, format, inputs, p == 0 ? -1 : pieces[0].flow.coefficients.length);
        }
        int outputs = pieces[0].flow.coefficients.length;
        int runs = format >= 3 ? in.readInt() : 0;
        double[] errors = format >= 3 && in.readBoolean() ? StoredFormat.vector(in, outputs) : null;
        double[] noise = format >= 4 ? StoredFormat.vector(in, outputs) : new double[outputs];
        return new Partition(inputs, pieces, cuts, places, runs, errors, noise);
    }

    /** Each cut leads to later cuts or to pieces, and to none that another leads to, so every search ends. */
    private static void checkTree(int[][] cuts, Inputs inputs) throws InvalidObjectException {
        boolean[] reached = new boolean[2 * cuts.length + 1];
        for (int c = 0; c < cuts.length; c++) {
            StoredFormat.check(cuts[c].length == 3 && axisOf(inputs, cuts[c][0]) >= 0, "cut");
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
            piece.write(out, inputs);
        }
        out.writeInt(runs);
        out.writeBoolean(errors != null);
        if (errors != null) {
            out.writeObject(errors);
        }
        out.writeObject(noise);
    }

    /** The number of outputs, at all times together. */
    int outputs() {
        return pieces[0].flow.coefficients.length;
    }

    /** Returns the number of the piece that holds some coordinates, and turns them into its unit coordinates. */
    int locate(double[] point) {
        int node = cuts.length == 0 ? ~0 : 0;
        while (node >= 0) {
            node = cuts[node][point[axes[node]] <= places[node] ? 1 : 2];
        }
        pieces[~node].cell.box.toUnit(point, point);
        return ~node;
    }
}
