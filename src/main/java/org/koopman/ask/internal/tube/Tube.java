package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.Counters.Count;
import org.koopman.ask.internal.control.Neighborhood;
import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.spectral.SegmentRule;
import org.koopman.ask.internal.tube.Sweeps.Outcome;

/**
 * The flow-aligned neighborhood: full order along the path and at most first order across it. It takes any dimension,
 * dependence on time, and stiffness.
 */
public final class Tube implements Neighborhood {
    /** A growing mode may grow by this exponent in one step; the error estimate does not allow for more. */
    private static final double GROWTH_EXPONENT = 2;
    /** A derivative that moves the state by this many allowed errors more than before has jumped between two steps. */
    private static final double JUMP = 100;
    /** Legendre coefficients that fall by less than this suggest a jump. */
    private static final double ROUGH = 0.5;

    private final RunState run;
    private final Step step;
    private final Nodes nodes;
    private final PlainSection plain;
    private final Sweeps sweeper;
    private final StiffnessDetector stiffness;
    private final StepSizeController controller;
    private final StallDetector stalls;
    private final InputProbe probe;
    private final SweepConvergence primary;
    private Section section;
    /** Whether the nodes hold the step that ended at the current state. */
    private boolean continuing;

    public Tube(RunState run) {
        this.run = run;
        step = new Step(this, run.dimension());
        nodes = new Nodes(run.dimension());
        plain = new PlainSection(run, nodes);
        sweeper = new Sweeps(run, step, nodes);
        stiffness = new StiffnessDetector(run, nodes);
        controller = new StepSizeController(run, step, nodes, stiffness);
        stalls = new StallDetector(run, step);
        probe = new InputProbe(run);
        primary = sweeper.groups[0];
        resume();
    }

    /** Takes over at the start of a run, or from a box. */
    public void resume() {
        continuing = false;
        nodes.forgetHistory();
        controller.restart(run.counters().get(Count.BOX_STEP) == 0 ? run.bounds().reach() : run.safePace());
    }

    public boolean isStiff() {
        return stiffness.isOn();
    }

    /** A box has found the system stiff. */
    public void expectStiffness() {
        stiffness.demand();
    }

    @Override
    public Step advance() {
        if (continuing) {
            link();
        }
        boolean retried = false;
        for (Outcome outcome = attempt(); !isAcceptable(outcome); outcome = attempt()) {
            retreat(outcome);
            retried = true;
        }
        proceed(retried);
        return step;
    }

    private boolean isAcceptable(Outcome outcome) {
        return outcome == Outcome.SETTLED || outcome != Outcome.OUTSIDE_DOMAIN && (stalls.isSharpJump(nodes)
                || isShortest() && primary.isTolerable() && (outcome == Outcome.UNRESOLVED || !stiffness.demand()));
    }

    private boolean isShortest() {
        return step.length() <= run.bounds().shortest() + Math.ulp(step.end());
    }

    /** Makes the latest step the history of the next. The derivative at its corrected end shows the field's rate. */
    private void link() {
        double[] rate = run.rate();
        double jump = Math.abs(nodes.length) * run.budget().distance(rate, nodes.rates[nodes.last()]);
        if (section == plain && jump > JUMP * run.budget().allowed() || run.bounds().rateTime() != run.time()) {
            nodes.forgetHistory();
        } else {
            sweeper.observeRate(run.state(), rate);
            nodes.shift();
        }
    }

    private Outcome attempt() {
        Outcome outcome = relax();
        while (outcome == Outcome.SETTLED && section != plain && !isClear((ModalSection) section)
                || outcome != Outcome.SETTLED && outcome != Outcome.OUTSIDE_DOMAIN && primary.decay > ROUGH
                    && !isShortest() && probe.locateSwitch(step.end())) {
            run.counters().add(Count.REJECTION);
            outcome = relax();
        }
        return outcome;
    }

    private boolean isClear(ModalSection modal) {
        double gap = probe.gap(Pace.STABLE / stiffness.radius());
        for (int row = Nodes.ORIGIN + 1; row <= nodes.last() && !isShortest(); row++) {
            if (!probe.isClear(nodes.times[row - 1], nodes.times[row], gap, nodes.states[row], nodes.rates[row],
                    modal.path(run.budget()))) {
                return false;
            }
        }
        return true;
    }

    private Outcome relax() {
        Section modal = stiffness.section(run.bounds().bounded(controller.proposal));
        section = modal == null ? plain : modal;
        step.cover(run.time(), controller.landing(GROWTH_EXPONENT / stiffness.growth(), !continuing));
        nodes.lay(SegmentRule.of(controller.points), run, step);
        Outcome outcome = sweeper.run(section, modal != null);
        return outcome == Outcome.SETTLED && modal != null && !stiffness.audit() ? Outcome.DIVERGED : outcome;
    }

    private void retreat(Outcome outcome) {
        double length = step.length();
        run.counters().add(Count.REJECTION);
        observe(false);
        if (outcome == Outcome.OUTSIDE_DOMAIN) {
            stalls.leftDomain(length);
            if (section != plain) {
                stiffness.leftDomain();
            }
        }
        controller.retreat(outcome, sweeper.error);
        if (!isShortest() && run.bounds().landing(run.bounds().bounded(controller.proposal)) != step.end()) {
            return;
        }
        // At the shortest step, a Jacobian and more nodes are all that is left to try.
        if (!stiffness.demand()) {
            if (outcome == Outcome.OUTSIDE_DOMAIN) {
                throw stalls.stepLeftDomain();
            }
            if (controller.points == SegmentRule.MAX_POINTS) {
                throw stalls.stepCollapsed(controller.proposal, stiffness.isBeyondLimit());
            }
            controller.points = SegmentRule.MAX_POINTS;
        }
    }

    private void observe(boolean accepted) {
        if (section == plain) {
            stiffness.observePlain(sweeper.sweeps, primary.fieldRate, accepted ? primary.terms : null);
        } else {
            stiffness.observeModal(sweeper.sweeps, accepted);
        }
    }

    private void proceed(boolean retried) {
        run.counters().add(Count.TUBE_STEP);
        if (section != plain) {
            run.counters().add(Count.STIFF_STEP);
        }
        for (SweepConvergence group : sweeper.groups) {
            section.measure(group.budget, group.terms);
            group.budget.observePace(step.length() * Pace.of(group.terms), step.length());
        }
        run.budget().observeStability(Pace.STABLE / stiffness.radius());
        observe(true);
        continuing = true;
        step.setFallback(nodes.states[nodes.last()]);
        plain.limitTerms(stiffness.isStrained() ? primary.terms : null);
        stalls.advanced(stiffness.isBeyondLimit());
        controller.proceed(sweeper.error, sweeper.effort(), retried);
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
    public void forget() {
        continuing = false;
        nodes.forgetHistory();
        for (SweepConvergence group : sweeper.groups) {
            group.fieldRate = Double.NaN;
        }
        stiffness.forget();
    }
}
