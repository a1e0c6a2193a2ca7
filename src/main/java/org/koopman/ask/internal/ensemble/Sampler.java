package org.koopman.ask.internal.ensemble;

import org.koopman.ask.internal.spectral.Cuboid;

/** Runs a {@link Subject} at points of one piece of the region, within the budget, and reports on the progress. */
public final class Sampler {
    /** The most coefficients of a map, and entries of a matrix that it returns: 128 MB. */
    static final int MAX_NUMBERS = 1 << 24;

    /** The axes of nonzero width. Points have a coordinate in [-1, 1] for each. */
    final int[] axes;
    /** The piece that the points stand for, and the share of the region that is done. */
    Cuboid box;
    double resolved;

    private final Subject subject;
    private final Request request;
    private int budget;
    private int runs;

    Sampler(Subject subject, Request request) {
        this.subject = subject;
        this.request = request;
        axes = Partition.uncertainAxes(request.lower, request.upper);
        budget = request.budget;
    }

    /** The most runs of the whole build. */
    int budget() {
        return budget;
    }

    /** The inputs at a point. Rounding must not carry them out of the region, where the subject may be undefined. */
    double[] inputsAt(double[] point) {
        double[] inputs = request.lower.clone();
        for (int k = 0; k < axes.length; k++) {
            double value = box.fromUnit(k, point[k]);
            inputs[axes[k]] = Math.max(request.lower[axes[k]], Math.min(request.upper[axes[k]], value));
        }
        return inputs;
    }

    /** The outputs at the center of the piece. */
    double[] atCenter(boolean test) {
        double[][] values = new double[1][];
        run(new double[1][axes.length], values, 0, test);
        budget = Math.min(budget, MAX_NUMBERS / values[0].length);
        return values[0];
    }

    /** Sets the outputs at the points from the first on. */
    void run(double[][] points, double[][] values, int first, boolean test) {
        if (points.length - first > budget - runs) {
            throw subject.refusal("with " + budget + " trajectories");
        }
        new Round(request.executor, points.length - first,
                k -> values[first + k] = subject.run(inputsAt(points[first + k]), test)).run(() -> report(++runs));
    }

    /** Records that a share of the region is done. */
    void resolve(double share) {
        resolved += share;
        report(runs);
    }

    private void report(int count) {
        request.progress.report(resolved, count);
    }
}
