package org.koopman.ask.internal.ensemble;

import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/** A part of the region, along its uncertain axes only, and the flow from it as one polynomial. Immutable. */
final class Piece {
    final Cuboid box;
    /** Its outputs are the states at all times, one after the other. */
    final SparsePolynomial flow;
    /** The share of the region's volume. */
    final double share;

    Piece(Cuboid box, SparsePolynomial flow, double share) {
        this.box = box;
        this.flow = flow;
        this.share = share;
    }

    static Piece read(ObjectInput in) throws IOException, ClassNotFoundException {
        Cuboid box = new Cuboid((double[]) in.readObject(), (double[]) in.readObject());
        return new Piece(box, new SparsePolynomial(box.center.length, (int[]) in.readObject(), (int[]) in.readObject(),
                (int[]) in.readObject(), (double[][]) in.readObject()), in.readDouble());
    }

    void write(ObjectOutput out) throws IOException {
        for (Object array : new Object[] {box.center, box.radius, flow.parent, flow.axis, flow.degree,
            flow.coefficients}) {
            out.writeObject(array);
        }
        out.writeDouble(share);
    }
}
