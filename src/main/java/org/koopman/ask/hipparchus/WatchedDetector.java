package org.koopman.ask.hipparchus;

import org.hipparchus.analysis.UnivariateFunction;
import org.hipparchus.analysis.solvers.BracketedUnivariateSolver;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.ODEStateAndDerivative;
import org.hipparchus.ode.events.Action;
import org.hipparchus.ode.events.AdaptableInterval;
import org.hipparchus.ode.events.ODEEventDetector;
import org.hipparchus.ode.events.ODEEventHandler;
import org.koopman.ask.internal.run.EventTrend;

/**
 * Stands between Hipparchus and an event detector, and tells the engine what the host has read and when the handler
 * has been called. It reads nothing itself, and the handler is given its own detector.
 */
final class WatchedDetector implements ODEEventDetector {
    final ODEEventDetector detector;
    private final EventTrend trend;

    WatchedDetector(ODEEventDetector detector, EventTrend trend) {
        this.detector = detector;
        this.trend = trend;
    }

    @Override
    public AdaptableInterval getMaxCheckInterval() {
        return detector.getMaxCheckInterval();
    }

    @Override
    public int getMaxIterationCount() {
        return detector.getMaxIterationCount();
    }

    @Override
    public BracketedUnivariateSolver<UnivariateFunction> getSolver() {
        return detector.getSolver();
    }

    @Override
    public void init(ODEStateAndDerivative initialState, double finalTime) {
        trend.begin(initialState.getTime(), finalTime);
        detector.init(initialState, finalTime);
    }

    @Override
    public void reset(ODEStateAndDerivative state, double finalTime) {
        detector.reset(state, finalTime);
    }

    @Override
    public double g(ODEStateAndDerivative state) {
        double value = detector.g(state);
        trend.read(state.getTime(), value);
        return value;
    }

    @Override
    public ODEEventHandler getHandler() {
        ODEEventHandler handler = detector.getHandler();
        return new ODEEventHandler() {
            @Override
            public void init(ODEStateAndDerivative initialState, double finalTime, ODEEventDetector watched) {
                handler.init(initialState, finalTime, detector);
            }

            @Override
            public Action eventOccurred(ODEStateAndDerivative state, ODEEventDetector watched, boolean increasing) {
                trend.fire();
                return handler.eventOccurred(state, detector, increasing);
            }

            @Override
            public ODEState resetState(ODEEventDetector watched, ODEStateAndDerivative state) {
                return handler.resetState(detector, state);
            }
        };
    }
}
