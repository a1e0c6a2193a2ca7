package org.koopman.ask.internal.spectral;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.koopman.ask.internal.linear.Vectors;

/** Tests a fit on the cube [-1, 1]^d by its largest error. */
final class CubeProbes extends Probes {
    /** A floor or a cap acts where an output is extreme. The two such corners are tested for up to so many outputs. */
    private static final int CORNERED = 3;
    /** Errors are largest in the corners, so one there counts for this share. */
    private static final double CORNER_SHARE = 1 / 3.0;

    private final List<double[]> points;
    private final int scattered;
    private final boolean corners;
    /** What the first so many terms lack at each point, or null before the points have been sampled. */
    private double[][] shortfall;
    private int terms;

    CubeProbes(int dimension, double[][] points, boolean corners) {
        super(NestedNodes.UNIFORM.repeated(dimension));
        this.points = new ArrayList<>(Arrays.asList(points));
        this.corners = corners;
        scattered = points.length;
    }

    @Override
    public int most(int outputs) {
        return scattered + (corners ? 2 * Math.min(CORNERED, outputs) : 0);
    }

    @Override
    boolean areSampled() {
        return shortfall != null;
    }

    @Override
    boolean sample(AdaptiveFit.Target target, Interpolant interpolant, Magnitudes magnitudes) {
        int outputs = interpolant.outputs();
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
        if (!target.probe(points.toArray(new double[0][]), shortfall)) {
            return false;
        }
        magnitudes.observe(shortfall);
        return true;
    }

    @Override
    void measure(Interpolant interpolant, double[] error) {
        Arrays.fill(error, 0);
        for (int k = 0; k < shortfall.length; k++) {
            interpolant.subtract(points.get(k), terms, shortfall[k]);
            for (int i = 0; i < error.length; i++) {
                error[i] = Math.max(error[i], Math.abs(shortfall[k][i]) * (k < scattered ? 1 : CORNER_SHARE));
            }
        }
        terms = interpolant.terms();
    }
}
