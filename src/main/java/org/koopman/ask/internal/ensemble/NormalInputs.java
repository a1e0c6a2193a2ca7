package org.koopman.ask.internal.ensemble;

import static org.koopman.ask.internal.linear.Scalars.square;

import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.Arrays;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.NestedNodes;
import org.koopman.ask.internal.spectral.StandardNormal;

/**
 * Inputs that are jointly normal: the mean plus a Cholesky factor of the covariance times standard normal coordinates.
 * The axes are the pivots of that factor, so a covariance that is singular has fewer.
 */
public final class NormalInputs extends Inputs {
    /** A coordinate past this has a chance of one in 10^15, and the polynomial says little of it. */
    static final double FARTHEST = 8;

    /** Rounding may spoil the symmetry of a correlation, make it indefinite, or stand for a zero, by this much. */
    private static final double ROUNDING = 1e-9;
    /** An input counts as fixed by others if they leave this share of its variance. */
    private static final double EXPLAINED = 1e-13;
    /** It may then stray from their value by this share of its deviation. */
    private static final double STRAY = 1e-4;

    private final double[] mean;
    /** One row for each input. That of axis k is zero past column k. */
    private final double[][] factor;

    private NormalInputs(double[] mean, int[] axes, double[][] factor) {
        super(mean.length, axes);
        this.mean = mean;
        this.factor = factor;
    }

    /** Checks the moments, and factors the covariance. */
    public static NormalInputs of(double[] mean, double[][] covariance) {
        int n = Require.present("the mean", mean).length;
        Require.that(n > 0, "the dimension", "positive", n);
        Require.atMost("the number of equations or inputs", n, MAX_DIMENSION);
        Require.length(Require.present("the covariance", covariance).length, n);
        for (int i = 0; i < n; i++) {
            Require.finite("a mean", mean[i]);
            Require.length(Require.present("a row of the covariance", covariance[i]).length, n);
            Require.that(covariance[i][i] >= 0 && covariance[i][i] <= Double.MAX_VALUE, "variance " + i,
                    "finite and at least 0", covariance[i][i]);
        }
        requireEach(covariance, "symmetric", (i, j) -> covariance[i][j] - covariance[j][i]);
        NormalInputs inputs = factor(mean.clone(), covariance);
        double[][] rows = inputs.factor;
        requireEach(covariance, "positive semidefinite",
                (i, j) -> covariance[i][j] - Vectors.dot(rows[i], rows[j], 0, rows[i].length));
        return inputs;
    }

    private static void requireEach(double[][] covariance, String rule, ToDoubleBiFunction<Integer, Integer> defect) {
        for (int i = 0; i < covariance.length; i++) {
            for (int j = 0; j <= i; j++) {
                double slack = ROUNDING * Math.sqrt(covariance[i][i]) * Math.sqrt(covariance[j][j]);
                if (!(Math.abs(defect.applyAsDouble(i, j)) <= slack)) {
                    throw Exceptions.of(Message.BAD_COVARIANCE.badInput(rule, i, j));
                }
            }
        }
    }

    /** Each pivot is the input with the largest share of its variance left, so units play no part. */
    private static NormalInputs factor(double[] mean, double[][] covariance) {
        int n = mean.length;
        double[][] rows = Vectors.matrix(n, Math.min(n, MAX_AXES));
        double[] left = IntStream.range(0, n).mapToDouble(i -> covariance[i][i] > 0 ? 1 : 0).toArray();
        int[] axes = {};
        for (int pivot = largest(left); left[pivot] > EXPLAINED * n; pivot = largest(left)) {
            int k = axes.length;
            Require.atMost("the number of uncertain axes", k + 1, MAX_AXES);
            axes = Arrays.copyOf(axes, k + 1);
            axes[k] = pivot;
            rows[pivot][k] = Math.sqrt(left[pivot] * covariance[pivot][pivot]);
            left[pivot] = Double.NaN;
            for (int i = 0; i < n; i++) {
                if (covariance[i][i] > 0 && !Double.isNaN(left[i])) {
                    rows[i][k] = (covariance[i][pivot] - Vectors.dot(rows[i], rows[pivot], 0, k)) / rows[pivot][k];
                    left[i] -= square(rows[i][k]) / covariance[i][i];
                }
            }
        }
        for (int i = 0; i < n; i++) {
            rows[i] = Arrays.copyOf(rows[i], axes.length);
        }
        return new NormalInputs(mean, axes, rows);
    }

