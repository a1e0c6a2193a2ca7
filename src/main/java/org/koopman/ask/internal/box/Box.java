package org.koopman.ask.internal.box;

import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.control.Counters.Count;
import org.koopman.ask.internal.control.Neighborhood;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.jacobian.StiffnessDetector;
import org.koopman.ask.internal.koopman.PolynomialGenerator;
import org.koopman.ask.internal.koopman.PowerSeries;

/**
 * The paper's neighborhood under error control. The field is sampled in space, so the samples outlive the step: the
 * Koopman series is taken from a patch of the atlas, and the user's equations are called only to check it.
 */
public final class Box implements Neighborhood {
    /** The most equations that a box takes. Past it the samples of a patch are seldom repaid. */
    public static final int MAX_DIMENSION = PolynomialGenerator.LANES;

    /** Even on confirmed orbit, the first step of a run and every so many after it get one check. */
    private static final int AUDIT_PERIOD = 128;
    /** With no tube to fall back on, a step is tried on this many ever smaller patches. */
    private static final int FORCED_RETRIES = 3;

    private final RunState run;
    private final Step step;
    private final Atlas atlas;
    private final StiffnessDetector stiffness;
    private final PatchSampler sampler;
    /** They wait for the first patch, which short runs never get. */
    private CheckPointSelector selector;
    private PatchPath path;
    /** The patch of the latest step if a box took it, and the flow map if one did. */
    private Patch patch;
    private CellFlowMap map;
    /** Whether an event or the caller may have changed the equations since the latest step in a box. */
    private boolean suspect;
    private String obstacle;
    private long steps;
    /** The length of the latest step if a tube took it, or 0. */
    private double tubeLength;

    /** {@code acceleration} is the second derivative of the initial state, which helps to size the first patch. */
    public Box(RunState run, Atlas atlas, StiffnessDetector stiffness, double[] acceleration) {
        this.run = run;
        this.stiffness = stiffness;
        step = new Step(this, run.dimension());
        this.atlas = atlas;
        sampler = new PatchSampler(run, atlas, acceleration);
    }

    /** Whether a box can take a run's equations. */
    public static boolean takes(RunState run) {
        return run.dimension() <= MAX_DIMENSION && run.dimension() == run.settings().tolerance().dimension();
    }

    @Override
    public Step advance() {
        atlas.serve(run.settings().tolerance());
        atlas.placement.visit(run.state());
        if (run.settings().tubes()) {
            return !run.bounds().hasWaypoint() && attempt() ? step : null;
        }
        for (int k = 0; k < FORCED_RETRIES; k++) {
            if (attempt()) {
                return step;
            }
            if (patch != null) {
                atlas.placement.refuted(patch.box);
            }
        }
        return null;
    }

    private boolean attempt() {
        Patch before = patch;
        if (!findPatch()) {
            return false;
        }
        stiffness.beginAttempt();
        boolean audit = steps++ % AUDIT_PERIOD == 0;
        map = run.settings().autonomous() && !audit ? patch.maps.at(run.state()) : null;
        if (map == null || !map.take(run, step, patch.orbit)) {
            map = null;
            if (!followSeries(before, audit)) {
                giveWay();
                return false;
            }
        }
        run.budget().weigh(run.state(), step.state());
        boolean forced = !run.settings().tubes();
        // A patch that holds only a sliver of a tube's step would keep the run crawling through it.
        boolean sliver = 4 * step.length() < tubeLength && step.end() != run.end();
        tubeLength = 0;
        if (sliver || !run.crossings().admit(step, forced) && !forced) {
            giveWay();
            return false;
        }
        run.counters().add(Count.BOX_STEP);
        if (map != null) {
            run.counters().add(Count.MAPPED_STEP);
        }
        if (patch.used) {
            run.counters().add(Count.REUSED_STEP);
        }
        patch.used = true;
        atlas.sampleBudget.boxStep(paces(step.length()));
        return true;
    }

    private boolean findPatch() {
        patch = atlas.find(run.state(), CheckPointSelector.typical(run), run.budget());
        if (suspect && (patch == null || !patch.reproduces(run.state(), run.rate()))) {
            atlas.clear();
            patch = null;
        }
        suspect = false;
        if (patch == null) {
            patch = sampler.chart();
            obstacle = sampler.obstacle;
        }
        return patch != null;
    }

    private boolean followSeries(Patch before, boolean audit) {
        if (selector == null) {
            selector = new CheckPointSelector(run, step, atlas.series());
            path = new PatchPath(run, step, atlas);
        }
        if (!selector.take(patch)) {
            obstacle = "the step would be shorter than the minimal one";
            return false;
        }
        // The step before has vouched for this start only in its own patch. Confirmed orbit needs no check.
        boolean vouched = patch == before || before != null && patch.used && run.settings().autonomous();
        boolean started = vouched || path.passesAtStart(patch);
        if (!started || !path.passes(patch, audit)) {
            obstacle = "the equations depend on time, have changed, or have a feature between the samples";
            run.counters().add(Count.REJECTION);
            // A tube must now look where the check has failed. If it makes no checks, it must end a step there.
            if (started && run.settings().autonomous() && run.settings().tubes()) {
                run.bounds().setWaypoint(run.checks().failedAt());
            } else if (started) {
                run.watch().revisit(run.checks().failedAt());
            }
            return false;
        }
        if (run.settings().tubes()) {
            stiffness.observePlain(selector.stiffRate(patch), step.length(), 0);
        }
        if (path.confirmed && atlas.hasRoom(patch, CellFlowMaps.growth())) {
            long bytes = patch.bytes();
            patch.maps.visit(patch, run, step, path, selector.series.generator.order());
            atlas.account(patch.bytes() - bytes);
        }
        return true;
    }

    /** Drops the samples, and lets some time pass before the next are taken. */
    private void giveWay() {
        atlas.clear();
        atlas.sampleBudget.setback();
    }

    private double paces(double length) {
        return length / Math.min(run.budget().pace(), run.room());
    }

    /** Tells the box of a step that a tube took in its place. */
    public void observeTubeStep(double length) {
        patch = null;
        tubeLength = length;
        atlas.sampleBudget.tubeStep(paces(length));
    }

    /** The exception for a run that is confined to boxes when no box can go on. */
    public RuntimeException refusal() {
        return Message.NO_BOX.failure(run.time(), obstacle);
    }

    @Override
    public PowerSeries expansion() {
        return map == null ? selector.expansion() : selector.retrace(patch, map.order);
    }

    @Override
    public int order() {
        return map == null ? selector.series.generator.order() : map.order;
    }

    /**
     * Most events and calls leave the field as it was. The samples stay if they match it now, and unless the user
     * vouches for them, every stretch of orbit is checked afresh.
     */
    public void observeBreak(boolean samples) {
        if (samples) {
            atlas.distrust();
        }
        suspect = true;
        tubeLength = 0;
        patch = null;
    }
}
