package org.koopman.ask.internal.run;

import static org.koopman.ask.internal.linear.Scalars.min;

import java.util.ArrayList;
import java.util.List;

/** What a run needs to know of the host's handlers: how finely they want to see a step, and what they may change. */
public final class Handlers {
    private final List<EventTrend> trends = new ArrayList<>();
    private boolean called;
    private boolean drawing;

    /** Adds an event function, and returns the trend that is to be told of its values. */
    public EventTrend addEvent() {
        EventTrend trend = new EventTrend();
        trends.add(trend);
        return trend;
    }

    /** Removes all event functions. */
    public void clearEvents() {
        trends.clear();
    }

    /**
     * Describes the other handlers.
     *
     * @param anyCalled whether the user's code is called after each step, and so may change the equations
     * @param anyDrawing whether one may look only at the ends of the steps, as a chart of straight lines does
     */
    public void setStepHandlers(boolean anyCalled, boolean anyDrawing) {
        called = anyCalled;
        drawing = anyDrawing;
    }

    /** Whether there are event functions. */
    public boolean hasEvents() {
        return !trends.isEmpty();
    }

    boolean isDrawing() {
        return drawing;
    }

    /** Whether steps are shown in slices, and the user's code is called after each. */
    boolean actBetweenSlices() {
        return called && (drawing || hasEvents());
    }

    /** Whether a handler has had the chance to change the equations in the latest slice. */
    boolean mayHaveActed() {
        boolean any = called;
        for (int k = 0; k < trends.size(); k++) {
            any |= trends.get(k).hasFired();
        }
        return any;
    }

    /** The least time in which an event function is expected to reach zero. */
    double timeToZero() {
        double least = Double.POSITIVE_INFINITY;
        for (int k = 0; k < trends.size(); k++) {
            least = min(trends.get(k).timeToZero(), least);
        }
        return least;
    }

    /** Goes on to the next slice. */
    void endSlice() {
        for (int k = 0; k < trends.size(); k++) {
            trends.get(k).endSlice();
        }
    }

    /** Drops what the event functions have shown before a reset. */
    void observeReset() {
        for (int k = 0; k < trends.size(); k++) {
            trends.get(k).forget();
        }
    }
}
