package org.koopman.ask.support;

import org.koopman.ask.internal.field.Batch;
import org.koopman.ask.internal.field.Equations;
import org.koopman.ask.internal.field.Field;

/** A problem as the engine sees it, with no host library in between. */
public final class Plain implements Equations {
    private final Ivp problem;

    private Plain(Ivp problem) {
        this.problem = problem;
    }

    public static Field field(Ivp problem) {
        return new Field(new Plain(problem), null);
    }

    @Override
    public int dimension() {
        return problem.dimension();
    }

    @Override
    public int primaryDimension() {
        return problem.dimension();
    }

    @Override
    public void count(int calls) {
    }

    @Override
    public void evaluate(double time, double[] state, double[] rate) {
        problem.rhs.apply(time, state, rate);
    }

    @Override
    public void evaluateConcurrently(double time, double[] state, double[] rate) {
        evaluate(time, state, rate);
    }

    @Override
    public double[][] jacobian(double time, double[] primaryState, double[] primaryRate) {
        return null;
    }

    @Override
    public Batch batch() {
        return null;
    }
}
