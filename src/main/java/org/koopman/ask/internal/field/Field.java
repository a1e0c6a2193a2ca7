package org.koopman.ask.internal.field;

import java.util.Arrays;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.koopman.ask.internal.Complaint;
import org.koopman.ask.internal.linear.Vectors;

/**
 * The user's equations. At a trial point, a runtime exception or a derivative that is not finite only means that the
 * point lies outside their domain. The fault is kept, for a caller that finds no way around the point.
 */
public final class Field {
    /** A batch holds at most this many numbers of state, which bounds the copies made for it. */
    private static final int BATCH_NUMBERS = 1 << 20;

    private final ExpandableStatefulODE equations;
    private final IntConsumer counter;
    private final Batch batch;
    private final boolean threaded;
    private final int dimension;
    private final long[] calls = new long[Purpose.values().length];
    private RuntimeException fault;
    private double faultTime;

    /**
     * Wraps equations. With secondary equations the last two arguments are ignored, because Commons Math evaluates
     * those through shared buffers.
     *
     * @param counter told of calls before they are made; what it throws ends the run
     * @param vectorized the equations' own batch form, or null
     * @param executor threads for equations without a batch form, or null
     */
    public Field(ExpandableStatefulODE equations, IntConsumer counter, Batch vectorized, Executor executor) {
        this.equations = equations;
        this.counter = counter;
        dimension = equations.getTotalDimension();
        boolean plain = equations.getSecondaryMappers().length == 0;
        threaded = plain && vectorized == null && executor != null;
        if (threaded) {
            batch = new Crew(equations.getPrimary(), executor);
        } else {
            batch = plain ? vectorized : null;
        }
    }

    /** The number of equations, secondary ones included. */
    public int dimension() {
        return dimension;
    }

    /** Whether several points are shared between threads. */
    public boolean isThreaded() {
        return threaded;
    }

    /** Whether several points go to the equations in one call. */
    public boolean isVectorized() {
        return batch != null && !threaded;
    }

    /** The calls made so far for a purpose. */
    public long calls(Purpose purpose) {
        return calls[purpose.ordinal()];
    }

    /** All calls made so far. */
    public long calls() {
        long sum = 0;
        for (long count : calls) {
            sum += count;
        }
        return sum;
    }

    /** Why the latest failed trial failed: the user's own exception, or one that names the bad component. */
    public RuntimeException fault() {
        return fault;
    }

    /** The time of that trial. For a batch that threw, it is the time of the last point. */
    public double faultTime() {
        return faultTime;
    }

    /** Evaluates at a point that cannot be avoided, so that a fault is thrown. */
    public void evaluate(Purpose purpose, double time, double[] state, double[] rate) {
        if (!trial(purpose, time, state, rate)) {
            throw fault;
        }
    }

    /** Evaluates at one point, and tells whether it lies in the domain. */
    public boolean trial(Purpose purpose, double time, double[] state, double[] rate) {
        if (!isFinite("state", time, state)) {
            return false;
        }
        count(purpose, 1, time);
        try {
            equations.computeDerivatives(time, state, rate);
        } catch (RuntimeException e) {
            return fail(e, time);
        }
        return isFinite("derivative", time, rate);
    }

    /** Evaluates at the points with indices in [from, to), and tells whether all of them lie in the domain. */
    public boolean trials(Purpose purpose, double[] times, double[][] states, double[][] rates, int from, int to) {
        boolean inside = true;
        int width = batch == null ? 1 : Math.max(1, BATCH_NUMBERS / dimension);
        for (int k = from; inside && k < to; k += width) {
            inside = batch == null ? trial(purpose, times[k], states[k], rates[k])
                    : together(purpose, times, states, rates, k, Math.min(to, k + width));
        }
        return inside;
    }

    /** As the other form, for all points at one time. */
    public boolean trials(Purpose purpose, double time, double[][] states, double[][] rates) {
        double[] times = new double[states.length];
        Arrays.fill(times, time);
        return trials(purpose, times, states, rates, 0, states.length);
    }

    private boolean together(Purpose purpose, double[] times, double[][] states, double[][] rates, int from, int to) {
        for (int k = from; k < to; k++) {
            if (!isFinite("state", times[k], states[k])) {
                return false;
            }
            Arrays.fill(rates[k], 0);
        }
        count(purpose, to - from, times[from]);
        double[][] results = Arrays.copyOfRange(rates, from, to);
        try {
            batch.evaluate(Arrays.copyOfRange(times, from, to), Vectors.copy(states, from, to - from), results);
        } catch (RuntimeException e) {
            return fail(e, times[to - 1]);
        }
        for (int k = from; k < to; k++) {
            // The equations may have put rows of their own in the place of ours.
            System.arraycopy(results[k - from], 0, rates[k], 0, dimension);
            if (!isFinite("derivative", times[k], rates[k])) {
                return false;
            }
        }
        return true;
    }

    private void count(Purpose purpose, int points, double time) {
        if (threaded && Thread.currentThread().isInterrupted()) {
            throw Complaint.INTERRUPTED.failure(time);
        }
        counter.accept(points);
        calls[purpose.ordinal()] += points;
    }

    private boolean isFinite(String name, double time, double[] vector) {
        // One branch serves the whole vector, since x - x is NaN for an infinity too.
        double zero = 0;
        for (double value : vector) {
            zero += value - value;
        }
        if (zero == 0) {
            return true;
        }
        int bad = Vectors.firstNonFinite(vector);
        return fail(Complaint.NOT_FINITE.failure(bad, name, vector[bad], time), time);
    }

    private boolean fail(RuntimeException cause, double time) {
        fault = cause;
        faultTime = time;
        return false;
    }
}
