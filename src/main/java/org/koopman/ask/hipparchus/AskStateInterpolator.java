package org.koopman.ask.hipparchus;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.Arrays;
import org.hipparchus.ode.EquationsMapper;
import org.hipparchus.ode.ODEStateAndDerivative;
import org.hipparchus.ode.sampling.AbstractODEStateInterpolator;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.run.Run;

/**
 * The dense output of one step, which is immutable. Stored interpolators name this class, so it must keep its name and
 * its package.
 */
final class AskStateInterpolator extends AbstractODEStateInterpolator {
    private static final long serialVersionUID = 1L;
    /** The version of the stored form. */
    private static final int FORMAT = 1;

    private transient ShownStep step;

    private AskStateInterpolator(ShownStep step, boolean forward, ODEStateAndDerivative start,
                                 ODEStateAndDerivative end, ODEStateAndDerivative from, ODEStateAndDerivative to,
                                 EquationsMapper mapper) {
        super(forward, start, end, from, to, mapper);
        this.step = step;
    }

    /** The interpolator of what a run has just taken, from a state up to a time. */
    static AskStateInterpolator over(ShownStep step, Run run, ODEStateAndDerivative start, double time,
                                     EquationsMapper mapper) {
        double[] slope = new double[mapper.getTotalDimension()];
        run.endSlope(slope);
        ODEStateAndDerivative end = mapper.mapStateAndDerivative(time, run.endState(), slope);
        return new AskStateInterpolator(step, run.position().direction > 0, start, end, start, end, mapper);
    }

    @Override
    protected AskStateInterpolator create(boolean forward, ODEStateAndDerivative start, ODEStateAndDerivative end,
                                          ODEStateAndDerivative from, ODEStateAndDerivative to,
                                          EquationsMapper mapper) {
        return new AskStateInterpolator(step, forward, start, end, from, to, mapper);
    }

    @Override
    protected ODEStateAndDerivative computeInterpolatedStateAndDerivatives(EquationsMapper mapper, double time,
                                                                           double theta, double thetaH,
                                                                           double oneMinusThetaH) {
        if (thetaH == 0 || oneMinusThetaH == 0) {
            // An event function must see the same numbers from both sides of a step's end.
            ODEStateAndDerivative end = thetaH == 0 ? getGlobalPreviousState() : getGlobalCurrentState();
            return mapper.mapStateAndDerivative(time, end.getCompleteState(), end.getCompleteDerivative());
        }
        double[] state = new double[mapper.getTotalDimension()];
        double[] rate = new double[state.length];
        step.evaluate(time, state, rate);
        return mapper.mapStateAndDerivative(time, state, rate);
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeInt(FORMAT);
        step.expansion().write(out);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        StoredFormat.read(in, "a state interpolator", FORMAT, format -> {
            for (ODEStateAndDerivative end : Arrays.asList(getGlobalPreviousState(), getGlobalCurrentState(),
                    getPreviousState(), getCurrentState())) {
                check(end);
            }
            double length = getGlobalCurrentState().getTime() - getGlobalPreviousState().getTime();
            StoredFormat.check(isForward() ? length >= 0 : length <= 0, "direction");
            step = new ShownStep(Expansion.read(in, getMapper().getTotalDimension()));
        });
    }

    /** The mapper shows its layout only by being used, so it splits the state anew, and the parts must agree. */
    private void check(ODEStateAndDerivative end) throws IOException {
        StoredFormat.check(end.getCompleteStateDimension() == getMapper().getTotalDimension()
                && end.getNumberOfSecondaryStates() + 1 == getMapper().getNumberOfEquations(), "dimension");
        double[] state = end.getCompleteState();
        double[] rate = end.getCompleteDerivative();
        StoredFormat.check(Double.isFinite(end.getTime()) && Vectors.firstNonFinite(state) < 0
                && Vectors.firstNonFinite(rate) < 0, "state");
        int total = 0;
        for (int k = 0; k <= end.getNumberOfSecondaryStates(); k++) {
            StoredFormat.check(Arrays.equals(end.getSecondaryState(k), getMapper().extractEquationData(k, state))
                    && Arrays.equals(end.getSecondaryDerivative(k), getMapper().extractEquationData(k, rate)), "parts");
            total += end.getSecondaryStateDimension(k);
        }
        StoredFormat.check(total == state.length, "parts");
    }
}
