package org.koopman.ask.internal.ensemble;

import static org.koopman.ask.internal.linear.Scalars.square;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.ObjIntConsumer;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Scatter;
import org.koopman.ask.internal.spectral.StandardNormal;

/**
 * The distribution of one output of a map, from its polynomials at a fixed, weighted set of quasi-random members. The
 * inputs are written as functions of standard normal variables, which are turned so that the first lies along the
 * output's linear trend. That one is stratified, and spread wider than its density to reach the tails. A quarter
 * of the members spread wider in all other variables too, and a quarter crowd the mean, for tails that the trend does
 * not lead to.
 */
final class Distribution {
    /** The members that give the distribution, and those that find the trend. */
    private static final int MEMBERS = 1 << 17;
    private static final int PILOT = 1 << 12;
    /** The standard deviation of the members along the trend. At 2, a tail of one in a million has 850. */
    private static final double SPREAD = 2;
    /** With one axis, the wide members spread 1 + this many times as far as the density. */
    private static final double RADIAL = 1.5;
    /** Too few members lie in a smaller tail, unless the trend leads to it. */
    private static final double RAREST = 1e-6;

    private final Partition partition;
    private final int output;
    private final int axes;
    private final double[] advances;
    /** The standard deviations of each kind of member, along the trend and across it, and their product. */
    private final double[][] spreads;
    /** The members' outputs in increasing order, and the weight of those from each place on. */
    private final double[] values;
    private final double[] above = new double[MEMBERS + 1];

    Distribution(Partition partition, int output) {
        this.partition = partition;
        this.output = output;
        axes = partition.inputs.axes.length;
        advances = Scatter.advances(axes);
        // The distance from the mean varies by a share of 1 / sqrt(axes), so the spreads change by as much.
        double wide = 1 + RADIAL / Math.sqrt(Math.max(1, axes));
        spreads = new double[][] {spread(SPREAD, 1), spread(SPREAD, wide), spread(SPREAD, 1),
            spread(1 / wide, 1 / wide)};
        double[] mirror = mirror(trend());
        double[] weights = new double[MEMBERS];
        double[] found = evaluate(MEMBERS, (point, member) -> {
            standardPoint(member, MEMBERS, point);
            for (int k = 0; k < axes; k++) {
                point[k] *= spreads[member % spreads.length][Math.min(k, 1)];
            }
            weights[member] = axes == 0 ? 1 : weight(point);
            Vectors.addScaled(-2 * Vectors.dot(mirror, point, 0, axes), mirror, point, 0, axes);
        });
        values = found.clone();
        Arrays.sort(values);
        for (int member = 0; member < MEMBERS; member++) {
            // Equal values all find the same place.
            above[Arrays.binarySearch(values, found[member])] += weights[member];
        }
        for (int k = MEMBERS - 1; k >= 0; k--) {
            above[k] += above[k + 1];
        }
    }

    /** Refuses the probability of a quantile that the members cannot find. */
    static void requireProbability(double probability) {
        Require.that(probability >= RAREST && probability <= 1 - RAREST, "the probability of a quantile",
                "from 0.000001 to 0.999999", probability);
    }

    private double[] spread(double along, double across) {
        return new double[] {along, across, along * StrictMath.pow(across, axes - 1)};
    }

    /** The standard normal density at a point, over the sum of the densities of all kinds of member. */
    private double weight(double[] point) {
        double along = point[0] * point[0];
        double across = Vectors.dot(point, point, 1, axes);
        double sum = 0;
        for (double[] spread : spreads) {
            sum += StrictMath.exp((along - along / square(spread[0]) + across - across / square(spread[1])) / 2)
                    / spread[2];
        }
        return 1 / sum;
    }

    /** One of so many evenly spread points of the standard normal density. */
    private void standardPoint(int member, int count, double[] point) {
        for (int k = 0; k < axes; k++) {
            double turns = k == 0 ? (member + 0.5) / count : (member + 0.5) * advances[k - 1];
            point[k] = StandardNormal.quantile(turns - Math.floor(turns));
        }
    }

    /** The output at so many members, whose standard normal values a source writes. */
    private double[] evaluate(int count, ObjIntConsumer<double[]> source) {
        double[][] results = new Lanes(partition, output, 1).map(count, (point, member) -> {
            source.accept(point, member);
            partition.inputs.fromStandard(point);
        });
        return Arrays.stream(results).mapToDouble(result -> result[0]).toArray();
    }

    /** The output's correlation with each standard normal variable. */
    private double[] trend() {
        double[][] points = Vectors.matrix(PILOT, axes);
        double[] found = evaluate(PILOT, (point, member) -> {
            standardPoint(member, PILOT, points[member]);
            System.arraycopy(points[member], 0, point, 0, axes);
        });
        double mean = Arrays.stream(found).map(value -> value / PILOT).sum();
        double deviation = Arrays.stream(found).map(value -> value - mean).reduce(0, Math::hypot) / Math.sqrt(PILOT);
        double[] trend = new double[axes];
        for (int member = 0; deviation > 0 && member < PILOT; member++) {
            Vectors.addScaled((found[member] - mean) / deviation / PILOT, points[member], trend, 0, axes);
        }
        return trend;
    }

    /** The unit normal of Householder's reflection that takes the first axis to the line of a vector, or zero. */
    private static double[] mirror(double[] vector) {
        double[] normal = vector.clone();
        if (normal.length > 0) {
            normal[0] += Math.copySign(Math.sqrt(Vectors.dot(vector, vector, 0, vector.length)), vector[0]);
        }
        double length = Math.sqrt(Vectors.dot(normal, normal, 0, normal.length));
        return Arrays.stream(normal).map(x -> length > 0 ? x / length : 0).toArray();
    }

    /** For each level, the probability that the output is larger. */
    double[] exceedances(double[] levels) {
        return Arrays.stream(levels).map(level -> above[firstWhere(k -> values[k] > level)] / above[0]).toArray();
    }

    /** The first place among the sorted members from which on a condition holds, or their number. */
    private static int firstWhere(IntPredicate holds) {
        int first = MEMBERS;
        for (int stride = MEMBERS; stride > 0; stride /= 2) {
            first -= first >= stride && holds.test(first - stride) ? stride : 0;
        }
        return first;
    }

    /** For each probability, the least value that the output stays at or below with that probability. */
    double[] quantiles(double[] probabilities) {
        return Arrays.stream(probabilities).map(p -> values[firstWhere(k -> above[k + 1] <= (1 - p) * above[0])])
                .toArray();
    }
}
