package org.koopman.ask.internal.ensemble;

import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.NestedNodes;
import org.koopman.ask.internal.spectral.StandardNormal;

/** Inputs that are uniform in a box. The axes are the inputs of nonzero width, and their values the coordinates. */
public final class UniformInputs extends Inputs {
    private final double[] lower;
    private final double[] upper;

    /** Copies the corners. */
    public UniformInputs(double[] lower, double[] upper) {
        super(lower.length, IntStream.range(0, lower.length).filter(i -> upper[i] / 2 > lower[i] / 2).toArray());
        this.lower = lower.clone();
        this.upper = upper.clone();
    }

    static UniformInputs read(ObjectInput in) throws IOException, ClassNotFoundException {
        double[] lower = StoredFormat.vector(in, -1);
        double[] upper = StoredFormat.vector(in, lower.length);
        StoredFormat.check(lower.length > 0 && IntStream.range(0, lower.length).allMatch(i -> lower[i] <= upper[i]),
                "region");
        return new UniformInputs(lower, upper);
    }

    @Override
    void write(ObjectOutput out) throws IOException {
        out.writeObject(lower);
        out.writeObject(upper);
    }

    @Override
    Cell whole() {
        return new Cell(Cuboid.between(Arrays.stream(axes).mapToDouble(i -> lower[i]).toArray(),
                Arrays.stream(axes).mapToDouble(i -> upper[i]).toArray()),
                NestedNodes.UNIFORM.repeated(axes.length), 1);
    }

    @Override
    double middle(Cell cell, int axis) {
        return cell.box.center[axis];
    }

    /** A box is only ever cut in the middle, so that the halves share nodes with it. */
    @Override
    Cell[] split(Cell cell, int axis, double place) {
        return new Cell[] {new Cell(cell.box.half(axis, -1), cell.nodes, cell.share / 2),
            new Cell(cell.box.half(axis, 1), cell.nodes, cell.share / 2)};
    }

    @Override
    double probability(int axis, double from, double to) {
        return (to / 2 - from / 2) / (upper[axes[axis]] / 2 - lower[axes[axis]] / 2);
    }

    @Override
    NestedNodes nodes(double center, double radius) {
        return NestedNodes.UNIFORM;
    }

    @Override
    void fromStandard(double[] point) {
        for (int k = 0; k < axes.length; k++) {
            double share = StandardNormal.below(point[k]);
            point[k] = (1 - share) * lower[axes[k]] + share * upper[axes[k]];
        }
    }

    /** Rounding must not carry them out of the box, where a program may be undefined. */
    @Override
    double[] at(double[] coordinates) {
        double[] inputs = lower.clone();
        for (int k = 0; k < axes.length; k++) {
            inputs[axes[k]] = Math.max(lower[axes[k]], Math.min(upper[axes[k]], coordinates[k]));
        }
        return inputs;
    }

    @Override
    void locate(double[] inputs, double[] coordinates) {
        Require.inside(inputs, lower, upper);
        for (int k = 0; k < axes.length; k++) {
            coordinates[k] = inputs[axes[k]];
        }
    }

    @Override
    double[] direction(int input) {
        return Arrays.binarySearch(axes, input) < 0 ? null
                : Arrays.stream(axes).mapToDouble(i -> i == input ? 1 : 0).toArray();
    }

    @Override
    boolean areIndependent() {
        return true;
    }
}
