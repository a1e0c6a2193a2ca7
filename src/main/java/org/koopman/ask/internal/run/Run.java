package org.koopman.ask.internal.run;

import java.util.concurrent.Executor;
import java.util.function.DoubleUnaryOperator;
import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.box.Atlas;
import org.koopman.ask.internal.box.Box;
import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.InitialStep;
import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Settings;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.control.StepBounds;
import org.koopman.ask.internal.field.Equations;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.jacobian.StiffnessDetector;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.tube.Tube;

/**
 * One run under error control, over one or more calls of an integrator. At each check point it offers the step to the
 * box, which takes it where samples of the field exist or will be repaid, and otherwise to the tube. Only counts
 * decide, so runs repeat exactly.
 */
public final class Run {
    private final Position position;
    private final Settings settings;
    private final Atlas atlas;
    private final StiffnessDetector stiffness;
    private Box box;
    private Tube tube;
    private Slices slices;
    /** The latest step, and the part of it that the host has been shown. */
    private Step latest;
    private Step shown;
    private int order;
    private boolean latestInTube;
    private boolean planned;
    /** Whether the call has yet to take its first step. */
    private boolean starting = true;
    /** The start of the run or the latest event that reset, and the time between that and the one before. */
    private double resetTime;
    private double resetInterval = Double.POSITIVE_INFINITY;

    /** Prepares a run, without calling the equations. */
    public Run(Field field, Settings settings, Atlas atlas, double start, double[] state, double end) {
        position = new Position(field, settings, start, state, end);
        this.settings = settings;
        this.atlas = atlas;
        stiffness = new StiffnessDetector(position);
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

    /** Takes the derivative at the current state from a host that has evaluated it anyway. */
    public void supplyRate(double[] rate) {
        position.supplyRate(rate);
    }

    /** The longest step that may come next. For the first, that is planned now if it has not been. */
    public double longestStep() {
        if (!planned) {
            planned = true;
            double[] acceleration = InitialStep.plan(position);
            if (settings.boxes() && Box.takes(position)) {
                box = new Box(position, atlas, stiffness, acceleration);
            }
        }
        if (starting) {
            position.watch().setFirstStep(Pace.firstStep(position));
            if (settings.initialStep() > 0) {
                position.bounds().setLongest(settings.initialStep());
            }
        }
        starting = false;
        return position.bounds().longest();
    }

    /** Replaces the length of the call's first step. */
    public void setFirstStep(double length) {
        Message.require(length > 0, "the first step", "positive", length);
        longestStep();
        position.bounds().setLongest(length);
        position.watch().setFirstStep(Math.min(length, Pace.firstStep(position)));
    }

    /** Shows a filter the longest signed step that may come next, and lowers the maximal step to a shorter answer. */
    public void filterStep(DoubleUnaryOperator filter) {
        double longest = Math.min(settings.maxStep(), Math.max(settings.minStep(), longestStep()));
        double filtered = Math.abs(filter.applyAsDouble(position.direction() * longest));
        if (filtered > 0 && filtered < longest) {
            settings.setStepRange(settings.minStep(), filtered);
        }
    }

    /** As {@link #advance()}, but hands back only so much of a step that the host sees all its events. */
    public Step advance(EventFunctions events) {
        if (shown != latest && slices.hasMore()) {
            return slices.advance();
        }
        Step step = advance();
        if (settings.events() && step.length() > position.watch().slice(step.start())) {
            slices = slices == null ? new Slices(position) : slices;
            shown = slices.begin(step, events);
        }
        return shown;
    }

    /** Finds a neighborhood, and takes a step in it to the next check point. The run stays until it is accepted. */
    public Step advance() {
        longestStep();
        allotError();
        boolean continued = latestInTube;
        latestInTube = false;
        if (position.remaining() == 0) {
            latest = new ZeroStep(position).advance();
        } else {
            Step step = box == null || stiffness.isOn() ? null : box.advance();
            latest = step == null ? advanceInTube(continued) : step;
        }
        order = latest.order();
        shown = latest;
        return latest;
    }

    /** Tells the budget what keeps DP853's steps short. */
    private void allotError() {
        ErrorBudget budget = position.budget();
        if (!budget.tolerance().isSameAs(settings.tolerance())) {
            budget.setTolerance(settings.tolerance());
            budget.weighAt(position.state());
        }
        double room = Math.min(settings.maxStep(), position.watch().longestStep());
        if (resetInterval < room) {
            room = Math.min(room, Math.max(resetInterval, Math.abs(position.time() - resetTime)));
        }
        budget.allot(room, settings.safety());
    }

    private Step advanceInTube(boolean continued) {
        if (!settings.tubes()) {
            throw box.refusal();
        }
        if (tube == null) {
            tube = new Tube(position, stiffness);
        }
        if (!continued) {
            tube.restart(latest == null ? position.bounds().longest()
                    : Math.min(position.safePace(), 2 * latest.length()));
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
            if (!brief) {
                throw failure;
            }
            stiffness.turnOn();
            Step step = new CompoundStep(position, tube).advance();
            if (step == null) {
                throw failure;
            }
            return step;
        }
    }

    /** The solution over the step that has just been taken. */
    public Expansion expansion() {
        return shown.expansion();
    }

    /**
     * Moves on to the end of the step, or to an event within it.
     *
     * @param reset whether that event has changed the state or may have changed the equations
     */
    public void accept(double time, double[] state, boolean reset) {
        StepBounds bounds = position.bounds();
        double longest = settings.maxGrowth() * latest.length();
        // The final time may have cut the step short, and the next call need not regain its length.
        bounds.setLongest(time == position.end() ? Math.max(longest, bounds.longest()) : longest);
        position.moveTo(time, state, time == latest.end() && !reset ? latest.rate() : null);
        if (reset) {
            Message.require((position.end() - time) * position.direction() >= 0, "the time after the event",
                    "no further than the final time", time);
            Message.requireFinite("state after the event", state, time);
            resetInterval = Math.abs(time - resetTime);
            resetTime = time;
            observeBreak(true);
        }
    }

    /** The equations may have changed here. What has been learned stays, as a guess for real calls to confirm. */
    private void observeBreak(boolean samples) {
        position.observeBreak();
        if (box != null) {
            box.observeBreak(samples);
        }
    }

    /** Whether a call would start at the time where this run stands, and go the same way. */
    boolean endedAt(Equations equations, double time, double end) {
        return time == position.time() && (end - time) * position.direction() > 0
                && equations.primaryDimension() == position.field().primaryDimension()
                && equations.dimension() == position.dimension();
    }

    /**
     * Goes on to a new final time. These carry on, and all else starts anew:
     *
     * <ul>
     * <li>the length of the step and the pace;
     * <li>the atlas and its budget of samples, but confirmed orbit only on a promise of the user's;
     * <li>the tube's latest path, its choice of scheme, and its Jacobian with the factors;
     * <li>the times between switches of an input.
     * </ul>
     *
     * <p>The first three are guesses, which size and predict steps and accept none. The last can only narrow a gap.
     */
    void carryOn(Equations equations, Executor executor, double[] state, double end, boolean promised) {
        position.moveTo(position.time(), state, null);
        position.field().bind(equations, executor);
        position.beginCall(end);
        starting = true;
        observeBreak(!promised);
    }

    /** Ends a call, lets go of the user's equations, and returns the call's counts. */
    RunSummary pause() {
        return new RunSummary(position.counters().take(), position.field().release(), atlas.bytes());
    }

    Atlas atlas() {
        return atlas;
    }

    /** The degree of the latest step, or 0 before the first. */
    int order() {
        return order;
    }
}
