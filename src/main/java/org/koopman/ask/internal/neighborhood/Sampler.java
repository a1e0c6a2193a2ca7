package org.koopman.ask.internal.neighborhood;

import java.util.Arrays;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.koopman.Generator;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/** Samples the field around the current state into a new patch, if the ledger allows it. */
final class Sampler implements AdaptiveFit.Target {
    /** The interpolant's error may move a step by this share of the allowed error. Digits are cheap here. */
    private static final double ACCURACY = 0.03;
    /** The highest degree along an axis. */
    private static final int MAX_DEGREE = 24;
    /** Points off the grid that test a patch at once; the real checks follow. */
    private static final int PROBES = 2;
    /** The least budget with which a patch is tried, per dimension and in all. */
    private static final int LEAST_PER_DIMENSION = 4;
    private static final int LEAST = 12;
    /** Sizes that are tried in a row, and the same when there is no tube to fall back on. */
    private static final int ATTEMPTS = 2;
    private static final int FORCED_ATTEMPTS = 40;
    /** A patch that is crossed in fewer paces than this cannot repay its samples. */
    private static final double SHORTEST_CROSSING = 1;
    /** How the limits on the radius recover each time that they rule a patch out. */
    private static final double RECOVERY = 1.5;

    /** Why the latest attempt gave no patch. */
    String obstacle;

    private final Course course;
    private final Atlas atlas;
    private final double[] acceleration;
    private Cuboid box;
    private boolean leftDomain;
    /** The budget that the next attempt waits for. */
    private double wanted;

    Sampler(Course course, Atlas atlas, double[] acceleration) {
        this.course = course;
        this.atlas = atlas;
        this.acceleration = acceleration;
    }

    /** A new patch that serves the current state, or null. */
    Patch chart() {
        boolean forced = !course.settings.tubes;
        if (!forced && (atlas.ledger.isResting() || !isAffordable())) {
            return null;
        }
        Patch patch = null;
        if (course.settings.autonomous || !readsTime()) {
            obstacle = "the equations are not smooth, or not defined, all around the state";
            for (int k = 0; patch == null && k < (forced ? FORCED_ATTEMPTS : ATTEMPTS); k++) {
                box = atlas.survey.propose(course, acceleration);
                if (!forced && !(isAffordable() && isWorthCrossing())) {
                    break;
                }
                patch = fit(forced ? Ledger.MAX_SAMPLES : budget());
            }
        }
        Arrays.fill(acceleration, 0);
        if (patch == null) {
            atlas.ledger.setback();
        }
        return patch;
    }

    private int budget() {
        double pacesLeft = course.settings.runs * course.remaining() / Math.min(course.pace, course.settings.maxStep);
        // A kept atlas is expected to serve about as long again as it has so far.
        return atlas.ledger.budget(pacesLeft + (course.settings.keepAtlas ? atlas.ledger.elapsed() : 0),
                acceleration.length);
    }

    private boolean isAffordable() {
        return budget() >= Math.max(wanted, LEAST + LEAST_PER_DIMENSION * acceleration.length);
    }

    private boolean isWorthCrossing() {
        double[] rate = course.rate();
        for (int i = 0; i < rate.length; i++) {
            if (SHORTEST_CROSSING * course.pace * Math.abs(rate[i]) > 2 * box.radius[i]) {
                atlas.survey.relax(RECOVERY);
                return false;
            }
        }
        return true;
    }

    /** One call at the same state and a later time spares the samples of most forced systems. */
    private boolean readsTime() {
        obstacle = "the equations depend on time";
        double[] rate = course.rate();
        double[] later = new double[rate.length];
        double ahead = Generator.PROBE_SHARE * Math.min(course.remaining(), Survey.horizon(course));
        atlas.ledger.spend(1);
        if (!course.field.trial(Purpose.CHECK, course.time + course.direction * ahead, course.state, later)) {
            return true;
        }
        for (int i = 0; i < rate.length; i++) {
            double extent = Math.abs(course.state[i]) + ahead * Math.abs(rate[i]);
            if (Math.abs(later[i] - rate[i]) * course.span() > course.budget.allowedIn(i, course.state, extent)) {
                return true;
            }
        }
        return false;
    }

    private Patch fit(int budget) {
        int d = acceleration.length;
        leftDomain = false;
        long before = course.field.calls(Purpose.SAMPLE);
        AdaptiveFit fit = new AdaptiveFit(d, d, MAX_DEGREE, PROBES, this);
        SparsePolynomial field = fit.run(budget);
        long cost = course.field.calls(Purpose.SAMPLE) - before;
        atlas.ledger.spend(cost);
        if (field != null) {
            Patch patch = new Patch(box, field, fit);
            if (patch.serves(course.state, Stride.typical(course), course.budget)) {
                atlas.survey.resolved(box, fit, ACCURACY * course.budget.relativeError());
                wanted = Math.min(Ledger.MAX_SAMPLES, cost);
                course.tally.patches++;
                atlas.add(patch);
                return patch;
            }
        }
        atlas.survey.failed(box, fit, leftDomain || field != null);
        wanted = Math.min(Ledger.MAX_SAMPLES, Math.max(wanted, 2 * cost));
        return null;
    }

    @Override
    public boolean sample(double[][] nodes, double[][] values) {
        leftDomain = !course.field.trials(Purpose.SAMPLE, course.time, box.fromUnit(nodes), values);
        return !leftDomain;
    }

    @Override
    public double allowedError(int output, double smallest) {
        return ACCURACY * course.budget.allowedIn(output, course.state, box.extent(output)) / Stride.typical(course);
    }
}
