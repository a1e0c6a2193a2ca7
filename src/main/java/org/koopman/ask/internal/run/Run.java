package org.koopman.ask.internal.run;

import static org.koopman.ask.internal.linear.Scalars.min;

import java.util.concurrent.Executor;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.box.Atlas;
import org.koopman.ask.internal.field.Equations;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.guard.InteriorSigns;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.SignKeeper;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.peer.Watch;
import org.koopman.ask.internal.step.Counters;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Path;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Scheme;
import org.koopman.ask.internal.step.Trial;

/**
 * One run under error control as a host sees it, over one or more calls of an integrator.
 *
 * <p>A host sees an event only by the signs at the ends of a step and at its own interval, and many step handlers look
 * only at those ends. So such hosts are shown a long step in slices, as short as the {@link Watch} demands.
 */
public final class Run implements Supplier<Expansion>, SignKeeper {
    private final Settings settings;
    private final Atlas atlas;
    private final Stepper stepper;
    private final Position position;
    private final Limits limits;
    private final Trial trial;
    private final boolean boxes;
    private final InteriorSigns signs;
    /** The latest step, its scheme if it has one, and its path once that has been asked for. */
    private Path path;
    private Scheme scheme;
    private Expansion expansion;
    private double stepEnd;
    /** The end of the part of it that the host has been shown, and the state there if that is not the step's end. */
    private double shownEnd = Double.NaN;
    private double[] sliceState;
    private int order;
    /** The parts that compound steps may still take. A step gives back one for each shortest step that it spans. */
    private double parts = CompoundStep.MAX_PARTS;
    private boolean planned;
    /** Whether the call has yet to take its first step, and whether a step is being tried. */
    private boolean starting = true;
    private boolean attempting;

    /** Prepares a run, without calling the equations. */
    public Run(Field field, Settings settings, Atlas atlas, double start, double[] state, double end) {
        this.settings = settings;
        this.atlas = atlas;
        position = new Position(field, start, state, end < start ? -1 : 1);
        stepper = new Stepper(field, settings, position, new Counters());
        limits = stepper.limits;
        trial = stepper.trial;
        signs = new InteriorSigns(field, position, trial);
        limits.beginCall(end);
        boxes = settings.boxes && state.length == field.primaryDimension();
        if (!settings.tubes && !boxes) {
            throw Message.NO_BOX.badInput(start, "a box takes no secondary equations");
        }
    }

    /** Where the run stands. */
    public Position position() {
        return position;
    }

    /** Plans the call's first step if that has not been done, and returns the longest step that may come next. */
    public double planLongestStep() {
        if (starting) {
            beginCall();
        }
        return limits.longest();
    }

    private void beginCall() {
        if (!planned) {
            planned = true;
            double[] acceleration = InitialStep.plan(stepper.field, position, limits, trial);
            if (boxes) {
                stepper.choice.useBoxes(atlas, acceleration);
            }
        }
        starting = false;
        limits.peer.planFirstStep(position.time(), position.state, position.rate(), Double.POSITIVE_INFINITY);
        if (settings.initialStep > 0) {
            limits.setLongest(settings.initialStep);
        }
    }

    /** Replaces the length of the call's first step. */
    public void setFirstStep(double length) {
        Message.require(length > 0, "the first step", "positive", length);
        planLongestStep();
        limits.setLongest(length);
        limits.peer.planFirstStep(position.time(), position.state, position.rate(), length);
    }

    /** Shows a filter the longest signed step that may come next. Returns a shorter answer, or the maximal step. */
    public double planFilteredStep(DoubleUnaryOperator filter) {
        double longest = Math.min(settings.maxStep(), Math.max(settings.minStep(), planLongestStep()));
        double filtered = Math.abs(filter.applyAsDouble(position.direction * longest));
        return filtered > 0 && filtered < longest ? filtered : settings.maxStep();
    }

    /** Takes a whole step, and returns its end. The run stays where it is until that is accepted. */
    public double advance() {
        takeStep(false);
        shownEnd = stepEnd;
        return shownEnd;
    }

