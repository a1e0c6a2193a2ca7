package org.koopman.ask.internal.ensemble;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.stream.IntStream;
import org.koopman.ask.internal.StoredFormat;

/** The region of a flow map, halved again and again into pieces. Immutable; nobody writes to the arrays. */
public final class Partition {
    /** The corners of the region. */
    public final double[] lower;
    public final double[] upper;

    /** The axes of nonzero width. */
    final int[] axes;
    final Piece[] pieces;

    /** The tree of cuts: for each, its axis, its place, and what lies below and above it. Piece p is written ~p. */
    private final int[][] cuts;
    private final double[] places;

    Partition(double[] lower, double[] upper, Piece[] pieces, int[][] cuts, double[] places) {
        this.lower = lower;
        this.upper = upper;
        this.pieces = pieces;
        this.cuts = cuts;
        this.places = places;
        axes = uncertainAxes(lower, upper);
    }

    /** The axes along which two corners differ. */
    static int[] uncertainAxes(double[] lower, double[] upper) {
        return IntStream.range(0, lower.length).filter(i -> upper[i] / 2 > lower[i] / 2).toArray();
    }

    /** Reads what {@link #write} wrote. */
    public static Partition read(ObjectInput in) throws IOException, ClassNotFoundException {
        double[] lower = StoredFormat.vector(in, -1);
        double[] upper = StoredFormat.vector(in, lower.length);
        StoredFormat.check(lower.length > 0 && IntStream.range(0, lower.length).allMatch(i -> lower[i] <= upper[i]),
                "region");
        int[][] cuts = (int[][]) in.readObject();
        double[] places = StoredFormat.vector(in, cuts.length);
        checkTree(cuts, lower.length);
        Piece[] pieces = new Piece[places.length + 1];
        int axes = uncertainAxes(lower, upper).length;
        for (int p = 0; p < pieces.length; p++) {
            pieces[p] = Piece.read(in, axes, p == 0 ? -1 : pieces[0].flow.coefficients.length);
        }
        return new Partition(lower, upper, pieces, cuts, places);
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

    /** The number of outputs, at all times together. */
    public int outputs() {
        return pieces[0].flow.coefficients.length;
    }

    /** Writes the stored form, which is numbers and arrays of numbers. */
    public void write(ObjectOutput out) throws IOException {
        for (Object array : new Object[] {lower, upper, cuts, places}) {
            out.writeObject(array);
        }
        for (Piece piece : pieces) {
            piece.write(out);
        }
    }

    /** The number of pieces. */
    public int size() {
        return pieces.length;
    }

    /** The number of the piece that holds a state of the region. */
    int locate(double[] state) {
        int node = cuts.length == 0 ? ~0 : 0;
        while (node >= 0) {
            node = cuts[node][state[cuts[node][0]] <= places[node] ? 1 : 2];
        }
        return ~node;
    }
}
