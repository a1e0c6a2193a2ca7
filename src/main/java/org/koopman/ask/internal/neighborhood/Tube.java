package org.koopman.ask.internal.neighborhood;

import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.neighborhood.Relaxation.Outcome;
import org.koopman.ask.internal.spectral.SegmentRule;

/**
 * The flow-aligned neighborhood: full order along the path and at most first order across it. It takes any dimension,
 * dependence on time, and stiffness.
 */
final class Tube implements Neighborhood {
    /** A growing mode may grow by this exponent in one step; the error estimate does not allow for more. */
    private static final double GROWTH_EXPONENT = 2;
    /** One sweep leaves about this share of h L of its correction as error, and at least the next share. */
    private static final double CONTRACTION_PER_STRAIN = 0.3;
    private static final double LEAST_CONTRACTION = 0.01;
    /** The field's rate L is seen along one direction at a time, so old readings fade by this factor per step. */
    private static final double FADING = 0.7;
    /** A derivative that moves the state by this many tolerances more than before has jumped between two steps. */
    private static final double JUMP = 100;

    private final Course course;
    private final Nodes nodes;
    private final PlainSection plain;
    private final Relaxation relaxation;
    private final Stiffness stiffness;
    private final Controller controller;
    private final Impasse impasse;
    private final double[] terms = new double[Pace.DEGREE + 1];
    private Section section;
    /** Whether the nodes hold the step that ended at the current state. */
    private boolean continuing;
    private double fieldRate = Double.NaN;

    Tube(Course course) {
        this.course = course;
        nodes = new Nodes(course.state.length);
        plain = new PlainSection(course, nodes);
        relaxation = new Relaxation(course, nodes);
        stiffness = new Stiffness(course, nodes);
        controller = new Controller(course, nodes, stiffness);
        impasse = new Impasse(course);
        resume();
    }

    /** Takes over at the start of a run, or from a box. */
    void resume() {
        continuing = false;
        nodes.forgetHistory();
        controller.restart(course.tally.boxSteps == 0 ? course.reach : course.safePace());
    }

    boolean isStiff() {
        return stiffness.isOn();
    }

    /** A box has found the system stiff. */
    void expectStiffness() {
        stiffness.demand();
    }

    @Override
    public boolean advance() {
        if (continuing) {
            link();
        }
        boolean retried = false;
        for (Outcome outcome = attempt(); !isAcceptable(outcome); outcome = attempt()) {
            retreat(outcome);
            retried = true;
        }
        proceed(retried);
        return true;
    }

    private boolean isAcceptable(Outcome outcome) {
        return outcome == Outcome.SETTLED || outcome != Outcome.OUTSIDE_DOMAIN && impasse.isSharpJump(nodes);
    }

    /** Makes the latest step the history of the next. The derivative at its corrected end shows the field's rate. */
    private void link() {
        double[] rate = course.rate();
        double jump = Math.abs(nodes.length) * Tolerance.distance(rate, nodes.rates[nodes.last()], course.weights);
        if (section == plain && jump > JUMP) {
            nodes.forgetHistory();
        } else {
            noteRate(relaxation.rateBetween(course.state, rate));
            nodes.shift();
        }
    }

    private void noteRate(double rate) {
        if (rate >= 0) {
            fieldRate = fieldRate >= 0 ? Math.max(rate, FADING * fieldRate) : rate;
        }
    }

    private Outcome attempt() {
        Section modal = stiffness.section(course.bounded(controller.proposal));
        section = modal == null ? plain : modal;
        course.nextTime = controller.landing(GROWTH_EXPONENT / stiffness.growth(), !continuing);
        nodes.lay(SegmentRule.of(controller.points), course);
        double contraction = Relaxation.UNKNOWN_CONTRACTION;
        if (modal == null && fieldRate >= 0) {
            contraction = Math.min(contraction,
                    LEAST_CONTRACTION + CONTRACTION_PER_STRAIN * fieldRate * Math.abs(nodes.length));
        }
        Outcome outcome = relaxation.run(section, contraction, modal != null);
        return outcome == Outcome.SETTLED && modal != null && !stiffness.audit() ? Outcome.DIVERGED : outcome;
    }

    private void retreat(Outcome outcome) {
        double length = course.stepLength();
        course.tally.rejections++;
        observe(false);
        if (outcome == Outcome.OUTSIDE_DOMAIN) {
            impasse.leftDomain(length);
            if (section != plain) {
                stiffness.leftDomain();
            }
        }
        controller.retreat(outcome, relaxation.error);
        if (length > course.shortest() + Math.ulp(course.nextTime)
                && course.landing(course.bounded(controller.proposal)) != course.nextTime) {
            return;
        }
        // At the shortest step, a Jacobian and more nodes are all that is left to try.
        if (!stiffness.demand()) {
            if (outcome == Outcome.OUTSIDE_DOMAIN) {
                throw course.field.fault();
            }
            if (controller.points == SegmentRule.MAX_POINTS) {
                throw impasse.stepCollapsed(controller.proposal, stiffness.isBeyondLimit());
            }
            controller.points = SegmentRule.MAX_POINTS;
        }
    }

    private void observe(boolean accepted) {
        if (section == plain) {
            noteRate(relaxation.fieldRate);
            stiffness.observePlain(relaxation.sweeps, fieldRate, accepted ? terms : null);
        } else {
            stiffness.observeModal(relaxation.sweeps, accepted);
        }
    }

    private void proceed(boolean retried) {
        course.tally.tubeSteps++;
        course.tally.stiffSteps += section == plain ? 0 : 1;
        section.measure(course.weights, terms);
        course.pace = course.stepLength() * Math.min(Pace.of(terms), Pace.FARTHEST);
        observe(true);
        continuing = true;
        course.refuge = nodes.states[nodes.last()];
        plain.limitTerms(stiffness.isStrained() ? terms : null);
        impasse.advanced(stiffness.isBeyondLimit());
        controller.proceed(relaxation.error, relaxation.effort(), retried);
    }

    @Override
    public Expansion expansion() {
        return section.expansion();
    }

    @Override
    public int order() {
        return nodes.rule.points;
    }

    /** Stops relying on what was learned about the equations, because an event may have changed them. */
    void forget() {
        continuing = false;
        nodes.forgetHistory();
        fieldRate = Double.NaN;
        stiffness.forget();
    }
}
