package org.koopman.ask.internal.box;

import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/**
 * The flow map of a small cell for one step: exp(hK) applied to the state, collocated on the cell once. A step from
 * the cell then costs one polynomial.
 */
final class CellFlowMap {
    /** The most terms. With more, the series would be about as quick. */
    static final int MAX_TERMS = 160;
    /** The map's step is this share of one that the series took, so that it suits the rest of the cell too. */
    private static final double LENGTH_SHARE = 0.85;
    private static final int PROBES = 3;

    /** The degree of the series that the map stands for. */
    final int order;

    /** The signed step. */
    private final double length;
    private final double pace;
    /** The levels of the confirmed orbit at the two ends of the step. */
    private final int startLevel;
    private final int endLevel;
    private final Cuboid cell;
    private final double[] point;
    private SparsePolynomial increment;
    private double[] basis;

    /** Prepares a map like a step of the series. */
    CellFlowMap(Cuboid cell, RunState run, Step step, PatchPath checks, int order) {
        this.order = order;
        this.cell = cell;
        double taken = step.length();
        double share = taken >= run.settings().maxStep() * LENGTH_SHARE ? 1 : LENGTH_SHARE;
        // A length of few bits adds to the clock without rounding, but where it passes a power of two.
        double grain = Math.max(Math.ulp((float) taken), Math.ulp(step.end()));
        length = run.direction() * Math.floor(share * taken / grain) * grain;
        pace = run.budget().pace();
        startLevel = checks.firstLevel;
        endLevel = checks.lastLevel;
        point = new double[cell.center.length];
    }

    /** Sends the nodes of the cell along the series, and tells whether the result is resolved. */
    boolean collocate(Patch patch, RunState run) {
        ErrorBudget budget = run.budget();
        int d = point.length;
        KoopmanSeries series = new KoopmanSeries(d);
        double[] end = new double[d];
        increment = new AdaptiveFit(d, d, AdaptiveFit.MAX_DEGREE, PROBES, new AdaptiveFit.Target() {
            @Override
            public boolean sample(double[][] nodes, double[][] values) {
                for (int k = 0; k < nodes.length; k++) {
                    cell.fromUnit(nodes[k], point);
                    series.expand(patch, point, length, order, budget);
                    if (!patch.serves(point, Math.abs(length), budget) || series.validLength(1, end) < 1) {
                        return false;
                    }
                    series.generator.increment(values[k]);
                }
                return true;
            }

            @Override
            public double allowedError(int output, double smallest) {
                return KoopmanSeries.ACCURACY / 2 * budget.allowedIn(output, run.state(), cell.extent(output));
            }
        }).run(MAX_TERMS);
        basis = increment == null ? null : new double[increment.terms()];
        return increment != null;
    }

    /** Fills in the map's step, if the run allows it and both its ends lie on confirmed orbit. */
    boolean take(RunState run, Step step, ConfirmedOrbit orbit) {
        double span = run.direction() * length;
        double end = run.time() + length;
        if (run.bounds().bounded(span) != span || 2 * span > run.remaining() || end - run.time() != length
                || run.settings().events() && span > pace || !orbit.covers(run.state(), startLevel)) {
            return false;
        }
        cell.toUnit(run.state(), point);
        increment.valueAt(point, basis, step.state());
        Vectors.addScaled(1, run.state(), step.state(), 0, point.length);
        step.cover(run.time(), end);
        run.budget().observePace(pace, pace);
        return orbit.covers(step.state(), endLevel);
    }

    long bytes() {
        return increment.bytes() + (long) Double.BYTES * basis.length;
    }
}
