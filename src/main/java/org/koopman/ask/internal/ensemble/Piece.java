package org.koopman.ask.internal.ensemble;

import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.Arrays;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/** A part of the region, along its uncertain axes only, and the flow from it as one polynomial. Immutable. */
final class Piece {
    final Cuboid box;
    /** Its outputs are a program's, or the states at all times, one after the other. */
    final SparsePolynomial flow;
    /** The share of the region's volume. */
    final double share;

    Piece(Cuboid box, SparsePolynomial flow, double share) {
        this.box = box;
        this.flow = flow;
        this.share = share;
    }

    /** Reads a piece with so many outputs. A negative number is left open. */
    static Piece read(ObjectInput in, Inputs inputs, int outputs) throws IOException, ClassNotFoundException {
        int axes = inputs.axes.length;
        Cuboid box = new Cuboid(StoredFormat.vector(in, axes), StoredFormat.vector(in, axes));
        SparsePolynomial flow = new SparsePolynomial(inputs.nodes(), axes, (int[]) in.readObject(),
                (int[]) in.readObject(), (int[]) in.readObject(), StoredFormat.matrix(in, outputs, -1));
        double share = in.readDouble();
        StoredFormat.check(flow.isWellFormed(), "polynomial");
        StoredFormat.check(share >= 0 && share <= 1 && Arrays.stream(box.radius).allMatch(r -> r > 0), "piece");
        return new Piece(box, flow, share);
    }

    void write(ObjectOutput out) throws IOException {
        for (Object array : new Object[] {box.center, box.radius, flow.parent, flow.axis, flow.degree,
            flow.coefficients}) {
            out.writeObject(array);
        }
        out.writeDouble(share);
    }
}
