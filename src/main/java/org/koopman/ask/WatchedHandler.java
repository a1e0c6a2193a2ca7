package org.koopman.ask;

import org.apache.commons.math3.ode.events.EventHandler;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.koopman.ask.internal.run.EventTrend;

/**
 * Stands between Commons Math and an event handler. Commons Math does not search a step that is shorter than the
 * handler's convergence, and a change of sign there is lost for good. Such an event is fired from here, at the step's
 * end, which is within the convergence of it. An event function may remember where it has been read, as a filter's
 * does, so this class reads none itself: it goes by the values that Commons Math has asked for.
 */
final class WatchedHandler implements EventHandler {
    final EventHandler handler;

    final double maxCheckInterval;
    final double convergence;
    final int maxIterationCount;
    final EventRootSolver solver;
    private final EventTrend trend;
    /** The time of the latest event, which Commons Math remembers from call to call, or NaN. */
    private double latestEvent = Double.NaN;
    private boolean forward;
    /** The latest value, and a number with the sign at the start of the step. It is 0 while a run sits on a root. */
    private double latest;
    private double side;
    /** Whether the handler has fired in this step. */
    private boolean fired;
    /** The value at an event that has reset, until the function has moved farther from zero than that. Else NaN. */
    private double overshoot = Double.NaN;
    /** Whether that event was fired from here, so that Commons Math does not know of it. */
    private boolean unknown;

    WatchedHandler(EventHandler handler, double maxCheckInterval, double convergence, int maxIterationCount,
                   EventRootSolver solver, EventTrend trend) {
        this.handler = handler;
        this.maxCheckInterval = maxCheckInterval;
        this.convergence = Math.abs(convergence);
        this.maxIterationCount = maxIterationCount;
        this.solver = solver;
        this.trend = trend;
        trend.setResolution(this.convergence);
    }

    /** Forgets the events of earlier calls. */
    void forgetEvents() {
        latestEvent = Double.NaN;
        unknown = false;
        solver.forgetRoots();
    }

    /** Whether it has had an event. */
    boolean hasHadEvent() {
        return !Double.isNaN(latestEvent);
    }

    /** Whether its latest event lies at a time, as far as the search can tell. */
    boolean hadEventAt(double time) {
        return Math.abs(latestEvent - time) <= convergence;
    }

    @Override
    public void init(double t0, double[] y0, double t) {
        forward = t > t0;
        side = 0;
        fired = false;
        overshoot = Double.NaN;
        trend.begin(t0, t);
        handler.init(t0, y0, t);
    }

    @Override
    public double g(double t, double[] y) {
        latest = handler.g(t, y);
        trend.read(t, latest);
        side = side == 0 ? latest : side;
        // A handler that has turned its function over must not be seen to cross zero on its way back.
        return unknown && Math.abs(latest) <= Math.abs(overshoot) ? Math.copySign(latest, overshoot) : latest;
    }

    @Override
    public Action eventOccurred(double t, double[] y, boolean increasing) {
        Action action = handler.eventOccurred(t, y, increasing);
        trend.fire();
        latestEvent = t;
        fired = true;
        unknown = false;
        side = increasing == forward ? 1 : -1;
        overshoot = action == Action.CONTINUE ? Double.NaN : latest;
        return action;
    }

    @Override
    public void resetState(double t, double[] y) {
        handler.resetState(t, y);
    }

    /** Ends a step of some length that Commons Math has accepted, and tells whether it has lost an event in it. */
    boolean endStep(double length) {
        boolean lost = length < convergence && !fired && Double.isNaN(overshoot) && side != 0
                && side > 0 != latest >= 0;
        if (!fired) {
            side = side == 0 ? 0 : latest >= 0 ? 1 : -1;
            overshoot = Math.abs(latest) <= Math.abs(overshoot) ? overshoot : Double.NaN;
        }
        fired = false;
        return lost;
    }

    /** Fires that event. */
    Action fire(double time, double[] state) {
        Action action = eventOccurred(time, state, side > 0 == forward);
        fired = false;
        unknown = true;
        return action;
    }
}
