package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import java.util.Arrays;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.koopman.PolynomialField;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.CubicFit;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.Probes;
import org.koopman.ask.internal.spectral.SparsePolynomial;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Position;

/**
 * Samples the field around the current state into a new patch, where counts say that this repays. By default it must
 * repay its arithmetic too, which only a polynomial of few terms does. Where calls are costly, any smooth field may.
 */
final class PatchSampler implements AdaptiveFit.Target, CubicFit.Target {
    /** The interpolant's error may move a step by this share of the allowed error. Digits are cheap here. */
    private static final double ACCURACY = 0.1;
    /** The least budget with which a patch is tried. */
    private static final int LEAST = 20;
    /** The paces that repay the arithmetic of a fit. */
    private static final double LEAST_PACES = 12;
    /** Sizes that are tried in a row when there is no tube to fall back on. Otherwise two are. */
    private static final int FORCED_ATTEMPTS = 40;

    /** Why the latest attempt gave no patch. */
    String obstacle;

    private final Field field;
    private final Position start;
    private final Limits limits;
    private final Atlas atlas;
    private final double[] acceleration;
    private final double[] scratch;
    private Cuboid box;
    private boolean leftDomain;
    /** Whether the field may be a polynomial that repays its arithmetic. */
    private boolean simple = true;
    /** The budget that the next attempt waits for. */
    private double wanted;

    PatchSampler(Field field, Position start, Limits limits, Atlas atlas, double[] acceleration) {
        this.field = field;
        this.start = start;
        this.limits = limits;
        this.atlas = atlas;
        this.acceleration = acceleration;
        scratch = new double[acceleration.length];
    }

    /** Whether a patch may still repay. */
    boolean isOpen() {
        return simple || isCostly();
    }

    /** A series takes about as long as a tube if its field has one product for each digit of the tolerance. */
    private boolean repays(int products) {
        return products <= -Math.log10(limits.peer.allowance.relativeTolerance());
    }

    /** Users who batch or share their calls have said that calls are what costs. */
    private boolean isCostly() {
        return limits.settings.callsAreCostly() || field.isBatched() || isForced();
    }

    private boolean isForced() {
        return !limits.settings.tubes;
    }

    /** A new patch that serves the current state, or null. */
    Patch chart() {
        // Where not even a typical field would repay, the calls that tell its degree are spared.
        simple &= isCostly() || repays(PolynomialField.LANES);
        if (!isForced() && (atlas.sampleBudget.isResting() || !isOpen() || !isAffordable())) {
            return null;
        }
        Patch patch = limits.settings.autonomous || !readsTime() ? trySizes() : null;
        Arrays.fill(acceleration, 0);
        if (patch == null) {
            atlas.sampleBudget.setback();
        } else {
            atlas.add(patch);
        }
        return patch;
    }

    private Patch trySizes() {
        obstacle = "the equations are not smooth, or not defined, all around the state";
        Patch patch = null;
        for (int k = 0; patch == null && mayTry(k); k++) {
            box = atlas.placement.propose(start, limits, acceleration);
            long before = field.calls();
            leftDomain = false;
            patch = simple ? fitCubic() : null;
            patch = patch == null && !simple && isCostly() ? fitAny() : patch;
            long cost = field.calls() - before;
            atlas.sampleBudget.spend(cost);
            wanted = Math.min(SampleBudget.MAX_SAMPLES, patch == null ? Math.max(wanted, 2 * cost) : cost);
        }
        return patch;
    }

    private boolean mayTry(int attempt) {
        return isForced() ? attempt < FORCED_ATTEMPTS : attempt < 2 && isOpen() && isAffordable();
    }

    /** The paces that the atlas is expected to serve. One that has outlived a call may serve as long again. */
    private double pacesLeft() {
        boolean kept = limits.settings.keepAtlas || limits.horizon() > limits.remaining();
        return limits.settings.runs * limits.remaining() / min(limits.peer.pace(), limits.peer.cap())
                + (kept ? atlas.sampleBudget.elapsed() : 0);
    }

    private boolean isAffordable() {
        double paces = pacesLeft();
        return (paces >= LEAST_PACES || isCostly())
                && atlas.sampleBudget.budget(paces, scratch.length) >= max(wanted, LEAST);
    }

    /** One call at the same state and a later time spares the samples of most forced systems. */
    private boolean readsTime() {
        obstacle = "the equations depend on time";
        double[] rate = start.rate();
        double ahead = Field.PROBE_SHARE * min(limits.remaining(), PatchPlacement.horizon(limits.peer));
        atlas.sampleBudget.spend(1);
        if (!field.trial(Purpose.CHECK, start.time() + start.direction * ahead, start.state, scratch)) {
            return true;
        }
        for (int i = 0; i < rate.length; i++) {
            double extent = Math.abs(start.state[i]) + ahead * Math.abs(rate[i]);
            if (Math.abs(scratch[i] - rate[i]) > Patch.driftIn(limits, i, start.state, extent)) {
                return true;
            }
        }
        return false;
    }

    private Patch fitCubic() {
        CubicFit fit = new CubicFit(start.rate(), this);
        SparsePolynomial polynomial = fit.run();
        Patch patch = polynomial == null ? null : new Patch(box, polynomial);
        for (int i = 0; patch != null && i < scratch.length; i++) {
            patch.setError(i, fit.error[i], fit.roundOff[i], allowedError(i));
        }
        // A smaller box would not make the field a polynomial, nor its terms fewer.
        simple = patch != null && (isCostly() || repays(patch.field.products()));
        if (simple && !serves(patch)) {
            atlas.placement.refuted(box);
            return null;
        }
        return simple ? patch : null;
    }

    private Patch fitAny() {
        int d = scratch.length;
        // Two points off the grid test the fit at once, and the checks along the path follow.
        AdaptiveFit fit = new AdaptiveFit(Probes.few(2, d), d, this);
        SparsePolynomial polynomial = fit.run(isForced() ? SampleBudget.MAX_SAMPLES
                : atlas.sampleBudget.budget(pacesLeft(), d));
        Patch patch = polynomial == null ? null : new Patch(box, polynomial);
        for (int i = 0; patch != null && i < d; i++) {
            patch.setError(i, fit.error(i), fit.roundOff(i), fit.allowed(i));
        }
        if (patch != null && serves(patch)) {
            atlas.placement.resolved(box, fit, ACCURACY * limits.peer.allowance.relativeError());
            return patch;
        }
        atlas.placement.failed(box, fit, leftDomain || patch != null);
        return null;
    }

    private boolean serves(Patch patch) {
        return patch.serves(start.state, CheckPoints.typical(limits.peer), limits);
    }

    @Override
    public boolean sample(double[] point, double[] value) {
        box.fromUnit(point, scratch);
        return field.trial(Purpose.SAMPLE, start.time(), scratch, value);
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
    public double allowedError(int output) {
        return ACCURACY * Patch.allowedIn(limits, output, start.state, box.extent(output))
                / CheckPoints.typical(limits.peer);
    }

    @Override
    public double allowedError(int output, double size) {
        return allowedError(output);
    }
}
