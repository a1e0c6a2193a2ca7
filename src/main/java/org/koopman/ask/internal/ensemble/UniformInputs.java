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
    NestedNodes nodes() {
        return NestedNodes.UNIFORM;
    }

    @Override
    Cuboid whole() {
        return Cuboid.between(Arrays.stream(axes).mapToDouble(i -> lower[i]).toArray(),
                Arrays.stream(axes).mapToDouble(i -> upper[i]).toArray());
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
