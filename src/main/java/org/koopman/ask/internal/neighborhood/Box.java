package org.koopman.ask.internal.neighborhood;

import org.koopman.ask.internal.Complaint;
import org.koopman.ask.internal.koopman.Expansion;

/**
 * The paper's neighborhood under error control. The field is sampled in space, so the samples outlive the step: the
 * Koopman series is taken from a patch of the atlas, and the user's equations are called only to check it.
 */
final class Box implements Neighborhood {
    /** So many stiff steps in a row hand the run to a tube with a Jacobian. */
    private static final int STIFF_STEPS = 2;
    /** Even on the trail, the first step of a run and every so many after it get one real check. */
    private static final int AUDIT_PERIOD = 128;
    /** With no tube to fall back on, a step is tried on this many fresh patches. */
    private static final int FORCED_RETRIES = 3;
    /** A tube's step is credited with no more paces than this, since its pace may have collapsed at a jump. */
    private static final double MOST_TUBE_PACES = 2;

    private final Course course;
    private final Atlas atlas;
    private final Sampler sampler;
    /** It waits for the first patch, which short runs never get. */
    private Stride stride;
    /** The patch of the latest step if a box took it, and the flow map if one did. */
    private Patch patch;
    private Leap leap;
    /** Whether an event may have changed the equations since the latest step in a box. */
    private boolean suspect;
    private String obstacle;
    private int stiffSteps;
    private long steps;

    /** {@code acceleration} is the second derivative of the initial state, which helps to size the first patch. */
    Box(Course course, Atlas atlas, double[] acceleration) {
        this.course = course;
        this.atlas = atlas;
        sampler = new Sampler(course, atlas, acceleration);
    }

    @Override
    public boolean advance() {
        atlas.serve(course.settings.tolerance);
        atlas.survey.visit(course.state);
        if (course.settings.tubes) {
            return stiffSteps < STIFF_STEPS && course.waypoint == course.end && attempt();
        }
        for (int k = 0; k < FORCED_RETRIES; k++) {
            if (attempt()) {
                return true;
            }
        }
        return false;
    }

    private boolean attempt() {
        Patch before = patch;
        if (!findPatch()) {
            return false;
        }
        boolean audit = steps++ % AUDIT_PERIOD == 0;
        leap = course.settings.autonomous && !audit ? patch.leaps.at(course.state) : null;
        if (leap == null || !leap.take(course, patch.trail)) {
            leap = null;
            if (!followSeries(before, audit)) {
                giveWay();
                return false;
            }
        }
        course.budget.weigh(course.state, course.next);
        course.tally.boxSteps++;
        course.tally.mappedSteps += leap == null ? 0 : 1;
        course.tally.reusedSteps += patch.used ? 1 : 0;
        patch.used = true;
        atlas.ledger.boxStep(paces());
        return true;
    }

    private boolean findPatch() {
        patch = atlas.find(course.state, Stride.typical(course), course.budget);
        if (suspect && (patch == null || !patch.reproduces(course.state, course.rate()))) {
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
        if (stride == null) {
            stride = new Stride(course, atlas.excursion());
        }
        Inspection inspection = atlas.inspection();
        if (!stride.take(patch)) {
            obstacle = "the step would be shorter than the minimal one";
            return false;
        }
        // The step before has vouched for this start only in its own patch. On a trail, the start goes unchecked.
        boolean vouched = patch == before || before != null && patch.used && course.settings.autonomous;
        if (!vouched && !inspection.passesAtStart(course, patch, stride.excursion)
                || !inspection.passes(course, patch, stride.excursion, stride.gauge, audit)) {
            obstacle = "the equations depend on time, have changed, or have a feature between the samples";
            course.tally.rejections++;
            // A tube must now end a step where the check failed, or it could step over what the check has seen.
            course.waypoint = course.settings.tubes ? inspection.failedAt : course.end;
            return false;
        }
        stiffSteps = stride.isStiff(patch) ? stiffSteps + 1 : 0;
        if (inspection.onTrail && atlas.hasRoom(patch, Leaps.growth())) {
            long bytes = patch.bytes();
            patch.leaps.visit(patch, course, inspection, stride.excursion.generator.order);
            atlas.account(patch.bytes() - bytes);
        }
        return true;
    }

    /** Drops the samples, and lets some time pass before the next are taken. */
    private void giveWay() {
        atlas.clear();
        atlas.ledger.setback();
    }

    private double paces() {
        return course.stepLength() / course.bounded(course.pace);
    }

    /** Tells the box of a step that a tube took in its place. */
    void observeTubeStep() {
        patch = null;
        atlas.ledger.tubeStep(Math.min(MOST_TUBE_PACES, paces()));
    }

    /** Tells whether the box has given way because the system is stiff. */
    boolean takeStiffness() {
        if (stiffSteps < STIFF_STEPS) {
            return false;
        }
        stiffSteps = 0;
        giveWay();
        return true;
    }

    /** The exception for a run that is confined to boxes when no box can go on. */
    RuntimeException refusal() {
        return Complaint.NO_BOX.failure(course.time, obstacle);
    }

    @Override
    public Expansion expansion() {
        return leap == null ? stride.expansion() : stride.retrace(patch, leap.order);
    }

    @Override
    public int order() {
        return leap == null ? stride.excursion.generator.order : leap.order;
    }

    /** Many events leave the field as it was. The samples stay if they match it now, and are then checked afresh. */
    void forget() {
        atlas.distrust();
        suspect = true;
        patch = null;
        stiffSteps = 0;
    }
}
