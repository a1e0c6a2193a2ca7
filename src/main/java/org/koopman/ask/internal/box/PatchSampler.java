package org.koopman.ask.internal.box;

import java.util.Arrays;
import org.koopman.ask.internal.control.Counters.Count;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.paper.Generator;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/** Samples the field around the current state into a new patch, if the budget of samples allows it. */
final class PatchSampler implements AdaptiveFit.Target {
    /** The interpolant's error may move a step by this share of the allowed error. Digits are cheap here. */
    private static final double ACCURACY = 0.1;
    /** The highest degree along an axis where only a polynomial field is worth its arithmetic. */
    private static final int LOW_DEGREE = 4;
    /** Points off the grid that test a patch at once; the checks along the path follow. */
    private static final int PROBES = 2;
    /** The least budget with which a patch is tried. */
    private static final int LEAST = 20;
    /** Sizes that are tried in a row, and the same when there is no tube to fall back on. */
    private static final int ATTEMPTS = 2;
    private static final int FORCED_ATTEMPTS = 40;

    /** Why the latest attempt gave no patch. */
    String obstacle;

    private final RunState run;
    private final Atlas atlas;
    private final double[] acceleration;
    private Cuboid box;
    private boolean leftDomain;
    private boolean needsHighDegree;
    /** The budget that the next attempt waits for. */
    private double wanted;

    PatchSampler(RunState run, Atlas atlas, double[] acceleration) {
        this.run = run;
        this.atlas = atlas;
        this.acceleration = acceleration;
    }

    /** A new patch that serves the current state, or null. */
    Patch chart() {
        boolean forced = !run.settings().tubes();
        if (!forced && (atlas.sampleBudget.isResting() || !isAffordable())) {
            return null;
        }
        boolean cheapOnly = !forced && !repaysHighDegree();
        if (cheapOnly && needsHighDegree) {
            atlas.sampleBudget.setback();
            return null;
        }
        Patch patch = run.settings().autonomous() || !readsTime() ? trySizes(forced, cheapOnly) : null;
        Arrays.fill(acceleration, 0);
        if (patch == null) {
            atlas.sampleBudget.setback();
        }
        return patch;
    }

    private Patch trySizes(boolean forced, boolean cheapOnly) {
        obstacle = "the equations are not smooth, or not defined, all around the state";
        Patch patch = null;
        for (int k = 0; patch == null && k < (forced ? FORCED_ATTEMPTS : cheapOnly ? 1 : ATTEMPTS); k++) {
            box = atlas.placement.propose(run, acceleration);
            if (!forced && !isAffordable()) {
                break;
            }
            patch = fit(forced ? SampleBudget.MAX_SAMPLES : budget(), cheapOnly);
        }
        return patch;
    }

    /** The paces that the atlas is expected to serve. One that has outlived a call may serve as long again. */
    private double pacesLeft() {
        boolean kept = run.settings().keepAtlas() || run.horizon() > run.remaining();
        return run.settings().runs() * run.remaining() / Math.min(run.budget().pace(), run.room())
                + (kept ? atlas.sampleBudget.elapsed() : 0);
    }

    private int budget() {
        return atlas.sampleBudget.budget(pacesLeft(), acceleration.length);
    }

    /** Users who promise autonomy, or batch or share their calls, have said that calls are what costs. */
    private boolean repaysHighDegree() {
        return run.settings().autonomous() || run.field().isThreaded() || run.field().isVectorized()
                || SampleBudget.repays(PatchPlacement.DEGREE_AIM * KoopmanSeries.productsPerPace(run));
    }

    private boolean isAffordable() {
        return budget() >= Math.max(wanted, LEAST);
    }

    /** One call at the same state and a later time spares the samples of most forced systems. */
    private boolean readsTime() {
        obstacle = "the equations depend on time";
        double[] rate = run.rate();
        double[] later = new double[rate.length];
        double ahead = Generator.PROBE_SHARE * Math.min(run.remaining(), PatchPlacement.horizon(run));
        atlas.sampleBudget.spend(1);
        if (!run.field().trial(Purpose.CHECK, run.time() + run.direction() * ahead, run.state(), later)) {
            return true;
        }
        for (int i = 0; i < rate.length; i++) {
            double extent = Math.abs(run.state()[i]) + ahead * Math.abs(rate[i]);
            if (Math.abs(later[i] - rate[i]) * run.horizon() > run.budget().allowedIn(i, run.state(), extent)) {
                return true;
            }
        }
        return false;
    }

    private Patch fit(int budget, boolean cheapOnly) {
        int d = acceleration.length;
        leftDomain = false;
        long before = run.field().calls(Purpose.SAMPLE);
        AdaptiveFit fit = new AdaptiveFit(d, d, cheapOnly ? LOW_DEGREE : AdaptiveFit.MAX_DEGREE, PROBES, this);
        SparsePolynomial field = fit.run(budget);
        long cost = run.field().calls(Purpose.SAMPLE) - before;
        atlas.sampleBudget.spend(cost);
        if (field != null) {
            Patch patch = new Patch(box, field, fit);
            if (patch.serves(run.state(), CheckPointSelector.typical(run), run.budget())) {
                atlas.placement.resolved(box, fit, ACCURACY * run.budget().relativeError());
                wanted = Math.min(SampleBudget.MAX_SAMPLES, cost);
                run.counters().add(Count.PATCH);
                atlas.add(patch);
                return patch;
            }
        }
        if (cheapOnly && !leftDomain) {
            // A smaller box would not make the field a polynomial.
            needsHighDegree = true;
            return null;
        }
        atlas.placement.failed(box, fit, leftDomain || field != null);
        wanted = Math.min(SampleBudget.MAX_SAMPLES, Math.max(wanted, 2 * cost));
        return null;
    }

    @Override
    public boolean sample(double[][] nodes, double[][] values) {
        leftDomain = !run.field().trials(Purpose.SAMPLE, run.time(), box.fromUnit(nodes), values);
        return !leftDomain;
    }

    @Override
    public boolean isUsedOften() {
        return true;
    }

    @Override
    public double allowedError(int output, double smallest) {
        return ACCURACY * run.budget().allowedIn(output, run.state(), box.extent(output))
                / CheckPointSelector.typical(run);
    }
}
