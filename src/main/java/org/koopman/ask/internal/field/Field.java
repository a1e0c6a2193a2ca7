package org.koopman.ask.internal.field;

import java.lang.reflect.UndeclaredThrowableException;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Calls the user's equations. At a trial point, a derivative that is not finite only means that the point lies outside
 * their domain, and so does an exception that a second call there repeats. The fault is kept, for a caller that finds
 * no way around the point. Any other exception ends the run.
 */
public final class Field {
    /** A batch holds at most this many numbers of state, which bounds the copies made for it. */
    private static final int BATCH_NUMBERS = 1 << 20;
    /** Causes are followed this far, since a chain of them can be a ring. */
    private static final int MAX_CAUSES = 16;

    private final Equations equations;
    private final Batch batch;
    private final boolean threaded;
    private final boolean interruptible;
    private final int dimension;
    private final long[] calls = new long[Purpose.values().length];
    /** With secondary equations, the latest call that returned: its state and derivative. Otherwise null. */
    private final double[][] witness;
    private double witnessTime = Double.NaN;
    private RuntimeException fault;
    private double faultTime;

    /**
     * Wraps equations. Secondary equations rule out batches and threads, because hosts evaluate them through shared
     * buffers.
     *
     * @param executor threads for equations without a batch form, or null
     */
    public Field(Equations equations, Executor executor) {
        this.equations = equations;
        dimension = equations.dimension();
        boolean plain = dimension == equations.primaryDimension();
        Batch own = plain ? equations.batch() : null;
        interruptible = executor != null;
        threaded = plain && own == null && executor != null;
        batch = threaded ? new ParallelEvaluator(equations, executor) : own;
        witness = plain ? null : Vectors.matrix(2, dimension);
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
        RuntimeException exception = call(purpose, time, state, rate);
        if (exception != null) {
            if (isStop(exception) || call(purpose, time, state, rate) == null || !isIntact(purpose, rate)) {
                throw exception;
            }
            return fail(exception, time);
        }
        if (witness != null) {
            witnessTime = time;
            System.arraycopy(state, 0, witness[0], 0, dimension);
            System.arraycopy(rate, 0, witness[1], 0, dimension);
        }
        return isFinite("derivative", time, rate);
    }

    /** Returns what the equations threw, or null. */
    private RuntimeException call(Purpose purpose, double time, double[] state, double[] rate) {
        count(purpose, 1, time);
        try {
            equations.evaluate(time, state, rate);
            return null;
        } catch (RuntimeException e) {
            return e;
        }
    }

    /**
     * Whether an exception has left the equations as they were. Both hosts' variational equations shift a parameter
     * for a call, and do not shift it back if the call throws.
     */
    private boolean isIntact(Purpose purpose, double[] scratch) {
        return witness == null || !Double.isNaN(witnessTime)
                && call(purpose, witnessTime, witness[0], scratch) == null && Arrays.equals(scratch, witness[1]);
    }

    /**
     * The equations' own Jacobian of the primary components, or null if they have none. DP853 never asks for it, so one
     * that throws counts as none.
     */
    public double[][] jacobian(double time, double[] state, double[] rate) {
        int primary = equations.primaryDimension();
        try {
            return equations.jacobian(time, Arrays.copyOf(state, primary), Arrays.copyOf(rate, primary));
        } catch (RuntimeException e) {
            if (isStop(e)) {
                throw e;
            }
            return null;
        }
    }

    /** Whether an exception says "stop", wherever it was thrown. */
    private static boolean isStop(RuntimeException exception) {
        Throwable cause = exception;
        for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++) {
            if (cause instanceof CancellationException || cause instanceof InterruptedException) {
                return true;
            }
            cause = cause.getCause();
        }
        return exception instanceof UndeclaredThrowableException || Thread.currentThread().isInterrupted();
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
        }
        RuntimeException exception = callBatch(purpose, times, states, rates, from, to);
        if (exception != null) {
            if (isStop(exception) || !isSame(exception, callBatch(purpose, times, states, rates, from, to))) {
                throw exception;
            }
            return fail(exception, times[to - 1]);
        }
        for (int k = from; k < to; k++) {
            if (!isFinite("derivative", times[k], rates[k])) {
                return false;
            }
        }
        return true;
    }

    private static boolean isSame(RuntimeException first, RuntimeException second) {
        return second != null && first.getClass() == second.getClass();
    }

    private RuntimeException callBatch(Purpose purpose, double[] times, double[][] states, double[][] rates, int from,
                                       int to) {
        count(purpose, to - from, times[from]);
        double[][] results = Arrays.copyOfRange(rates, from, to);
        for (double[] row : results) {
            Arrays.fill(row, 0);
        }
        try {
            batch.evaluate(Arrays.copyOfRange(times, from, to), Vectors.copy(states, from, to - from), results);
        } catch (RuntimeException e) {
            return e;
        }
        for (int k = from; k < to; k++) {
            // The equations may have put rows of their own in the place of ours.
            System.arraycopy(results[k - from], 0, rates[k], 0, dimension);
        }
        return null;
    }

    private void count(Purpose purpose, int points, double time) {
        if (interruptible && Thread.currentThread().isInterrupted()) {
            throw Message.INTERRUPTED.failure(time);
        }
        equations.count(points);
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
        return fail(Message.NOT_FINITE.failure(bad, name, vector[bad], time), time);
    }

    private boolean fail(RuntimeException cause, double time) {
        fault = cause;
        faultTime = time;
        return false;
    }
}
