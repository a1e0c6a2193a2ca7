package org.koopman.ask;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.ode.events.EventHandler;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.run.EventFunctions;

/**
 * Commons Math's event handlers, as the engine reads them. Commons Math does not search a step that is shorter than a
 * handler's convergence, and a change of sign there is lost for good. Such an event is fired here, at the step's end,
 * which is within the convergence of it.
 */
final class HostEvents implements EventFunctions {
    private final List<EventHandler> handlers = new ArrayList<>();
    private double[] convergences = {};
    private double loosest;

    void add(EventHandler handler, double convergence) {
        handlers.add(handler);
        convergences = Arrays.copyOf(convergences, handlers.size());
        convergences[handlers.size() - 1] = Math.abs(convergence);
        loosest = Math.max(loosest, Math.abs(convergence));
    }

    void clear() {
        handlers.clear();
        loosest = 0;
    }

    @Override
    public double[] valuesAt(double time, double[] state, double[] rate) {
        double[] values = new double[handlers.size()];
        for (int k = 0; k < values.length; k++) {
            values[k] = handlers.get(k).g(time, state.clone());
        }
        return values;
    }

    /**
     * The values at a step's start of the event functions that Commons Math will not search in it, and NaN for the
     * others. It is null if there is none. As in Commons Math, a run that starts on a root does not fire it.
     */
    double[] unsearched(RunState run, Step step) {
        if (!(step.length() < loosest)) {
            return null;
        }
        double[] values = valuesAt(step.start(), run.state(), null);
        for (int k = 0; k < values.length; k++) {
            values[k] = step.length() < convergences[k] && values[k] != 0 ? values[k] : Double.NaN;
        }
        return values;
    }

    /**
     * Fires those that have changed their sign by a time, and returns the gravest of their actions.
     *
     * @param reached the state on the step at that time
     * @param next the state from which the run goes on, which handlers may reset
     */
    EventHandler.Action fire(double[] before, double time, double[] reached, double[] next, boolean forward) {
        EventHandler.Action gravest = EventHandler.Action.CONTINUE;
        for (int k = 0; k < Math.min(before.length, handlers.size()); k++) {
            EventHandler handler = handlers.get(k);
            if (!Double.isNaN(before[k]) && before[k] > 0 != handler.g(time, reached.clone()) > 0) {
                EventHandler.Action action = handler.eventOccurred(time, reached.clone(), before[k] < 0 == forward);
                if (action == EventHandler.Action.STOP) {
                    return action;
                }
                if (action == EventHandler.Action.RESET_STATE) {
                    handler.resetState(time, next);
                }
                gravest = action == EventHandler.Action.CONTINUE ? gravest : action;
            }
        }
        return gravest;
    }
}
