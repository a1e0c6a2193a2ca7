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
    /** A derivative that moves the state by this many allowed errors more than before has jumped between two steps. */
    private static final double JUMP = 100;
    /** Legendre coefficients that fall by less than this suggest a jump. */
    private static final double ROUGH = 0.5;

    private final Course course;
    private final Nodes nodes;
    private final PlainSection plain;
    private final Relaxation relaxation;
    private final Stiffness stiffness;
    private final Controller controller;
    private final Impasse impasse;
    private final InputProbe probe;
    private final Convergence primary;
    private Section section;
    /** Whether the nodes hold the step that ended at the current state. */
    private boolean continuing;

    Tube(Course course) {
        this.course = course;
        nodes = new Nodes(course.state.length);
        plain = new PlainSection(course, nodes);
        relaxation = new Relaxation(course, nodes);
        stiffness = new Stiffness(course, nodes);
        controller = new Controller(course, nodes, stiffness);
        impasse = new Impasse(course);
        probe = new InputProbe(course);
        primary = relaxation.groups[0];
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
        return outcome == Outcome.SETTLED || outcome != Outcome.OUTSIDE_DOMAIN && (impasse.isSharpJump(nodes)
                || isShortest() && primary.isTolerable() && (outcome == Outcome.UNRESOLVED || !stiffness.demand()));
    }

    private boolean isShortest() {
        return course.stepLength() <= course.shortest() + Math.ulp(course.nextTime);
    }

    /** Makes the latest step the history of the next. The derivative at its corrected end shows the field's rate. */
    private void link() {
        double[] rate = course.rate();
        double jump = Math.abs(nodes.length) * course.budget.distance(rate, nodes.rates[nodes.last()]);
        if (section == plain && jump > JUMP * course.budget.allowed() || course.rateTime() != course.time) {
            nodes.forgetHistory();
        } else {
            relaxation.observeRate(course.state, rate);
            nodes.shift();
        }
    }

    private Outcome attempt() {
        Outcome outcome = relax();
        while (outcome == Outcome.SETTLED && section != plain && !isClear((ModalSection) section)
                || outcome != Outcome.SETTLED && outcome != Outcome.OUTSIDE_DOMAIN && primary.decay > ROUGH
                    && !isShortest() && probe.locateSwitch(course.nextTime)) {
            course.tally.rejections++;
            outcome = relax();
        }
        return outcome;
    }

    private boolean isClear(ModalSection modal) {
        double gap = probe.gap(Pace.STABLE / stiffness.radius());
        for (int row = Nodes.ORIGIN + 1; row <= nodes.last() && !isShortest(); row++) {
            if (!probe.isClear(nodes.times[row - 1], nodes.times[row], gap, nodes.states[row], nodes.rates[row],
                    modal.path(course.budget))) {
                return false;
            }
        }
        return true;
    }

    private Outcome relax() {
        Section modal = stiffness.section(course.bounded(controller.proposal));
        section = modal == null ? plain : modal;
        course.nextTime = controller.landing(GROWTH_EXPONENT / stiffness.growth(), !continuing);
        nodes.lay(SegmentRule.of(controller.points), course);
        Outcome outcome = relaxation.run(section, modal != null);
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
        if (!isShortest() && course.landing(course.bounded(controller.proposal)) != course.nextTime) {
            return;
        }
        // At the shortest step, a Jacobian and more nodes are all that is left to try.
        if (!stiffness.demand()) {
            if (outcome == Outcome.OUTSIDE_DOMAIN) {
                throw impasse.stepLeftDomain();
            }
            if (controller.points == SegmentRule.MAX_POINTS) {
                throw impasse.stepCollapsed(controller.proposal, stiffness.isBeyondLimit());
            }
            controller.points = SegmentRule.MAX_POINTS;
        }
    }

    private void observe(boolean accepted) {
        if (section == plain) {
            stiffness.observePlain(relaxation.sweeps, primary.fieldRate, accepted ? primary.terms : null);
        } else {
            stiffness.observeModal(relaxation.sweeps, accepted);
        }
    }

    private void proceed(boolean retried) {
        course.tally.tubeSteps++;
        course.tally.stiffSteps += section == plain ? 0 : 1;
        for (Convergence group : relaxation.groups) {
            section.measure(group.budget, group.terms);
            group.budget.setPace(course.stepLength() * Pace.of(group.terms));
        }
        course.observePace(course.budget.pace(), course.stepLength());
        // Stability would hold the other method's step, and it would spend its whole tolerance on the fast modes.
        course.budget.setPace(Math.min(course.budget.pace(), Pace.STABLE / stiffness.radius()));
        observe(true);
        continuing = true;
        course.refuge = nodes.states[nodes.last()];
        plain.limitTerms(stiffness.isStrained() ? primary.terms : null);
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
        for (Convergence group : relaxation.groups) {
            group.fieldRate = Double.NaN;
        }
        stiffness.forget();
    }
}
