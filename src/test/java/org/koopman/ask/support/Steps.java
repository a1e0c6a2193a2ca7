package org.koopman.ask.support;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.ODEIntegrator;
import org.apache.commons.math3.ode.sampling.StepHandler;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.trace.Attempt;

/** A step handler made of a lambda. */
@FunctionalInterface
public interface Steps extends StepHandler {
    @Override
    default void init(double t0, double[] y0, double t) {
    }

    static void onEach(ODEIntegrator integrator, Steps handler) {
        integrator.addStepHandler(handler);
    }

    /** Solves a problem, and returns the length of each whole step, which a handler may be shown in slices. */
    static List<Double> wholeLengths(Ivp problem, AskIntegrator integrator) {
        List<Double> lengths = new ArrayList<>();
        integrator.setAttemptListener(attempt -> {
            if (attempt.getOutcome() == Attempt.Outcome.ACCEPTED) {
                lengths.add(attempt.getLength());
            }
        });
        problem.solve(integrator);
        return lengths;
    }

    /** Solves a problem, and returns the length of each step that a handler sees. */
    static List<Double> lengths(Ivp problem, FirstOrderIntegrator integrator) {
        List<Double> lengths = new ArrayList<>();
        onEach(integrator, (step, last) -> lengths.add(Math.abs(step.getCurrentTime() - step.getPreviousTime())));
        problem.solve(integrator);
        return lengths;
    }
}
