package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** The points off the grid at which a fit is tested, and what it lacks there. */
public abstract class Probes {
    /** In many dimensions no scattered point comes near the center, so from three on so many are put there. */
    private static final int INNER = 8;
    /** They lie within this share of the cube. */
    private static final double INNER_SHARE = 0.45;

    /** The nodes of each variable. */
    final NestedNodes[] nodes;
    final int dimension;

    Probes(NestedNodes[] nodes) {
        this.nodes = nodes;
        dimension = nodes.length;
    }

    /** A few points of the cube, for a fit that is checked again wherever it is used. */
    public static Probes few(int count, int dimension) {
        return new CubeProbes(dimension, Scatter.points(count, dimension), false);
    }

    /** So many points of the cube, and more near its center and in its corners. */
    public static Probes ofCube(int count, int dimension) {
        int inner = dimension > 2 ? INNER : 0;
        double[][] points = Scatter.points(count + inner, dimension);
        for (int k = 1; k <= inner; k++) {
            double share = INNER_SHARE * Math.sqrt((double) k / inner);
            points[count + k - 1] = Arrays.stream(points[count + k - 1]).map(x -> share * x).toArray();
        }
        return new CubeProbes(dimension, points, dimension > 1);
    }

    /** The most points that will be sampled, for so many outputs, unless the tests are extended. */
    public abstract int most(int outputs);

    abstract boolean areSampled();

    /** Samples the points once each axis has its first terms, and records the sizes. Tells whether all have values. */
    abstract boolean sample(AdaptiveFit.Target target, Interpolant interpolant, Magnitudes magnitudes);

    /** Writes each output's error. */
    abstract void measure(Interpolant interpolant, double[] error);

    /** Samples more points if the latest measurement leaves doubt, and tells whether it has. */
    boolean extend(AdaptiveFit.Target target, Interpolant interpolant, Magnitudes magnitudes,
                   IntToDoubleFunction allowed) {
        return false;
    }

    /** The worst axis, if the latest errors on the axes alone are more than is allowed, or else -1. */
    int failingAxis(IntToDoubleFunction allowed) {
        return -1;
    }
}
