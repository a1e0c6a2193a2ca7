package org.koopman.ask;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.apache.commons.math3.analysis.solvers.UnivariateSolver;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.ode.events.EventHandler;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.apache.commons.math3.ode.sampling.StepHandler;
import org.apache.commons.math3.ode.sampling.StepNormalizer;
import org.koopman.ask.internal.koopman.ExpansionInterpolator;
import org.koopman.ask.internal.run.Handlers;

/** Keeps the wrappers of Commons Math's event handlers, and describes all handlers to the engine. */
final class HostHandlers {
    /** The wrappers, in the order in which their handlers were added. */
    final List<WatchedHandler> watched = new ArrayList<>();
    private final Handlers described;
    /** The number of step handlers that the engine has been told of in this call. */
    private int describedCount;

    HostHandlers(Handlers described) {
        this.described = described;
    }

    /** Wraps an event handler. */
    WatchedHandler add(EventHandler handler, double interval, double convergence, int iterations,
                       UnivariateSolver solver) {
        WatchedHandler wrapped = new WatchedHandler(handler, interval, convergence, iterations,
                new EventRootSolver(solver, convergence), described.addEvent());
        watched.add(wrapped);
        return wrapped;
    }

    /** Drops all event handlers. */
    void clear() {
        watched.clear();
        described.clearEvents();
    }

    /** The event handlers as the user has added them. */
    Collection<EventHandler> originals() {
        List<EventHandler> handlers = new ArrayList<>();
        for (WatchedHandler wrapped : watched) {
            handlers.add(wrapped.handler);
        }
        return Collections.unmodifiableCollection(handlers);
    }

    /**
     * Forgets the events of earlier calls, and tells whether Commons Math must be made to forget them too. It skips a
     * root at the time of a handler's latest event, which is right only for a call that starts on that event.
     */
    boolean beginCall(double start) {
        describedCount = -1;
        boolean stale = false;
        for (WatchedHandler handler : watched) {
            if (handler.hadEventAt(start)) {
                return false;
            }
            stale |= handler.hasHadEvent();
        }
        if (stale) {
            for (WatchedHandler handler : watched) {
                handler.forgetEvents();
            }
        }
        return stale;
    }

    /** The host's stored model and its normalizer read dense output, so the length of a step is nothing to them. */
    void describe(Collection<StepHandler> stepHandlers) {
        if (stepHandlers.size() == describedCount) {
            return;
        }
        describedCount = stepHandlers.size();
        boolean called = false;
        boolean drawing = false;
        for (StepHandler handler : stepHandlers) {
            boolean stores = handler.getClass() == ContinuousOutputModel.class;
            called |= !stores;
            drawing |= !stores && handler.getClass() != StepNormalizer.class;
        }
        described.setStepHandlers(called, drawing);
    }

    /**
     * Fires the events for which a step was too short, at its end. They may reset the state from which the run goes on.
     * Returns whether one has stopped the run, or else whether one has reset it.
     */
    Action fireLostEvents(ExpansionInterpolator step, double end, double length, double[] state) {
        Action gravest = Action.CONTINUE;
        for (int k = 0; k < watched.size(); k++) {
            WatchedHandler handler = watched.get(k);
            Action action = handler.endStep(length) ? handler.fire(end, step.completeStateAt(end)) : Action.CONTINUE;
            if (action == Action.RESET_STATE) {
                handler.resetState(end, state);
            }
            gravest = gravest == Action.STOP || action == Action.CONTINUE ? gravest : action;
        }
        return gravest;
    }
}
