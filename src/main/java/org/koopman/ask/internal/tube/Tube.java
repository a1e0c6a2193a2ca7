package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.Counters.Count;
import org.koopman.ask.internal.control.Neighborhood;
import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.StallDetector;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.control.StepBounds;
import org.koopman.ask.internal.jacobian.StiffnessDetector;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;

/**
 * The flow-aligned neighborhood: full order along the path and at most first order across it. It takes any dimension
 * and dependence on time. Its path comes from sweeps, or from shifted solves while the system is stiff.
 */
public final class Tube implements Neighborhood {
    /** Past this size, a weighted sum of derivatives may overflow. */
    private static final double NEAR_OVERFLOW = 1e300;

    private final RunState run;
    private final Step step;
    private final StiffnessDetector stiffness;
    private final StallDetector stalls;
    private final LobattoCollocation plain;
    /** These wait until they are needed, which in most runs is never. */
    private RadauCollocation stiff;
    private SwitchLocator locator;
    private Collocation scheme;
    private double switchedAt = Double.NaN;
    /** Where the shortest step has last been tried with a Jacobian. */
    private double rescuedAt = Double.NaN;

    /** A tube for a run. Call {@link #restart} before its first step. */
    public Tube(RunState run, StiffnessDetector stiffness) {
        this.run = run;
        step = new Step(this, run.dimension());
        this.stiffness = stiffness;
        stalls = new StallDetector(run);
        plain = new LobattoCollocation(run, step, stiffness);
        scheme = plain;
    }

    /** Takes over at the start of a run, or from a box, with a first length. */
    public void restart(double length) {
        scheme.restart(length);
    }

    /** Whether the latest Jacobian has modes that DP853 could not follow with a step of this length. */
    public boolean isStiffAt(double length) {
        return stiff != null && stiff.radius() * length > Pace.STABLE;
    }

    @Override
    public Step advance() {
        boolean retried = false;
        for (Outcome outcome = attempt(); !isAcceptable(outcome); outcome = attempt()) {
            run.counters().add(Count.REJECTION);
            // The end of a failed step can be wild, and must not set the scales.
            run.budget().weighAt(run.state());
            if (outcome != Outcome.REPEAT && outcome != Outcome.OUTSIDE_DOMAIN) {
                run.watch().revisit(scheme.calls().oddest(run));
            }
            if (outcome != Outcome.REPEAT && !isSwitch(outcome)) {
                retreat(outcome);
                retried = true;
            }
        }
        run.counters().add(Count.TUBE_STEP);
        if (scheme != plain) {
            run.counters().add(Count.STIFF_STEP);
        }
        stalls.advanced(step);
        scheme.accept(retried);
        return step;
    }

    private Outcome attempt() {
        if (stiffness.isOn() == (scheme == plain)) {
            // A trial that has gained no time says nothing of the length.
            boolean vain = scheme == stiff && switchedAt == run.time() && rescuedAt != run.time();
            double length = vain ? plain.proposal() : scheme.proposal();
            switchedAt = run.time();
            if (stiff == null) {
                stiff = new RadauCollocation(run, step, stiffness);
            }
            scheme = scheme == plain ? stiff : plain;
            scheme.restart(length);
        }
        stiffness.beginAttempt();
        step.setRate(null);
        Outcome outcome = scheme.attempt();
        if (outcome != Outcome.SETTLED) {
            return outcome;
        }
        if (isWatched() && !scheme.calls().pass(run.checks(), scheme)) {
            // A step must now end where the check has failed, or it could pass over what the check has seen.
            if (!locateSwitch(run.checks().failedAt())) {
                run.bounds().setWaypoint(run.checks().failedAt());
            }
            return Outcome.REPEAT;
        }
        if (run.crossings().admit(step, true)) {
            return outcome;
        }
        if (scheme == plain) {
            // Something that is far faster than the step holds the component back from zero.
            stiffness.observePlain(Pace.STABLE / step.length(), step.length(), 0);
        }
        return Outcome.DIVERGED;
    }

    private boolean isWatched() {
        return !run.settings().autonomous() && !run.bounds().isShortest(step);
    }

    private boolean locateSwitch(double limit) {
        if (locator == null) {
            locator = new SwitchLocator(run);
        }
        return locator.locate(limit, scheme.calls().clockRates());
    }

    private boolean isAcceptable(Outcome outcome) {
        if (outcome != Outcome.UNRESOLVED && outcome != Outcome.DIVERGED) {
            return outcome == Outcome.SETTLED;
        }
        return step.length() <= StepBounds.resolution(run.time()) + Math.ulp(step.end()) && scheme.outrunsClock()
                || run.bounds().isShortest(step) && scheme.isTolerable()
                && (outcome == Outcome.UNRESOLVED || rescuedAt == run.time());
    }

    /** Whether an attempt has failed because the equations changed, by a handler at its start or within it. */
    private boolean isSwitch(Outcome outcome) {
        return outcome != Outcome.OUTSIDE_DOMAIN && scheme.isRough()
                && (run.hasChanged() || isWatched() && locateSwitch(step.end()));
    }

    private void retreat(Outcome outcome) {
        StepBounds bounds = run.bounds();
        if (outcome == Outcome.OUTSIDE_DOMAIN) {
            stalls.leftDomain(step.length());
        }
        scheme.reject(outcome);
        if (!bounds.isShortest(step) && bounds.landing(bounds.bounded(scheme.proposal())) != step.end()) {
            return;
        }
        if (Vectors.normMax(run.state()) > NEAR_OVERFLOW) {
            throw stalls.stepCollapsed(scheme.proposal());
        }
        // At the shortest step, what is left to try is a Jacobian, and then none but more nodes.
        if (rescuedAt != run.time() && scheme == plain) {
            stiffness.turnOn();
        } else if (scheme != plain) {
            stiffness.turnOff();
        } else if (outcome == Outcome.OUTSIDE_DOMAIN) {
            throw stalls.stepLeftDomain();
        } else if (plain.raiseOrder()) {
            stiffness.turnOff();
        } else {
            throw stalls.stepCollapsed(scheme.proposal());
        }
        rescuedAt = run.time();
    }

    @Override
    public PowerSeries expansion() {
        return scheme.expansion();
    }

    @Override
    public void evaluate(double time, double[] state, double[] slope) {
        scheme.place(0, time, state, slope);
    }

    @Override
    public int order() {
        return scheme.order();
    }
}
