package org.koopman.ask;

import java.util.function.IntConsumer;
import org.apache.commons.math3.exception.MaxCountExceededException;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.FirstOrderConverter;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.MainStateJacobianProvider;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.field.Batch;
import org.koopman.ask.internal.field.Equations;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.linear.Vectors;

/** Presents Commons Math's equations to the engine. */
final class HostEquations implements Equations {
    private final ExpandableStatefulODE equations;
    private final FirstOrderDifferentialEquations primary;
    /** Whether the expandable form would only pass each call on, after copying what the engine has copied already. */
    private final boolean bare;
    private final IntConsumer counter;

    /** The counter is told of calls before they are made, and what it throws ends the run. */
    HostEquations(ExpandableStatefulODE equations, IntConsumer counter) {
        this.equations = equations;
        this.counter = counter;
        primary = equations.getPrimary();
        bare = equations.getClass() == ExpandableStatefulODE.class && !hasSecondary();
    }

    /** Equations on the calling thread, with no limit on the calls. */
    static Field field(FirstOrderDifferentialEquations equations) {
        return new Field(new HostEquations(new ExpandableStatefulODE(equations), calls -> { }), null);
    }

    /** The exception for a Commons Math that lacks a method which handlers need. */
    static RuntimeException tooOld() {
        return Exceptions.of(Message.OLD_HOST.failure());
    }

    /**
     * A count of calls with some more, which must stay within a limit. The integrators count for themselves, since
     * Commons Math's counter differs between its versions.
     */
    static int add(int count, int more, int limit) {
        if (more > limit - count) {
            throw new MaxCountExceededException(limit);
        }
        return count + more;
    }

    @Override
    public int dimension() {
        return equations.getTotalDimension();
    }

    @Override
    public int primaryDimension() {
        return equations.getPrimaryMapper().getDimension();
    }

    @Override
    public boolean hasSecondary() {
        return equations.getSecondaryMappers().length > 0;
    }

    /** The host's converter of second-order equations passes every call through the same three arrays. */
    @Override
    public boolean allowsThreads() {
        return bare && !(primary instanceof FirstOrderConverter);
    }

    @Override
    public void count(int calls) {
        counter.accept(calls);
    }

    @Override
    public void evaluate(double time, double[] state, double[] rate) {
        if (bare) {
            primary.computeDerivatives(time, state, rate);
        } else {
            equations.computeDerivatives(time, state, rate);
        }
    }

    @Override
    public void evaluateConcurrently(double time, double[] state, double[] rate) {
        primary.computeDerivatives(time, state, rate);
    }

    @Override
    public double[][] jacobian(double time, double[] primaryState, double[] primaryRate) {
        if (!(primary instanceof MainStateJacobianProvider)) {
            return null;
        }
        double[][] rows = Vectors.matrix(primaryState.length, primaryState.length);
        ((MainStateJacobianProvider) primary).computeMainStateJacobian(time, primaryState, primaryRate, rows);
        return rows;
    }

    @Override
    public Batch batch() {
        return bare && primary instanceof BatchEquations ? ((BatchEquations) primary)::computeDerivatives : null;
    }
}