    /** A NaN marks an input that has been a pivot. */
    private static int largest(double[] shares) {
        int largest = 0;
        for (int i = 1; i < shares.length; i++) {
            largest = shares[i] > shares[largest] || Double.isNaN(shares[largest]) ? i : largest;
        }
        return largest;
    }

    static NormalInputs read(ObjectInput in) throws IOException, ClassNotFoundException {
        double[] mean = StoredFormat.vector(in, -1);
        int[] axes = (int[]) in.readObject();
        double[][] factor = StoredFormat.matrix(in, mean.length, axes.length);
        StoredFormat.check(mean.length > 0 && IntStream.range(0, axes.length).allMatch(k -> factor[axes[k]][k] > 0),
                "covariance");
        return new NormalInputs(mean, axes, factor);
    }

    @Override
    void write(ObjectOutput out) throws IOException {
        out.writeObject(mean);
        out.writeObject(axes);
        out.writeObject(factor);
    }

    @Override
    Cell whole() {
        return new Cell(new Cuboid(new double[axes.length], Arrays.stream(axes).mapToDouble(i -> 1).toArray()),
                NestedNodes.NORMAL.repeated(axes.length), 1);
    }

    /** The median of a density twice as wide. That of the density itself would take many cuts to reach a tail. */
    @Override
    double middle(Cell cell, int axis) {
        return 2 * StandardNormal.within(cell.lower(axis) / 2, cell.upper(axis) / 2, 0);
    }

    @Override
    Cell[] split(Cell cell, int axis, double place) {
        return new Cell[] {part(cell, axis, cell.lower(axis), place), part(cell, axis, place, cell.upper(axis))};
    }

    private Cell part(Cell cell, int axis, double lower, double upper) {
        double radius = (upper - lower) / 2;
        double share = Math.min(1,
                probability(axis, lower, upper) / probability(axis, cell.lower(axis), cell.upper(axis)));
        return cell.narrowed(axis, lower + radius, radius, nodes(lower + radius, radius), cell.share * share);
    }

    @Override
    double probability(int axis, double lower, double upper) {
        return StandardNormal.between(lower, upper);
    }

    @Override
    NestedNodes nodes(double center, double radius) {
        return new TruncatedNormal(center, radius).nodes();
    }

    @Override
    void fromStandard(double[] point) {
        for (int k = 0; k < point.length; k++) {
            point[k] = Math.max(-FARTHEST, Math.min(FARTHEST, point[k]));
        }
    }

    @Override
    double[] at(double[] coordinates) {
        return IntStream.range(0, dimension)
                .mapToDouble(i -> mean[i] + Vectors.dot(factor[i], coordinates, 0, axes.length)).toArray();
    }

    @Override
    void locate(double[] inputs, double[] coordinates) {
        Require.length(Require.present("the inputs", inputs).length, dimension);
        int stray = solve(inputs, mean, coordinates);
        for (int k = 0; k < axes.length; k++) {
            stray = Math.abs(coordinates[k]) <= FARTHEST || stray >= 0 ? stray : axes[k];
        }
        if (stray >= 0) {
            throw Exceptions.of(Message.IMPROBABLE.badInput(stray, inputs[stray]));
        }
    }

    /** Writes the coordinates of an offset, and returns an input whose offset they cannot give, or -1. */
    private int solve(double[] inputs, double[] origin, double[] coordinates) {
        for (int k = 0; k < axes.length; k++) {
            double[] row = factor[axes[k]];
            coordinates[k] = (inputs[axes[k]] - origin[axes[k]] - Vectors.dot(row, coordinates, 0, k)) / row[k];
        }
        for (int i = 0; axes.length < dimension && i < dimension; i++) {
            double off = inputs[i] - origin[i] - Vectors.dot(factor[i], coordinates, 0, axes.length);
            if (!(Math.abs(off) <= STRAY * Vectors.normMax(factor[i]) + Tolerance.ROUND_OFF * Math.abs(origin[i]))) {
                return i;
            }
        }
        return -1;
    }

    @Override
    double[] direction(int input) {
        double deviation = Vectors.normMax(factor[input]);
        double[] offset = new double[dimension];
        double[] coordinates = new double[axes.length];
        offset[input] = deviation;
        return deviation == 0 || solve(offset, new double[dimension], coordinates) >= 0 ? null
                : Arrays.stream(coordinates).map(z -> z / deviation).toArray();
    }

    @Override
    boolean areIndependent() {
        return IntStream.range(0, dimension).allMatch(i -> IntStream.range(0, axes.length)
                .allMatch(k -> axes[k] == i || Math.abs(factor[i][k]) <= ROUNDING * Vectors.normMax(factor[i])));
    }
}
