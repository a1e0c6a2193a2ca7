package org.koopman.ask.hipparchus;

import java.util.function.IntConsumer;
import org.hipparchus.ode.ExpandableODE;
import org.hipparchus.ode.ODEJacobiansProvider;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.util.MathUtils;
import org.koopman.ask.internal.field.Batch;
import org.koopman.ask.internal.field.Equations;

/** Presents Hipparchus's equations to the engine. As under DP853, each call gets a new array, which it may keep. */
final class HostEquations implements Equations {
    private final ExpandableODE equations;
    private final OrdinaryDifferentialEquation primary;
    private final IntConsumer counter;

    HostEquations(ExpandableODE equations, IntConsumer counter) {
        this.equations = equations;
        this.counter = counter;
        primary = equations.getPrimary();
    }

    /** Requires that a state has the dimensions of the equations. */
    void requireFit(ODEState state) {
        MathUtils.checkDimension(state.getPrimaryStateDimension(), primaryDimension());
        MathUtils.checkDimension(state.getCompleteStateDimension(), dimension());
    }

    @Override
    public int dimension() {
        return equations.getMapper().getTotalDimension();
    }

    @Override
    public int primaryDimension() {
        return primary.getDimension();
    }

    @Override
    public boolean hasSecondary() {
        return equations.getMapper().getNumberOfEquations() > 1;
    }

    @Override
    public void count(int calls) {
        counter.accept(calls);
    }

    @Override
    public void evaluate(double time, double[] state, double[] rate) {
        System.arraycopy(equations.computeDerivatives(time, state), 0, rate, 0, rate.length);
    }

    @Override
    public void evaluateConcurrently(double time, double[] state, double[] rate) {
        evaluate(time, state, rate);
    }

    @Override
    public double[][] jacobian(double time, double[] primaryState, double[] primaryRate) {
        return primary instanceof ODEJacobiansProvider
                ? ((ODEJacobiansProvider) primary).computeMainStateJacobian(time, primaryState, primaryRate) : null;
    }

    @Override
    public Batch batch() {
        // A subclass may add to each call, and a batch would bypass it.
        return equations.getClass() == ExpandableODE.class && primary instanceof BatchEquations
                ? ((BatchEquations) primary)::computeDerivatives : null;
    }
}
