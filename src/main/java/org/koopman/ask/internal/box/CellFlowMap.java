package org.koopman.ask.internal.box;

import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.Probes;
import org.koopman.ask.internal.spectral.SparsePolynomial;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;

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
    final double length;

    private final double pace;
    /** The levels of the confirmed orbit at the two ends of the step. */
    private final int startLevel;
    private final int endLevel;
    private final Cuboid cell;
    private final double[] point;
    private SparsePolynomial increment;
    private double[] basis;

    /** Prepares a map like a step of the series. */
    CellFlowMap(Cuboid cell, Limits limits, Trial trial, PatchChecks checks, int order) {
        this.order = order;
        this.cell = cell;
        double taken = trial.length;
        double share = taken >= limits.settings.maxStep() * LENGTH_SHARE ? 1 : LENGTH_SHARE;
        // A length of few bits adds to the clock without rounding, but where it passes a power of two.
        double grain = Math.max(Math.ulp((float) taken), Math.ulp(trial.end));
        length = Math.copySign(Math.floor(share * taken / grain) * grain, trial.end - trial.start);
        pace = limits.peer.pace();
        startLevel = checks.firstLevel;
        endLevel = checks.lastLevel;
        point = new double[cell.center.length];
    }

    /** Sends the nodes of the cell along the series, and tells whether the result is resolved. */
    boolean collocate(Patch patch, Limits limits) {
        int d = point.length;
        KoopmanSeries series = new KoopmanSeries(d);
        double[] end = new double[d];
        increment = new AdaptiveFit(Probes.few(PROBES, d), d, new AdaptiveFit.Target() {
            @Override
            public boolean sample(double[][] nodes, double[][] values) {
                for (int k = 0; k < nodes.length; k++) {
                    cell.fromUnit(nodes[k], point);
                    series.expand(patch, point, length, order, limits.settings.tolerance());
                    series.allow(limits.peer.allowance.allowed(), true);
                    if (!patch.serves(point, Math.abs(length), limits) || series.validLength(1, end) < 1) {
                        return false;
                    }
                    for (int i = 0; i < d; i++) {
                        values[k][i] = series.generator.motion(i, 1, order);
                    }
                }
                return true;
            }

            @Override
            public double allowedError(int output, double size) {
                return KoopmanSeries.ACCURACY / 2 * Patch.allowedIn(limits, output, cell.center, cell.extent(output));
            }
        }).run(MAX_TERMS);
        basis = increment == null ? null : new double[increment.terms()];
        return increment != null;
    }

    /** Whether a state lies in the cell. Far outside the patch's box, two cells can share a key. */
    boolean holds(double[] state) {
        return cell.holds(state, 1);
    }

    /** Fills in the map's step, if the run allows it and both its ends lie on confirmed orbit. */
    boolean take(Position start, Limits limits, Trial trial, ConfirmedOrbit orbit) {
        double span = Math.abs(length);
        double end = start.time() + length;
        if (length * start.direction < 0 || limits.bounded(span) != span || 2 * span > limits.remaining()
                || end - start.time() != length || !orbit.covers(start.state, startLevel)) {
            return false;
        }
        cell.toUnit(start.state, point);
        increment.valueAt(point, basis, trial.state);
        Vectors.addScaled(1, start.state, trial.state, 0, point.length);
        trial.cover(start.time(), end);
        trial.observe(pace, 0, trial.norm.weigh(limits.settings.tolerance(), start.state, trial.state));
        return orbit.covers(trial.state, endLevel);
    }

    long bytes() {
        return increment.bytes() + (long) Double.BYTES * basis.length;
    }
}
