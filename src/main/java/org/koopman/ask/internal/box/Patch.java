package org.koopman.ask.internal.box;

import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/** The field's interpolant on a box of state space, and what has been learned in that box since. */
final class Patch {
    /** A step may start in the inner 1 - gamma of a patch. */
    static final double GAMMA = 0.1;
    /** The error at one point may be this multiple of what the fit aimed at, and tested at a few others. */
    private static final double ERROR_SPREAD = 8;
    /** The objects and array headers around a polynomial, in bytes. */
    static final int OVERHEAD = 512;

    final Cuboid box;
    final SparsePolynomial field;
    /** An estimate of the interpolant's largest error, for each component. */
    final double[] error;
    /** The mismatch with the equations that this error can explain anywhere in the box. */
    final double[] margin;
    ConfirmedOrbit orbit;
    CellFlowMaps maps;
    /** Whether a step has been taken in it. */
    boolean used;
    /** The largest magnitude of an eigenvalue, where that was last measured. */
    double radius;

    private final double[] basis;
    /** Whether the error is only round-off, which no other patch would improve on. */
    private final boolean[] exact;

    Patch(Cuboid box, SparsePolynomial field, AdaptiveFit fit) {
        this.box = box;
        this.field = field;
        error = new double[field.dimension];
        margin = new double[field.dimension];
        exact = new boolean[field.dimension];
        for (int i = 0; i < error.length; i++) {
            error[i] = fit.error(i);
            exact[i] = error[i] <= fit.roundOff(i);
            margin[i] = exact[i] ? fit.roundOff(i) : ERROR_SPREAD * fit.allowed(i);
        }
        basis = new double[field.terms()];
        distrust();
    }

    /** Forgets what real calls have confirmed. */
    void distrust() {
        orbit = new ConfirmedOrbit(box);
        maps = new CellFlowMaps(box);
    }

    /** How far two ways to evaluate a component of the interpolant may differ, or its error if that is more. */
    double uncertainty(int component) {
        return exact[component] ? margin[component] : error[component];
    }

    /** Writes the interpolant's value at a state. */
    void valueAt(double[] state, double[] rate) {
        box.toUnit(state, rate);
        field.valueAt(rate, basis, rate);
    }

    /** Whether the interpolant gives this derivative at a state, to within its own error. */
    boolean reproduces(double[] state, double[] rate) {
        double[] point = new double[state.length];
        valueAt(state, point);
        for (int i = 0; i < rate.length; i++) {
            if (!(Math.abs(point[i] - rate[i]) <= margin[i])) {
                return false;
            }
        }
        return true;
    }

    /** Whether a step of about this length may start at a state, so that the patch's error is within the budget. */
    boolean serves(double[] state, double length, ErrorBudget budget) {
        for (int i = 0; i < error.length; i++) {
            double share = exact[i] ? 1 : budget.allowed();
            if (!(length * error[i] <= share * budget.tolerance().scale(i, Math.abs(state[i])))) {
                return false;
            }
        }
        return box.holds(state, 1 - GAMMA);
    }

    /** Estimates the largest magnitude of an eigenvalue of the Jacobian at a state, from the trace of its square. */
    void measureRadius(double[] state) {
        double[] point = new double[state.length];
        box.toUnit(state, point);
        double[][] columns = field.derivativesAt(point, box, 0, state.length);
        double trace = 0;
        for (int i = 0; i < state.length; i++) {
            for (int j = 0; j < state.length; j++) {
                trace += columns[i][j] * columns[j][i];
            }
        }
        radius = Math.sqrt(Math.abs(trace));
    }

    long bytes() {
        return OVERHEAD + field.bytes() + (long) Double.BYTES * basis.length + orbit.bytes() + maps.bytes();
    }
}