    /** The same for a host with handlers, which may be shown only the next slice of a step. */
    public double advance(Handlers handlers) {
        if (!position.isUnbroken()) {
            handlers.observeReset();
        }
        boolean watched = !settings.autonomous;
        boolean anew = position.time() != shownEnd || shownEnd == stepEnd || !position.isUnbroken();
        if (!anew && scheme != null
                && !stepper.guards.stillHolds(scheme, trial, sliceEnd(handlers), watched && handlers.mayHaveActed())) {
            stepper.observeBreak(false);
            anew = true;
        }
        if (anew) {
            takeStep(watched && handlers.actBetweenSlices());
        }
        shownEnd = sliceEnd(handlers);
        handlers.endSlice();
        return shownEnd;
    }

    private void takeStep(boolean sliced) {
        planLongestStep();
        expansion = null;
        signs.beginStep();
        attempting = true;
        scheme = limits.remaining() == 0 ? null : stepper.advance(sliced);
        path = scheme != null ? scheme : limits.remaining() == 0 ? new ZeroStep(position, trial) : takeInParts();
        // An input that jumps at the final time has no time left to act.
        stepEnd = position.switchesBetween(trial.end, limits.end()) ? limits.end() : trial.end;
        attempting = false;
        parts = min(parts + trial.length / limits.shortest(), CompoundStep.MAX_PARTS);
        order = path.order();
    }

    private Path takeInParts() {
        CompoundStep step = new CompoundStep();
        if (!step.take(stepper, (int) parts)) {
            throw stepper.failure();
        }
        parts -= step.used();
        return step;
    }

    private double sliceEnd(Handlers handlers) {
        double time = position.time();
        double open = stepEnd - time;
        Watch watch = limits.peer.watch;
        double slice = handlers.hasEvents() ? watch.eventSlice(time, handlers.timeToZero())
                : handlers.isDrawing() ? watch.chartSlice(time) : Double.POSITIVE_INFINITY;
        return Math.abs(open) > slice ? time + open / Math.ceil(Math.abs(open) / slice) : stepEnd;
    }

    /** The state at the end of what has just been taken. */
    public double[] endState() {
        if (shownEnd == stepEnd) {
            return scheme == null ? trial.state : stepper.guards.endOf(trial);
        }
        sliceState = sliceState == null ? new double[trial.state.length] : sliceState;
        if (!get().evaluate(shownEnd, sliceState)) {
            get().evaluate(shownEnd, sliceState, new double[sliceState.length]);
        }
        keepSigns(shownEnd, sliceState);
        return sliceState;
    }

    /** Writes the slope of the path there. */
    public void endSlope(double[] slope) {
        double[] state = new double[slope.length];
        if (scheme == null || expansion != null) {
            get().evaluate(shownEnd, state, slope);
        } else {
            scheme.evaluate(shownEnd, state, slope);
        }
    }

    /** The solution over it. */
    @Override
    public Expansion get() {
        expansion = expansion == null ? path.expansion() : expansion;
        return expansion;
    }

    @Override
    public void keepSigns(double time, double[] state) {
        if ((time - trial.start) * (trial.end - time) >= 0) {
            signs.keep(get(), time, state);
        }
    }

    /**
     * Moves on to its end, or to an event within it.
     *
     * @param reset whether that event has changed the state or may have changed the equations
     */
    public void accept(double time, double[] state, boolean reset) {
        if (reset) {
            Message.require((limits.end() - time) * position.direction >= 0, "the time after the event",
                    "no further than the final time", time);
            Message.requireFinite("state after the event", state, time);
        }
        stepper.moveTo(time, state, reset);
        if (reset) {
            stepper.observeBreak(false);
        }
    }

    /** Whether a call would start at the time where this run stands, and go the same way. */
    boolean endedAt(Equations equations, double time, double end) {
        return time == position.time() && (end - time) * position.direction > 0
                && equations.primaryDimension() == stepper.field.primaryDimension()
                && equations.dimension() == position.state.length;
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
        stepper.field.bind(equations, executor);
        limits.beginCall(end);
        starting = true;
        stepper.observeBreak(promised);
    }

    /** Ends a call, lets go of the user's equations, and returns the call's counts. */
    RunSummary pause() {
        return new RunSummary(stepper.counters.take(), stepper.field.release(), atlas.bytes());
    }

    Atlas atlas() {
        return atlas;
    }

    /** The degree of the latest step, or 0 before the first. */
    int order() {
        return order;
    }

    /** The signed length of the step that is being tried, or 0. */
    double attempted() {
        return attempting ? position.direction * trial.length : 0;
    }
}
