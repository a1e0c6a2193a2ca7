package org.koopman.ask.internal.run;

import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.box.Atlas;
import org.koopman.ask.internal.box.Box;
import org.koopman.ask.internal.control.Counters;
import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.InitialStep;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Settings;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.tube.Tube;

/**
 * One run under error control. At each check point it offers the step to the box, which takes it where samples of the
 * field exist or will be repaid, and otherwise to the tube. Only counts decide, so runs repeat exactly.
 */
public final class Run {
    private final Position position;
    private final Settings settings;
    private final Atlas atlas;
    private Box box;
    private Tube tube;
    private Step latest;
    private boolean latestInTube;
    private boolean planned;
    /** The start of the run or the latest reset, and the time between that and the one before. */
    private double resetTime;
    private double resetInterval = Double.POSITIVE_INFINITY;

    /** Prepares a run, without calling the equations. */
    public Run(Field field, Settings settings, Atlas atlas, Counters counters, double start, double[] state,
               double end) {
        position = new Position(field, settings, counters, start, state, end);
        this.settings = settings;
        this.atlas = atlas;
        resetTime = start;
        if (!settings.tubes() && !Box.takes(position)) {
            throw Message.NO_BOX.badInput(start, "a box takes at most " + Box.MAX_DIMENSION
                    + " equations and no secondary ones");
        }
    }

    /** Where the run stands. */
    public RunState state() {
        return position;
    }

    /** The longest step that may come next. For the first, that is planned now if it has not been. */
    public double reach() {
        if (!planned) {
            planned = true;
            double[] acceleration = InitialStep.plan(position);
            if (settings.boxes() && Box.takes(position)) {
                box = new Box(position, atlas, acceleration);
            }
        }
        return position.bounds().reach();
    }

    /** Replaces the length of the first step. */
    public void setFirstStep(double length) {
        reach();
        position.bounds().setReach(length);
    }

    /** Finds a neighborhood, and takes a step in it to the next check point. The run stays until it is accepted. */
    public Step advance() {
        reach();
        allotError();
        boolean continued = latestInTube;
        latestInTube = false;
        if (position.remaining() == 0) {
            latest = new ZeroStep(position).advance();
        } else {
            Step step = box == null || tube != null && tube.isStiff() ? null : box.advance();
            latest = step == null ? advanceInTube(continued) : step;
        }
        return latest;
    }

    /** Tells the budget what keeps DP853's steps short. It divides even a short call, to find its first step. */
    private void allotError() {
        ErrorBudget budget = position.budget();
        if (!budget.tolerance().isSameAs(settings.tolerance())) {
            budget.setTolerance(settings.tolerance());
            budget.weighAt(position.state());
        }
        double room = Math.min(Math.min(settings.maxStep(), position.span() / 2),
                Math.max(resetInterval, Math.abs(position.time() - resetTime)));
        budget.allot(room, settings.safety());
    }

    private Step advanceInTube(boolean continued) {
        if (!settings.tubes()) {
            throw box.refusal();
        }
        if (tube == null) {
            tube = new Tube(position);
        }
        if (!continued) {
            tube.restart(latest == null ? position.bounds().reach() : position.safePace());
        }
        if (box != null && box.takeStiffness()) {
            tube.expectStiffness();
        }
        Step step = advanceAtLeastMinimally();
        latestInTube = true;
        if (box != null) {
            box.observeTubeStep(step.length());
        }
        return step;
    }

    private Step advanceAtLeastMinimally() {
        try {
            return tube.advance();
        } catch (Failure failure) {
            boolean brief = failure.kind() == Failure.Kind.STEP_TOO_SMALL && tube.isStiffAt(settings.minStep());
            Step step = brief ? new CompoundStep(position, tube).advance() : null;
            if (step == null) {
                throw failure;
            }
            return step;
        }
    }

    /** The solution over the step that has just been taken. */
    public Expansion expansion() {
        return latest.expansion();
    }

    /**
     * Moves on to the end of the step, or to an event within it.
     *
     * @param reset whether that event has changed the state or may have changed the equations
     */
    public void accept(double time, double[] state, boolean reset) {
        position.bounds().setReach(settings.maxGrowth() * latest.length());
        position.moveTo(time, state, latest.fallback());
        if (reset) {
            Message.requireFinite("state after the event", state, time);
            resetInterval = Math.abs(time - resetTime);
            resetTime = time;
            position.observeReset(false);
            if (box != null) {
                box.forget();
            }
        }
    }
}
