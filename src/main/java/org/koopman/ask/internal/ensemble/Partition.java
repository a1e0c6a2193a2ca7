package org.koopman.ask.internal.ensemble;

import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.stream.IntStream;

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
        double[] lower = (double[]) in.readObject();
        double[] upper = (double[]) in.readObject();
        int[][] cuts = (int[][]) in.readObject();
        double[] places = (double[]) in.readObject();
        Piece[] pieces = new Piece[places.length + 1];
        for (int p = 0; p < pieces.length; p++) {
            pieces[p] = Piece.read(in);
        }
        return new Partition(lower, upper, pieces, cuts, places);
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
