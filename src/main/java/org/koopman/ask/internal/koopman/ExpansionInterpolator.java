package org.koopman.ask.internal.koopman;

import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.Arrays;
import java.util.Collection;
import java.util.function.Supplier;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.exception.util.DummyLocalizable;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.sampling.AbstractStepInterpolator;
import org.apache.commons.math3.ode.sampling.StepHandler;
import org.apache.commons.math3.ode.sampling.StepInterpolator;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.linear.Vectors;

/**
 * The dense output of both integrators. It builds a step's {@link Expansion} only when someone looks inside the step.
 * Stored interpolators name this class, so it must keep its name and its package.
 */
public final class ExpansionInterpolator extends AbstractStepInterpolator {
    private static final long serialVersionUID = 1L;
    /** The version of the stored form. */
    private static final int FORMAT = 1;

    private transient Supplier<Expansion> source;
    private transient Expansion expansion;
    /** Null in a copy, and where no event can end a step early. */
    private transient SignKeeper signs;
    /** Whether the derivatives have been read. They are then likely to be wanted with each state. */
    private transient boolean sloped;

    /** An empty interpolator, for deserialization. */
    public ExpansionInterpolator() {
    }

    /** An interpolator for a run of the given equations. The source gives the expansion of the latest step. */
    public ExpansionInterpolator(ExpandableStatefulODE equations, boolean forward, Supplier<Expansion> source) {
        super(equations.getCompleteState(), forward, equations.getPrimaryMapper(), equations.getSecondaryMappers());
        this.source = source;
    }

    private ExpansionInterpolator(ExpansionInterpolator original) {
        super(original);
        expansion = original.expansion;
    }

    /** Has what is read from here on pass a guard, or none. */
    public void setSignKeeper(SignKeeper keeper) {
        signs = keeper;
    }

    /** Moves on to a new step. */
    public void cover(double start, double end, double[] endState) {
        System.arraycopy(endState, 0, currentState, 0, endState.length);
        expansion = null;
        storeTime(start);
        shift();
        storeTime(end);
    }

    /** Reports the whole step to the step handlers, where no event can divide it. */
    public void report(Collection<StepHandler> handlers, boolean last) {
        for (StepHandler handler : handlers) {
            handler.handleStep(this, last);
        }
    }

    /** Moves to a time, and returns the primary and secondary states there in one new array. */
    public double[] completeStateAt(double time) {
        setInterpolatedTime(time);
        getInterpolatedDerivatives();
        return interpolatedState.clone();
    }

    /** Ends the run's hold on this interpolator. A step that was not kept is lost, since the source has gone on. */
    public void release() {
        source = null;
        signs = null;
    }

    @Override
    public double[] getInterpolatedState() {
        if (interpolatedTime != getGlobalCurrentTime()) {
            finalizeStep();
            if (sloped || !expansion.evaluate(interpolatedTime, interpolatedPrimaryState)) {
                return super.getInterpolatedState();
            }
            keepSigns(interpolatedPrimaryState);
            return interpolatedPrimaryState;
        }
        System.arraycopy(currentState, 0, interpolatedPrimaryState, 0, interpolatedPrimaryState.length);
        return interpolatedPrimaryState;
    }

    @Override
    protected void computeInterpolatedStateAndDerivatives(double theta, double oneMinusThetaH) {
        finalizeStep();
        sloped = true;
        expansion.evaluate(interpolatedTime, interpolatedState, interpolatedDerivatives);
        if (interpolatedTime == getGlobalCurrentTime()) {
            System.arraycopy(currentState, 0, interpolatedState, 0, currentState.length);
        } else {
            keepSigns(interpolatedState);
        }
    }

    private void keepSigns(double[] state) {
        if (signs != null) {
            signs.keepSigns(interpolatedTime, state);
        }
    }

    @Override
    protected void doFinalize() {
        if (expansion == null) {
            if (source == null) {
                throw new MathIllegalStateException(new DummyLocalizable(Message.STEP_GONE.pattern()),
                        String.valueOf(getGlobalCurrentTime()));
            }
            expansion = source.get();
        }
    }

    @Override
    protected StepInterpolator doCopy() {
        return new ExpansionInterpolator(this);
    }

    @Override
    public void writeExternal(ObjectOutput out) throws IOException {
        out.writeInt(FORMAT);
        writeBaseExternal(out);
        expansion.write(out);
    }

    @Override
    public void readExternal(ObjectInput in) throws IOException, ClassNotFoundException {
        StoredFormat.read(in, "a step interpolator", FORMAT, format -> {
            double time = readBaseExternal(in);
            double[] times = {getGlobalPreviousTime(), getGlobalCurrentTime(), getPreviousTime(), getCurrentTime()};
            StoredFormat.check(Vectors.firstNonFinite(times) < 0 && h == times[1] - times[0], "times");
            StoredFormat.check(Vectors.firstNonFinite(currentState) < 0 && mappedLength() == currentState.length,
                    "state");
            expansion = Expansion.read(in, currentState.length);
            // The mappers are private to the superclass, and only using them shows that they fit the state.
            setInterpolatedTime(getGlobalCurrentTime());
            getInterpolatedDerivatives();
            for (int k = 0; k < interpolatedSecondaryState.length; k++) {
                getInterpolatedSecondaryState(k);
            }
            setInterpolatedTime(time);
        });
    }

    private int mappedLength() {
        return interpolatedPrimaryState.length
                + Arrays.stream(interpolatedSecondaryState).mapToInt(z -> z.length).sum();
    }
}
