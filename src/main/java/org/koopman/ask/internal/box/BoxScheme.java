package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.PolynomialGenerator;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.step.Counters;
import org.koopman.ask.internal.step.Counters.Count;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Scheme;
import org.koopman.ask.internal.step.Trial;

/**
 * The paper's neighborhood under error control. The field is sampled in space, so the samples outlive the step: the
 * Koopman series is taken from a patch of the atlas, and the user's equations are called only to check it.
 */
public final class BoxScheme implements Scheme {
    /** Even on confirmed orbit, the first step of a run and every so many after it get one check. */
    private static final int AUDIT_PERIOD = 128;
    /** With no tube to fall back on, a step is tried on this many ever smaller patches. */
    private static final int FORCED_TRIES = 3;

    private final Atlas atlas;
    private final Counters counters;
    private final PatchSampler sampler;
    /** These three are made with the first patch, which most runs never get. */
    private PatchChecks checks;
    private BoxControl control;
    private KoopmanSeries series;
    /** The patch of the latest trial, unless a tube has stepped since, and the flow map if one took that trial. */
    private Patch patch;
    private CellFlowMap map;
    /** Where that trial starts. A flow map's has a series only once somebody asks for it. */
    private double from;
    private double perUnit;
    private double[] origin;
    private boolean traced;
    /** The time of a check that needs its call even on confirmed orbit, or NaN. */
    private double audited;
    /** Whether an event or the caller may have changed the equations since the latest step in a box. */
    private boolean suspect;
    private String obstacle;
    private long steps;
    private int failures;

    /** {@code acceleration} is the second derivative of the initial state, which helps to size the first patch. */
    public BoxScheme(Field field, Position start, Limits limits, Atlas atlas, Counters counters,
            double[] acceleration) {
        this.atlas = atlas;
        this.counters = counters;
        sampler = new PatchSampler(field, start, limits, atlas, acceleration);
    }

    /** Whether a box may still repay in this run. */
    public boolean isOpen() {
        return sampler.isOpen();
    }

    @Override
    public Outcome attempt(Position start, Limits limits, Trial trial) {
        Settings settings = limits.settings;
        atlas.serve(settings.tolerance());
        if (sampler.interpolates()) {
            atlas.placement().visit(start.state);
        }
        Patch before = patch;
        if (settings.tubes && limits.hasWaypoint() || failures >= FORCED_TRIES || !findPatch(start, limits)) {
            return Outcome.DECLINED;
        }
        series = atlas.series();
        from = start.time();
        boolean audit = steps++ % AUDIT_PERIOD == 0;
        map = settings.autonomous && !audit ? patch.maps().at(start.state) : null;
        traced = map == null || !map.take(start, limits, trial, patch.orbit());
        if (!traced) {
            origin = origin == null ? new double[start.state.length] : origin;
            Vectors.copy(start.state, origin);
            trial.unseen = 0;
            return Outcome.SETTLED;
        }
        map = null;
        return followSeries(start, limits, trial, before, audit);
    }

    /** Takes a step along the series, and readies its checks. {@code before} is the patch of the step before. */
    private Outcome followSeries(Position start, Limits limits, Trial trial, Patch before, boolean audit) {
        obstacle = "the step would be shorter than the minimal one";
        if (patch != before) {
            control.restart();
        }
        if (!control.take(series, patch, start, limits, trial)) {
            return Outcome.UNRESOLVED;
        }
        obstacle = "the equations depend on time, have changed, or have a feature between the samples";
        perUnit = 1 / series.generator.unit();
        audited = audit ? trial.end : Double.NaN;
        trial.unseen = Double.POSITIVE_INFINITY;
        checks.begin(patch, trial.length);
        // The start may lie in a narrow feature that the step leaves before its first check. The step before has
        // vouched for it only in its own patch, and confirmed orbit needs no check.
        boolean vouched = patch == before || before != null && patch.used && limits.settings.autonomous;
        return vouched || checks.matches(start.state, start.rate()) ? Outcome.SETTLED : Outcome.UNRESOLVED;
    }

