package org.koopman.ask.internal.neighborhood;

import org.koopman.ask.internal.Complaint;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.linear.Vectors;

/**
 * The paper's neighborhood under error control. The field is sampled in space, so the samples outlive the step: the
 * Koopman series is taken from a patch of the atlas, and the user's equations are called only to check it.
 */
final class Box implements Neighborhood {
    /** About the length of a step in a box, in paces. */
    private static final double TYPICAL_PACES = 4;
    /** A series is bounded by its stability, and not by its accuracy, when h |lambda| is this much per order. */
    private static final double UNSTABLE_PER_ORDER = 0.3;
    /** Past this |lambda| times the pace of the slow solution, a tube with a Jacobian needs fewer calls. */
    private static final double STIFF = 25;
    /** So many such steps in a row, with this many more to come, hand the run to a tube with a Jacobian. */
    private static final int STIFF_STEPS = 2;
    private static final int STIFF_STEPS_AHEAD = 8;
    /** A series that reaches this many times as far as the step may go can lose a degree. */
    private static final double AMPLE = 1.5;
    /** Even on the trail, the first step of a run and every so many after it get one real check. */
    private static final int AUDIT_PERIOD = 128;
    /** With no tube to fall back on, a step is tried on this many fresh patches. */
    private static final int FORCED_RETRIES = 3;

    private final Course course;
    private final Atlas atlas;
    private final double[] acceleration;
    private final Sampler sampler;
    private Excursion excursion;
    private Inspection inspection;
    /** The patch of the latest step, if that was a leap and so has no series yet. */
    private Patch leapt;
    /** Whether an event may have changed the equations since the latest step in a box. */
    private boolean suspect;
    private String obstacle;
    private int order;
    /** The degrees that the series can do without while something other than accuracy keeps the steps short. */
    private int spareDegrees;
    private int stiffSteps;
    private long steps;

    Box(Course course, Atlas atlas, double[] acceleration) {
        this.course = course;
        this.atlas = atlas;
        this.acceleration = acceleration;
        atlas.open(course.settings.tolerance);
        if (atlas.survey == null) {
            atlas.survey = new Survey(acceleration.length);
        }
        sampler = new Sampler(course, atlas, acceleration);
    }

    static double typicalStep(Course course) {
        double span = course.settings.keepAtlas ? Double.POSITIVE_INFINITY : course.remaining();
        return Math.min(TYPICAL_PACES * course.pace, Math.min(span, course.settings.maxStep));
    }

    @Override
    public boolean advance() {
        atlas.survey.visit(course.state);
        if (course.settings.tubes) {
            return stiffSteps < STIFF_STEPS && !atlas.ledger.isResting() && course.waypoint == course.end && attempt();
        }
        for (int k = 0; k < FORCED_RETRIES; k++) {
            if (attempt()) {
                return true;
            }
            atlas.clear();
        }
        return false;
    }

    private boolean attempt() {
        Patch patch = findPatch();
        if (patch == null) {
            return false;
        }
        if (excursion == null) {
            excursion = new Excursion(acceleration.length);
            inspection = new Inspection(course, atlas);
        }
        boolean audit = steps++ % AUDIT_PERIOD == 0;
        leapt = !audit && leap(patch) ? patch : null;
        if (leapt == null && !follow(patch, audit)) {
            atlas.ledger.setback();
            return false;
        }
        course.tally.boxSteps++;
        course.tally.reusedSteps += patch.used ? 1 : 0;
        patch.used = true;
        atlas.ledger.boxStep(paces());
        return true;
    }

    private Patch findPatch() {
        Patch patch = atlas.find(course.state, typicalStep(course));
        if (suspect && (patch == null || !patch.reproduces(course.state, course.rate()))) {
            atlas.clear();
            patch = null;
        }
        suspect = false;
        if (patch == null) {
            patch = sampler.chart();
            obstacle = sampler.obstacle;
        }
        return patch;
    }

    /** Takes a step by the flow map of the state's cell, if there is one and both ends lie on the trail. */
    private boolean leap(Patch patch) {
        Leap leap = course.settings.autonomous ? patch.leaps.at(course.state) : null;
        if (leap == null) {
            return false;
        }
        double length = course.direction * leap.length;
        double step = course.time + leap.length - course.time;
        if (course.bounded(length) != length || 2 * length > course.remaining() || step != leap.length
                || course.settings.events && length > leap.pace || !patch.trail.covers(course.state, leap.startLevel)) {
            return false;
        }
        leap.apply(course.state, course.next);
        if (!patch.trail.covers(course.next, leap.endLevel)) {
            return false;
        }
        course.nextTime = course.time + step;
        course.pace = leap.pace;
        order = leap.order;
        course.tally.mappedSteps++;
        return true;
    }

