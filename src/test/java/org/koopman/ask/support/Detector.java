package org.koopman.ask.support;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.hipparchus.analysis.UnivariateFunction;
import org.hipparchus.analysis.solvers.BracketedUnivariateSolver;
import org.hipparchus.analysis.solvers.BracketingNthOrderBrentSolver;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.ODEStateAndDerivative;
import org.hipparchus.ode.events.Action;
import org.hipparchus.ode.events.AdaptableInterval;
import org.hipparchus.ode.events.EventSlopeFilter;
import org.hipparchus.ode.events.FilterType;
import org.hipparchus.ode.events.ODEEventDetector;
import org.hipparchus.ode.events.ODEEventHandler;

/** An event detector for Hipparchus. It records the zeros of a function, and answers each with one action. */
public final class Detector implements ODEEventDetector, ODEEventHandler {
    public final List<Double> times = new ArrayList<>();
    public double interval = 100;
    public DoubleConsumer listener = time -> { };

    private final ToDoubleFunction<ODEState> switching;
    private final Action action;
    private final UnaryOperator<ODEState> reset;

    public Detector(ToDoubleFunction<ODEState> switching, Action action, UnaryOperator<ODEState> reset) {
        this.switching = switching;
        this.action = action;
        this.reset = reset;
    }

    /** This detector behind a filter for rising events, or for falling ones. */
    public ODEEventDetector only(boolean rising) {
        return new EventSlopeFilter<>(this,
                rising ? FilterType.TRIGGER_ONLY_INCREASING_EVENTS : FilterType.TRIGGER_ONLY_DECREASING_EVENTS);
    }

    @Override
    public AdaptableInterval getMaxCheckInterval() {
        return AdaptableInterval.of(interval);
    }

    @Override
    public int getMaxIterationCount() {
        return 1000;
    }

    @Override
    public BracketedUnivariateSolver<UnivariateFunction> getSolver() {
        return new BracketingNthOrderBrentSolver(0, 1e-12, 0, 5);
    }

    @Override
    public ODEEventHandler getHandler() {
        return this;
    }

    @Override
    public double g(ODEStateAndDerivative state) {
        return switching.applyAsDouble(state);
    }

    @Override
    public Action eventOccurred(ODEStateAndDerivative state, ODEEventDetector detector, boolean increasing) {
        times.add(state.getTime());
        listener.accept(state.getTime());
        return action;
    }

    @Override
    public ODEState resetState(ODEEventDetector detector, ODEStateAndDerivative state) {
        return reset.apply(state);
    }
}
