package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.koopman.PolynomialField;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.peer.Allowance;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.SparsePolynomial;
import org.koopman.ask.internal.step.Limits;

/**
 * A polynomial that stands for the field, and what has been learned about it since. It is either the field's own
 * polynomial, which holds on the whole space, or an interpolant that holds on a box.
 */
final class Patch {
    /** A step may start in the inner 1 - gamma of a patch. */
    static final double GAMMA = 0.1;
    /** A component below its tolerance may grow later, so a mismatch may move it by only this share of its size. */
    static final double OWN_SHARE = 1e-3;
    /** The objects and array headers around a polynomial, in bytes. */
    static final int OVERHEAD = 512;

    /** The error at one point may be this multiple of what the fit aimed at, and tested at a few others. */
    private static final double ERROR_SPREAD = 8;
    /** How much less accurate than the tightest a component may be. */
    private static final double UNEVEN = 100;

    /** Where an interpolant holds. For the field's own polynomial it only gives the scale of each axis. */
    final Cuboid box;
    final PolynomialField field;
    /** Whether a step has been taken in it. */
    boolean used;

    /** For each component of an interpolant: its largest error, and the mismatch that this explains. Else null. */
    private final double[] error;
    private final double[] margin;
    /** Whether the error is only round-off, which no other patch would improve on. */
    private final boolean[] exact;
    /** Only runs that promise autonomy have these. */
    private ConfirmedOrbit orbit;
    private CellFlowMaps maps;

    /** The patch of the field's own polynomial. */
    Patch(Cuboid scales, PolynomialField field) {
        box = scales;
        this.field = field;
        error = null;
        margin = null;
        exact = null;
    }

    /** The patch of an interpolant that a fit has found on a box. */
    Patch(Cuboid box, SparsePolynomial polynomial, AdaptiveFit fit) {
        this.box = box;
        field = PolynomialField.onBox(polynomial, box);
        error = new double[polynomial.dimension];
        margin = new double[error.length];
        exact = new boolean[error.length];
        for (int i = 0; i < error.length; i++) {
            error[i] = fit.error(i);
            exact[i] = error[i] <= fit.roundOff(i);
            margin[i] = exact[i] ? fit.roundOff(i) : ERROR_SPREAD * fit.allowed(i);
        }
    }

    /** The least tolerance of any component at a state. */
    static double tightest(Tolerance tolerance, double[] state) {
        double tightest = Double.POSITIVE_INFINITY;
        for (int i = 0; i < state.length; i++) {
            tightest = min(tightest, tolerance.scale(i, Math.abs(state[i])));
        }
        return tightest;
    }

    /** The error that a box may leave in one component at a state, given that component's extent in the box. */
    static double allowedIn(Limits limits, int component, double[] state, double extent) {
        return allowedIn(limits, component, state[component], extent, tightest(limits.settings.tolerance(), state));
    }

    /**
     * The same from the component's value and the least tolerance of all. A loose tolerance does not make a component
     * much worse than the others, as it would not in a method that has one step for all.
     */
    static double allowedIn(Limits limits, int component, double value, double extent, double tightest) {
        Allowance allowance = limits.peer.allowance;
        return allowance.allowed() * min(limits.settings.tolerance().scale(component, Math.abs(value)),
                max(tightest, UNEVEN * extent * allowance.relativeTolerance()));
    }

    /** How far a derivative may differ from the patch's for the rest of the run. A seed must keep its own rate. */
    static double drift(Limits limits, double value, double allowed) {
        return (value == 0 ? allowed : min(OWN_SHARE * Math.abs(value), allowed)) / limits.horizon();
    }

    /** Whether this is the field's own polynomial. */
    boolean isWhole() {
        return error == null;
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

    /** The error of a component of the polynomial, at the state where that has last been evaluated. */
    double uncertainty(int component) {
        return isWhole() || exact[component] ? margin(component) : error[component];
    }

    /** The mismatch with the equations that this error explains. */
    double margin(int component) {
        return isWhole() ? AdaptiveFit.roundOffAt(field.magnitude(component)) : margin[component];
    }

    /** Whether a step of about this length may start at a state, so that the patch's error is within what it may. */
    boolean serves(double[] state, double length, Limits limits) {
        if (isWhole()) {
            return true;
        }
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