    /** Takes a step along the series, and checks it. */
    private boolean follow(Patch patch, boolean audit) {
        Settings settings = course.settings;
        order = Excursion.orderFor(course.accuracy, spareDegrees);
        // A power of two scales time without rounding.
        double unit = Vectors.powerOfTwo(Math.getExponent(course.bounded(typicalStep(course))));
        excursion.expand(patch, course.state, course.direction * unit, order, settings.tolerance);
        double pace = unit * excursion.pace();
        double accurate = unit * settings.safety * excursion.accurateLength();
        obstacle = "the step would be shorter than the minimal one";
        if (!(pace > 0 && accurate >= Math.min(course.shortest(), course.remaining()))) {
            return false;
        }
        course.pace = Math.min(pace, Pace.FARTHEST * unit);
        // The other method's step is bounded like ours, and is at least as long as the minimal one.
        double gauge = Math.min(course.bounded(course.safePace()), course.remaining());
        double longest = gauge * (settings.events ? 1 : Inspection.MAX_CHECKS * Inspection.SPACING);
        double cap = course.bounded(longest);
        if (cap > accurate) {
            spareDegrees = 0;
        } else if (AMPLE * cap < accurate && order > Excursion.LEAST_ORDER) {
            spareDegrees++;
        }
        if (!land(course.bounded(Math.min(accurate, cap)), unit)) {
            return false;
        }
        double length = Math.abs(course.nextTime - course.time);
        boolean strained = length / unit * excursion.tailRate() > UNSTABLE_PER_ORDER * order;
        if (!inspection.passes(patch, excursion, strained ? Math.min(gauge, length) : gauge, audit)) {
            obstacle = "the equations depend on time, have changed, or have a feature between the samples";
            course.tally.rejections++;
            course.waypoint = settings.tubes ? inspection.failedAt : course.end;
            atlas.clear();
            return false;
        }
        double needed = strained ? STIFF * excursion.ownRate() / (Pace.share(course) * unit) : Double.POSITIVE_INFINITY;
        boolean stiff = excursion.tailRate() / unit > needed && course.remaining() > STIFF_STEPS_AHEAD * length
                && patch.spectralRadius(course.state) > needed;
        stiffSteps = stiff ? stiffSteps + 1 : 0;
        if (inspection.onTrail && atlas.hasRoom(patch, Leaps.growth())) {
            long before = patch.bytes();
            patch.leaps.visit(patch, course, inspection, order);
            atlas.account(patch.bytes() - before);
        }
        return true;
    }

    /** Puts the end of the valid part of a step into the course, unless that part is too short. */
    private boolean land(double length, double unit) {
        course.nextTime = course.landing(length);
        double wanted = Math.abs(course.nextTime - course.time) / unit;
        double valid = excursion.validLength(wanted, course.next);
        if (valid < wanted) {
            if (valid * unit < course.shortest()) {
                return false;
            }
            course.nextTime = course.landing(valid * unit);
            excursion.stateAt(Math.abs(course.nextTime - course.time) / unit, course.next);
        }
        return true;
    }

    private double paces() {
        return Math.abs(course.nextTime - course.time) / course.bounded(course.pace);
    }

    /** Tells the box of a step that a tube took in its place. */
    void observeTubeStep() {
        atlas.ledger.tubeStep(Math.min(2, paces()));
    }

    /** Tells whether the box has given way because the system is stiff, and then rests. */
    boolean takeStiffness() {
        if (stiffSteps < STIFF_STEPS) {
            return false;
        }
        stiffSteps = 0;
        atlas.ledger.setback();
        return true;
    }

    /** The exception for a run that is confined to boxes when no box can go on. */
    RuntimeException refusal() {
        return Complaint.NO_BOX.failure(course.time, obstacle);
    }

    @Override
    public Expansion expansion() {
        if (leapt != null) {
            excursion.expand(leapt, course.state, course.nextTime - course.time, order, course.settings.tolerance);
        }
        return excursion.generator.expansion(course.time);
    }

    @Override
    public int order() {
        return order;
    }

    /** Many events leave the field as it was. The samples stay if they match it now, and are then checked afresh. */
    @Override
    public void forget() {
        atlas.distrust();
        suspect = true;
        stiffSteps = 0;
    }
}
