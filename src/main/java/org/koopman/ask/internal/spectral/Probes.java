package org.koopman.ask.internal.spectral;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.koopman.ask.internal.linear.Vectors;

/** The points off the grid at which a fit is tested, and what it lacks there. */
public final class Probes {
    /** In many dimensions no scattered point comes near the center, so from three on so many are put there. */
    private static final int INNER = 8;
    /** They lie within this share of the cube. */
    private static final double INNER_SHARE = 0.45;
    /** A floor or a cap acts where an output is extreme. The two such corners are tested for up to so many outputs. */
    private static final int CORNERED = 3;
    /** Errors are largest in the corners, so one there counts for this share. */
    private static final double CORNER_SHARE = 1 / 3.0;

    final NestedNodes nodes;
    final int dimension;

    private final List<double[]> points;
    private final int scattered;
    private final boolean corners;
    /** What the first so many terms lack at each point, or null before the points have been sampled. */
    private double[][] shortfall;
    private int terms;

    private Probes(NestedNodes nodes, int dimension, double[][] points, boolean corners) {
        this.nodes = nodes;
        this.dimension = dimension;
        this.points = new ArrayList<>(Arrays.asList(points));
        this.corners = corners;
        scattered = points.length;
    }

    /** A few points of the cube, for a fit that is checked again wherever it is used. */
    public static Probes few(int count, int dimension) {
        return new Probes(NestedNodes.UNIFORM, dimension, Scatter.points(count, dimension), false);
    }

    /** So many points of the cube, and more near its center and in its corners. */
    public static Probes ofCube(int count, int dimension) {
        int inner = dimension > 2 ? INNER : 0;
        double[][] points = Scatter.points(count + inner, dimension);
        for (int k = 1; k <= inner; k++) {
            double share = INNER_SHARE * Math.sqrt((double) k / inner);
            points[count + k - 1] = Arrays.stream(points[count + k - 1]).map(x -> share * x).toArray();
        }
        return new Probes(NestedNodes.UNIFORM, dimension, points, dimension > 1);
    }

    /** So many points from the standard normal density, the same each time. */
    public static Probes normal(int count, int dimension) {
        Random random = new Random(0);
        double[][] points = Vectors.matrix(count, dimension);
        for (double[] point : points) {
            Arrays.setAll(point, axis -> random.nextGaussian());
        }
        return new Probes(NestedNodes.NORMAL, dimension, points, false);
    }

    /** The most points that will be sampled, for so many outputs. */
    public int most(int outputs) {
        return scattered + (corners ? 2 * Math.min(CORNERED, outputs) : 0);
    }

    boolean areSampled() {
        return shortfall != null;
    }

    /** Samples the points once each axis has its first terms. Returns the values, or null if one has none. */
    double[][] sample(AdaptiveFit.Target target, Interpolant interpolant, int outputs) {
        for (int k = 0; corners && k < Math.min(CORNERED, outputs); k++) {
            int output = outputs <= CORNERED ? k : k * (outputs - 1) / (CORNERED - 1);
            for (int side = -1; side <= 1; side += 2) {
                double[] corner = new double[dimension];
                for (int axis = 0; axis < dimension; axis++) {
                    corner[axis] = interpolant.slope(output, axis) < 0 ? -side : side;
                }
                if (points.stream().noneMatch(point -> Arrays.equals(point, corner))) {
                    points.add(corner);
                }
            }
        }
        shortfall = Vectors.matrix(points.size(), outputs);
        return target.probe(points.toArray(new double[0][]), shortfall) ? shortfall : null;
    }

    /** Writes each output's error: the largest, or the root mean square for the normal density. */
    void measure(Interpolant interpolant, double[] error) {
        Arrays.fill(error, 0);
        for (int k = 0; k < shortfall.length; k++) {
            interpolant.subtract(points.get(k), terms, shortfall[k]);
            for (int i = 0; i < error.length; i++) {
                error[i] = nodes == NestedNodes.NORMAL ? Math.hypot(error[i], shortfall[k][i] / Math.sqrt(scattered))
                        : Math.max(error[i], Math.abs(shortfall[k][i]) * (k < scattered ? 1 : CORNER_SHARE));
            }
        }
        terms = interpolant.terms();
    }
}
