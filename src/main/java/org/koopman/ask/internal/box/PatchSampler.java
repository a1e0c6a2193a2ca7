package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import java.util.Arrays;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.Probes;
import org.koopman.ask.internal.spectral.SparsePolynomial;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Position;

/**
 * Makes a new patch, where counts say that this repays. A polynomial field is read term by term. Any other smooth field
 * of few equations is interpolated on a box around the state, but only where calls are costly.
 */
final class PatchSampler implements AdaptiveFit.Target {
    /** The most equations of a field that is interpolated. Past it the samples of a patch are seldom repaid. */
    static final int MAX_DIMENSION = 3;

    /** The interpolant's error may move a step by this share of the allowed error. Digits are cheap here. */
    private static final double ACCURACY = 0.1;
    /** The least budget with which an interpolant is tried, and the most samples, which bound the cost of its steps. */
    private static final int LEAST_SAMPLES = 20;
    private static final int MAX_SAMPLES = 600;
    /** Sizes that are tried in a row when there is no tube to fall back on. Otherwise two are. */
    private static final int FORCED_ATTEMPTS = 40;

    /** Why the latest attempt gave no patch. */
    String obstacle;

    private final Field field;
    private final Position start;
    private final Limits limits;
    private final Atlas atlas;
    private final SampleBudget budget;
    private final PolynomialSearch search;
    private final double[] acceleration;
    private Cuboid box;
    private boolean leftDomain;
    /** The budget that the next interpolant waits for. */
    private double wanted = LEAST_SAMPLES;

    PatchSampler(Field field, Position start, Limits limits, Atlas atlas, double[] acceleration) {
        this.field = field;
        this.start = start;
        this.limits = limits;
        this.atlas = atlas;
        this.acceleration = acceleration;
        budget = atlas.sampleBudget;
        search = new PolynomialSearch(field, start, limits);
    }

    /** Whether a patch may still repay. */
    boolean isOpen() {
        return search.isOpen() || interpolates();
    }

    /** Whether a field that is no polynomial gets patches. */
    boolean interpolates() {
        return acceleration.length <= MAX_DIMENSION && isCostly();
    }

    /** Users who batch or share their calls, or keep the samples, have said that calls are what costs. */
    private boolean isCostly() {
        return limits.settings.callsAreCostly() || limits.settings.keepAtlas || field.isBatched() || isForced();
    }

    private boolean isForced() {
        return !limits.settings.tubes;
    }

    /** A new patch that serves the current state, or null. */
    Patch chart() {
        long before = field.calls();
        Patch patch = null;
        if (search.isOpen() && search.wanted() <= affordable()) {
            obstacle = "past " + MAX_DIMENSION + " equations, they must be polynomials of degree up to "
                    + LineDegrees.MAX_DEGREE + " that do not depend on time";
            patch = search.find(acceleration, affordable(),
                    isForced() ? Double.POSITIVE_INFINITY : SampleBudget.stake(pacesLeft()), isCostly());
            budget.spend(field.calls() - before);
        }
        if (!search.isOpen() && interpolates() && wanted <= affordable()) {
            patch = limits.settings.autonomous || !readsTime() ? trySizes() : null;
        }
        if (patch != null) {
            atlas.add(patch);
            budget.invest(field.calls() - before);
        } else if (field.calls() > before) {
            budget.setback();
        }
        // The second derivative is known only at the start of the run.
        if (field.calls() > before) {
            Arrays.fill(acceleration, 0);
        }
        return patch;
    }

    /** Reads the constant terms of the field's own polynomial anew, and tells whether that could be done. */
    boolean rereadConstants(Patch patch) {
        budget.spend(1);
        return search.rereadConstants(patch.field);
    }

    private Patch trySizes() {
        obstacle = "the equations are not smooth, or not defined, all around the state";
        Patch patch = null;
        for (int k = 0; patch == null && k < (isForced() ? FORCED_ATTEMPTS : 2) && wanted <= affordable(); k++) {
            box = atlas.placement().propose(start, limits, acceleration);
            long before = field.calls();
            leftDomain = false;
            patch = interpolate();
            long cost = field.calls() - before;
            budget.spend(cost);
            wanted = min(MAX_SAMPLES, patch == null ? max(wanted, 2 * cost) : max(LEAST_SAMPLES, cost));
        }
        return patch;
    }

    /** The paces that the atlas is expected to serve. One that has outlived a call may serve as long again. */
    private double pacesLeft() {
        boolean kept = limits.settings.keepAtlas || limits.horizon() > limits.remaining();
        return limits.settings.runs * limits.remaining() / min(limits.peer.pace(), limits.peer.cap())
                + (kept ? budget.elapsed() : 0);
    }

    /** The calls that a new patch may cost. */
    private double affordable() {
        return isForced() ? Double.POSITIVE_INFINITY : budget.affordable(pacesLeft(), acceleration.length);
    }

    /** One call at the same state and a later time spares the samples of most forced systems. */
    private boolean readsTime() {
        obstacle = "the equations depend on time";
        double[] rate = start.rate();
        double[] later = new double[rate.length];
        double ahead = Field.PROBE_SHARE * min(limits.remaining(), PatchPlacement.horizon(limits.peer));
        budget.spend(1);
        if (!field.trial(Purpose.CHECK, start.time() + start.direction * ahead, start.state, later)) {
            return true;
        }
        for (int i = 0; i < rate.length; i++) {
            double allowed = Patch.allowedIn(limits, i, start.state,
                    Math.abs(start.state[i]) + ahead * Math.abs(rate[i]));
            if (Math.abs(later[i] - rate[i]) > Patch.drift(limits, start.state[i], allowed)) {
                return true;
            }
        }
        return false;
    }

    private Patch interpolate() {
        int d = acceleration.length;
        // Two points off the grid test the fit at once, and the checks along the path follow.
        AdaptiveFit fit = new AdaptiveFit(Probes.few(2, d), d, this);
        SparsePolynomial polynomial = fit.run((int) min(MAX_SAMPLES, affordable()));
        Patch patch = polynomial == null ? null : new Patch(box, polynomial, fit);
        if (patch != null && patch.serves(start.state, BoxControl.typical(limits.peer), limits)) {
            atlas.placement().resolved(box, fit, ACCURACY * limits.peer.allowance.relativeError());
            return patch;
        }
        atlas.placement().failed(box, fit, leftDomain || patch != null);
        return null;
    }

    @Override
    public boolean sample(double[][] nodes, double[][] values) {
        leftDomain = !field.trials(Purpose.SAMPLE, start.time(), box.fromUnit(nodes), values);
        return !leftDomain;
    }

    @Override
    public boolean isUsedOften() {
        return true;
    }

    @Override
    public double allowedError(int output, double size) {
        return ACCURACY * Patch.allowedIn(limits, output, start.state, box.extent(output))
                / BoxControl.typical(limits.peer);
    }
}