    private boolean findPatch(Position start, Limits limits) {
        boolean resting = limits.settings.tubes && atlas.sampleBudget.isResting();
        patch = resting && suspect ? null : atlas.find(start.state, BoxControl.typical(limits.peer), limits);
        if (resting && patch == null) {
            return false;
        }
        if (suspect && (patch == null || !stillHolds(start, limits))) {
            atlas.clear();
            if (patch != null && patch.isWhole() && limits.settings.tubes && !atlas.sampleBudget.isRepaid()) {
                atlas.sampleBudget.setback();
                resting = true;
            }
            patch = null;
        }
        suspect = false;
        if (patch == null && !resting) {
            patch = sampler.chart();
            obstacle = sampler.obstacle;
        }
        if (patch != null) {
            prepare(start, limits);
        }
        return patch != null;
    }

    private void prepare(Position start, Limits limits) {
        if (checks == null) {
            checks = new PatchChecks(start, limits, atlas);
            control = new BoxControl();
        }
    }

    /** Whether the patch gives the derivative at the start, if need be with new constant terms. */
    private boolean stillHolds(Position start, Limits limits) {
        prepare(start, limits);
        checks.begin(patch, BoxControl.typical(limits.peer));
        if (checks.matches(start.state, start.rate())) {
            return true;
        }
        atlas.distrust();
        return patch.isWhole() && sampler.rereadConstants(patch) && checks.matches(start.state, start.rate());
    }

    @Override
    public void accept(Position start, Limits limits, Trial trial, boolean retried) {
        if (map == null && checks.confirmed && start.state.length <= PatchSampler.MAX_DIMENSION
                && atlas.hasRoom(patch, CellFlowMaps.growth())) {
            long bytes = patch.bytes();
            patch.maps().visit(patch, start, limits, trial, checks, series.generator.order());
            atlas.account(patch.bytes() - bytes);
        }
        counters.add(Count.BOX_STEP);
        counters.add(patch.used ? Count.REUSED_STEP : Count.PATCH);
        if (map != null) {
            counters.add(Count.MAPPED_STEP);
        }
        patch.used = true;
        failures = 0;
        atlas.sampleBudget.boxStep(paces(limits, trial));
    }

    /** Lets some time pass before the next try. An interpolant is dropped, and the field's own terms are doubted. */
    @Override
    public void reject(Limits limits, Trial trial, Outcome outcome) {
        if (!limits.settings.tubes) {
            failures++;
            if (patch.isWhole()) {
                control.retreat();
            } else {
                atlas.placement().refuted(patch.box);
            }
        }
        if (patch.isWhole() && limits.settings.tubes) {
            observeBreak(false);
        } else {
            atlas.clear();
        }
        atlas.sampleBudget.setback();
    }

    private static double paces(Limits limits, Trial trial) {
        return trial.length / min(limits.peer.pace(), limits.peer.cap());
    }

    /** Tells the box of a step that a tube took in its place. */
    public void observeTubeStep(Limits limits, Trial trial) {
        patch = null;
        atlas.sampleBudget.tubeStep(paces(limits, trial));
    }

    /**
     * Most events and calls leave the field as it was. The samples stay if they match it now, and unless the user
     * vouches for them, every stretch of orbit is checked afresh.
     */
    public void observeBreak(boolean vouched) {
        if (!vouched) {
            atlas.distrust();
        }
        suspect = true;
        patch = null;
    }

    /** Why no box could take the latest step. */
    public String obstacle() {
        return obstacle;
    }

    private PolynomialGenerator generator() {
        if (!traced) {
            traced = true;
            series.generator.expand(patch.field, origin, map.length, map.order);
        }
        return series.generator;
    }

    @Override
    public void evaluate(double time, double[] state, double[] slope) {
        double s = (time - from) / generator().unit();
        series.generator.stateAt(s, state);
        series.generator.slopeAt(s, slope);
    }

    @Override
    public boolean placeCheck(int number, double time, double[] state, double[] slope) {
        series.generator.stateAt((time - from) * perUnit, state);
        return !checks.isConfirmed(number, state) || time == audited;
    }

    @Override
    public int firstMismatch(Trial trial, double[][] states, double[][] rates, double[][] slopes, int count) {
        return checks.firstMismatch(states, rates, count);
    }

    @Override
    public int nodes() {
        return 0;
    }

    @Override
    public double nodeTime(int node) {
        return from;
    }

    @Override
    public Expansion expansion() {
        return generator().expansion(from);
    }

    @Override
    public int order() {
        return map == null ? series.generator.order() : map.order;
    }
}
