package org.koopman.ask.internal.ensemble;

import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.NestedNodes;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/** A part of the region, along its uncertain axes only, and the flow from it as one polynomial. Immutable. */
final class Piece {
    final Cell cell;
    /** Its outputs are a program's, or the states at all times, one after the other. */
    final SparsePolynomial flow;

    Piece(Cell cell, SparsePolynomial flow) {
        this.cell = cell;
        this.flow = flow;
    }

    /** Reads a piece with so many outputs. A negative number is left open. Before format 4 no normal axis was cut. */
    static Piece read(ObjectInput in, int format, Inputs inputs, int outputs)
            throws IOException, ClassNotFoundException {
        int axes = inputs.axes.length;
        Cuboid box = new Cuboid(StoredFormat.vector(in, axes), StoredFormat.vector(in, axes));
        NestedNodes[] nodes = inputs.whole().nodes;
        for (int k = 0; format >= 4 && inputs instanceof NormalInputs && k < axes; k++) {
            if (in.readBoolean()) {
                double[] own = StoredFormat.vector(in, NestedNodes.MAX_DEGREE + 1);
                StoredFormat.check(Arrays.stream(own).filter(x -> Math.abs(x) <= 1).distinct().count() == own.length
                        && box.extent(k) < NormalInputs.FARTHEST + 1, "nodes");
                nodes[k] = new TruncatedNormal(box.center[k], box.radius[k]).with(own);
            }
        }
        SparsePolynomial flow = new SparsePolynomial(nodes, (int[]) in.readObject(), (int[]) in.readObject(),
                (int[]) in.readObject(), StoredFormat.matrix(in, outputs, -1));
        double share = in.readDouble();
        StoredFormat.check(flow.isWellFormed(), "polynomial");
        StoredFormat.check(share >= 0 && share <= 1 && Arrays.stream(box.radius).allMatch(r -> r > 0), "piece");
        return new Piece(new Cell(box, nodes, share), flow);
    }

    /** The nodes of a normal axis that has been cut are written too, since round-off could choose others. */
    void write(ObjectOutput out, Inputs inputs) throws IOException {
        out.writeObject(cell.box.center);
        out.writeObject(cell.box.radius);
        for (int k = 0; inputs instanceof NormalInputs && k < flow.dimension; k++) {
            out.writeBoolean(!cell.isUnbounded(k));
            if (!cell.isUnbounded(k)) {
                out.writeObject(IntStream.rangeClosed(0, NestedNodes.MAX_DEGREE).mapToDouble(cell.nodes[k]::node)
                        .toArray());
            }
        }
        for (Object array : new Object[] {flow.parent, flow.axis, flow.degree, flow.coefficients}) {
            out.writeObject(array);
        }
        out.writeDouble(cell.share);
    }

    /** Consecutive outputs at a point in its unit coordinates. It sums in the order of {@link Lanes}. */
    double[] valueAt(double[] point, int firstOutput, int count) {
        double[] basis = new double[flow.terms()];
        flow.basisAt(point, basis);
        double[] result = new double[count];
        for (int i = 0; i < count; i++) {
            double[] coefficients = flow.coefficients[firstOutput + i];
            double sum = 0;
            for (int m = 0; m < basis.length; m++) {
                sum += coefficients[m] * basis[m];
            }
            result[i] = sum;
        }
        return result;
    }
}
