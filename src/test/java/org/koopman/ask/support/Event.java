package org.koopman.ask.support;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleBiFunction;
import org.apache.commons.math3.ode.ODEIntegrator;
import org.apache.commons.math3.ode.events.Action;
import org.apache.commons.math3.ode.events.EventHandler;

/** An event handler made of lambdas, which records when it fired. */
public final class Event implements EventHandler {
    public final List<Double> times = new ArrayList<>();

    private final ToDoubleBiFunction<Double, double[]> switching;
    private final Action action;
    private final Consumer<double[]> effect;

    /** The effect gets the state to reset, or for the other actions a copy of it. */
    public Event(ToDoubleBiFunction<Double, double[]> switching, Action action, Consumer<double[]> effect) {
        this.switching = switching;
        this.action = action;
        this.effect = effect;
    }

    public Event(ToDoubleBiFunction<Double, double[]> switching, Action action) {
        this(switching, action, y -> { });
    }

    /** Adds this handler to an integrator, with no checks within a step. */
    public Event watch(ODEIntegrator integrator) {
        integrator.addEventHandler(this, Double.POSITIVE_INFINITY, 1e-12, 200);
        return this;
    }

    @Override
    public void init(double t0, double[] y0, double t) {
        times.clear();
    }

    @Override
    public double g(double t, double[] y) {
        return switching.applyAsDouble(t, y);
    }

    @Override
    public Action eventOccurred(double t, double[] y, boolean increasing) {
        times.add(t);
        if (action != Action.RESET_STATE) {
            effect.accept(y.clone());
        }
        return action;
    }

    @Override
    public void resetState(double t, double[] y) {
        effect.accept(y);
    }
}
