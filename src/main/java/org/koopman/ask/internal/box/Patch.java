package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.koopman.PolynomialField;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.peer.Allowance;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.SparsePolynomial;
import org.koopman.ask.internal.step.Limits;

/** The field's interpolant on a box of state space, and what has been learned in that box since. */
final class Patch {
    /** A step may start in the inner 1 - gamma of a patch. */
    static final double GAMMA = 0.1;
    /** A component below its tolerance may grow later, so this share of its own size takes the tolerance's place. */
    static final double OWN_SHARE = 1e-3;
    /** The objects and array headers around a polynomial, in bytes. */
    static final int OVERHEAD = 512;

    /** The error at one point may be this multiple of what the fit aimed at, and tested at a few others. */
    private static final double ERROR_SPREAD = 8;
    /** How much less accurate than the tightest a component may be. */
    private static final double UNEVEN = 100;

    final Cuboid box;
    final PolynomialField field;
    /** For each component: the interpolant's largest error, and the mismatch with the equations that it explains. */
    final double[] error;
    final double[] margin;
    /** Whether a step has been taken in it. */
    boolean used;
    /** The largest magnitude of an eigenvalue, where that was last measured. */
    double radius;

    /** Whether the error is only round-off, which no other patch would improve on. */
    private final boolean[] exact;
    private boolean allExact = true;
    /** Only runs that promise autonomy have these. */
    private ConfirmedOrbit orbit;
    private CellFlowMaps maps;

    Patch(Cuboid box, SparsePolynomial polynomial) {
        this.box = box;
        field = new PolynomialField(polynomial, box);
        error = new double[polynomial.dimension];
        margin = new double[error.length];
        exact = new boolean[error.length];
    }

    /** Takes in a component's error as the fit has seen it, as round-off explains it, and as the fit aimed at. */
    void setError(int component, double seen, double roundOff, double aim) {
        error[component] = seen;
        exact[component] = seen <= roundOff;
        allExact &= exact[component];
        margin[component] = exact[component] ? roundOff : ERROR_SPREAD * aim;
    }

    /**
     * The error that a box may leave in one component at a state, given that component's extent in the box. A loose
     * tolerance does not make it much worse than the others, as it would not in a method that has one step for all.
     */
    static double allowedIn(Limits limits, int component, double[] state, double extent) {
        Tolerance tolerance = limits.settings.tolerance();
        Allowance allowance = limits.peer.allowance;
        double tightest = Double.POSITIVE_INFINITY;
        for (int i = 0; i < state.length; i++) {
            tightest = min(tightest, tolerance.scale(i, Math.abs(state[i])));
        }
        return allowance.allowed() * min(tolerance.scale(component, Math.abs(state[component])),
                max(tightest, UNEVEN * extent * allowance.relativeTolerance()));
    }

    /** How far a derivative may differ from the patch's for the rest of the run. A seed must keep its own rate. */
    static double driftIn(Limits limits, int component, double[] state, double extent) {
        double own = state[component] == 0 ? Double.POSITIVE_INFINITY : OWN_SHARE * Math.abs(state[component]);
        return min(own, allowedIn(limits, component, state, extent)) / limits.horizon();
    }

    /** Whether the field is this very polynomial. */
    boolean isExact() {
        return allExact;
    }

    ConfirmedOrbit orbit() {
        orbit = orbit == null ? new ConfirmedOrbit(box) : orbit;
        return orbit;
    }

    CellFlowMaps maps() {
        maps = maps == null ? new CellFlowMaps(box) : maps;
        return maps;
    }

    /** Forgets what real calls have confirmed. */
    void distrust() {
        orbit = null;
        maps = null;
    }

    /** How far two ways to evaluate a component of the interpolant may differ, or its error if that is more. */
    double uncertainty(int component) {
        return exact[component] ? margin[component] : error[component];
    }

    /** Whether the interpolant gives this derivative at a state, to within its own error. Writes its own there. */
    boolean reproduces(double[] state, double[] rate, double[] own) {
        field.valueAt(state, own);
        int last = rate.length - 1;
        return Math.abs(own[0] - rate[0]) <= margin[0] && Math.abs(own[last / 2] - rate[last / 2]) <= margin[last / 2]
                && Math.abs(own[last] - rate[last]) <= margin[last];
    }

    /** Whether a step of about this length may start at a state, so that the patch's error is within what it may. */
    boolean serves(double[] state, double length, Limits limits) {
        for (int i = 0; i < error.length; i++) {
            double share = exact[i] ? 1 : limits.peer.allowance.allowed();
            if (!(length * error[i] <= share * limits.settings.tolerance().scale(i, Math.abs(state[i])))) {
                return false;
            }
        }
        return box.holds(state, 1 - GAMMA);
    }

    long bytes() {
        return OVERHEAD + field.bytes() + (orbit == null ? 0 : orbit.bytes()) + (maps == null ? 0 : maps.bytes());
    }
}
