package org.koopman.ask;

import java.util.function.IntConsumer;
import org.apache.commons.math3.ode.ODEIntegrator;

/** Counts the calls of an integrator's runs, and holds each run to the integrator's limit. */
final class CallCount implements IntConsumer {
    private final ODEIntegrator integrator;
    private int current;
    private int ended;

    CallCount(ODEIntegrator integrator) {
        this.integrator = integrator;
    }

    @Override
    public void accept(int calls) {
        current = HostEquations.add(current, calls, integrator.getMaxEvaluations());
    }

    void beginRun() {
        current = 0;
    }

    void endRun() {
        ended = current;
    }

    /** The calls of the latest run, which may still be going on. */
    int current() {
        return current;
    }

    /** The calls of the latest run that has ended. */
    int ended() {
        return ended;
    }
}
