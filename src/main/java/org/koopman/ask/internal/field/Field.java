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
 * no way around the point. Any other exception ends the run. A failed assertion counts like a runtime exception, and so
 * does a checked exception at a sample, which can lie far from the solution.
 */
public final class Field {
    /** The most checks or differences that go to the equations together. */
    public static final int BLOCK = 32;
    /** An irrational share of a span, so that no periodic forcing hides from a probe there. */
    public static final double PROBE_SHARE = 0.6180339887498949;

    /** A batch holds at most this many numbers of state, which bounds the copies made for it. */
    private static final int BATCH_NUMBERS = 1 << 18;
    /** Causes are followed this far, since a chain of them can be a ring. */
    private static final int MAX_CAUSES = 16;
    private static final int PURPOSES = Purpose.values().length;

    /** What the equations are handed, and what they write to. Some overwrite the first, and skip a constant one. */
    public final double[] input;
    public final double[] output;

    private final int dimension;
    private final int primaryDimension;
    /** With secondary equations, the state and the derivative of the latest call that returned. Otherwise null. */
    private double[][] soundCall;
    private double soundTime;
    private Equations equations;
    private Batch batch;
    private boolean threaded;
    private boolean interruptible;
    private long[] calls;
    private long allCalls;
    private long reportedCalls;
    /** The equations' time at the run's time 0. */
    private double origin;
    private RuntimeException fault;
    private double faultTime;

    /**
     * Wraps equations. Secondary equations rule out batches and threads, because hosts evaluate them through shared
     * buffers.
     *
     * @param executor threads for equations without a batch form, or null
     */
    public Field(Equations equations, Executor executor) {
        dimension = equations.dimension();
        primaryDimension = equations.primaryDimension();
        input = new double[dimension];
        output = new double[dimension];
        bind(equations, executor);
    }

    /** Takes other equations of the same dimensions, and counts their calls from zero. */
    public void bind(Equations newEquations, Executor executor) {
        equations = newEquations;
        soundCall = equations.hasSecondary() ? Vectors.matrix(2, dimension) : null;
        Batch own = soundCall == null ? equations.batch() : null;
        interruptible = executor != null;
        threaded = equations.allowsThreads() && own == null && executor != null;
        batch = threaded ? new ParallelEvaluator(equations, executor) : own;
        calls = new long[PURPOSES];
        allCalls = 0;
        reportedCalls = 0;
        soundTime = Double.NaN;
        Arrays.fill(output, 0);
    }

    /** Lets go of the equations, and returns the calls for each purpose. */
    public long[] release() {
        equations = null;
        batch = null;
        fault = null;
        return calls;
    }

    /** The number of primary equations. */
    public int primaryDimension() {
        return primaryDimension;
    }

    /** The most points that are worth holding at once. */
    public int width() {
        return Math.max(1, BATCH_NUMBERS / dimension);
    }

    /** Whether several points are shared between threads. */
    public boolean isThreaded() {
        return threaded;
    }

    /** Whether several points go to the equations at once, on threads or in one call. */
    public boolean isBatched() {
        return batch != null;
    }

    /** All calls made so far. */
    public long calls() {
        return allCalls;
    }

    /** The calls since this was last asked, or since the equations were bound. */
    public long takeUnreportedCalls() {
        long unreported = allCalls - reportedCalls;
        reportedCalls = allCalls;
        return unreported;
    }

    /** The equations' time at a time of the run. */
    public double clock(double time) {
        return origin + time;
    }

    /** Counts time from an origin, for a run that needs more digits of it than the equations' own clock has. */
    public void setOrigin(double time) {
        origin = time;
    }

    /**
     * Why the latest failed trial failed, for a caller that ends the run: the user's own exception, or one that names
     * the bad component. The user's failed assertion is thrown from here.
     */
    public RuntimeException fault() {
        return FailedAssertion.unwrap(fault);
    }

    /** The time of that trial. For a batch that threw, it is the time of the last point. */
    public double faultTime() {
        return faultTime;
    }

    /** Evaluates at a point that cannot be avoided, so that a fault is thrown. */
    public void evaluate(Purpose purpose, double time, double[] state, double[] rate) {
        if (!trial(purpose, time, state, rate)) {
            throw fault();
        }
    }

    /** Evaluates at one point, and tells whether it lies in the domain. */
    public boolean trial(Purpose purpose, double time, double[] state, double[] rate) {
        Vectors.copy(state, input);
        return call(purpose, time, state) && (copyFinite(output, rate) || failOn(time, state, rate));
    }

    /**
     * The same with no copies. The caller has put the state into {@link #input} too, and reads {@link #output}. If that
     * is not finite, it calls {@link #failOn}.
     */
    public boolean call(Purpose purpose, double time, double[] state) {
        count(purpose, 1, time);
        try {
            equations.evaluate(origin + time, input, output);
        } catch (RuntimeException e) {
            return failAfter(e, purpose, time, state);
        } catch (AssertionError e) {
            return failAfter(new FailedAssertion(e), purpose, time, state);
        } catch (Exception e) {
            if (purpose != Purpose.SAMPLE || e instanceof InterruptedException || !recurs(e, time, state)) {
                throw e;
            }
            return fail(new IllegalStateException(e), time);
        }
        remember(time, state, output);
        return true;
    }

    /** Takes in a call that has returned, whether made here or by the host. Repeating it shows the equations intact. */
    public void remember(double time, double[] state, double[] rate) {
        if (soundCall != null) {
            soundTime = time;
            System.arraycopy(state, 0, soundCall[0], 0, dimension);
            System.arraycopy(rate, 0, soundCall[1], 0, dimension);
        }
    }

    /** Whether a second sample throws the same kind of checked exception, as code in other JVM languages may. */
    private boolean recurs(Exception checked, double time, double[] state) {
        try {
            repeat(Purpose.SAMPLE, time, state);
            return false;
        } catch (RuntimeException e) {
            throw e;
        } catch (Exception again) {
            return again.getClass() == checked.getClass();
        }
    }

    /** Calls the equations once more, and returns what they threw, or null. */
    private RuntimeException repeat(Purpose purpose, double time, double[] state) {
        count(purpose, 1, time);
        Vectors.copy(state, input);
        try {
            equations.evaluate(origin + time, input, output);
            return null;
        } catch (RuntimeException e) {
            return unlessStop(e);
        } catch (AssertionError e) {
            return unlessStop(new FailedAssertion(e));
        }
    }

    private boolean failAfter(RuntimeException exception, Purpose purpose, double time, double[] state) {
        if (!isSame(unlessStop(exception), repeat(purpose, time, state)) || !isIntact(purpose)) {
            throw FailedAssertion.unwrap(exception);
        }
        return fail(exception, time);
    }

    /**
     * Whether an exception has left the equations as they were. Both hosts' variational equations shift a parameter
     * for a call, and do not shift it back if the call throws.
     */
    private boolean isIntact(Purpose purpose) {
        return soundCall == null || !Double.isNaN(soundTime)
                && repeat(purpose, soundTime, soundCall[0]) == null && Arrays.equals(output, soundCall[1]);
    }

    /**
     * The equations' own Jacobian of the primary components, or null if they have none. DP853 never asks for it, so one
     * that throws counts as none.
     */
    public double[][] jacobian(double time, double[] state, double[] rate) {
        try {
            return equations.jacobian(origin + time, Arrays.copyOf(state, primaryDimension),
                    Arrays.copyOf(rate, primaryDimension));
        } catch (RuntimeException e) {
            unlessStop(e);
            return null;
        }
    }

    /** Throws an exception that says "stop", wherever it arose, and returns any other. */
    private static RuntimeException unlessStop(RuntimeException exception) {
        if (isStop(exception)) {
            throw FailedAssertion.unwrap(exception);
        }
        return exception;
    }

    static boolean isStop(RuntimeException exception) {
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
        int width = batch == null ? 1 : width();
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
        RuntimeException exception = callBatch(purpose, times, states, rates, from, to);
        if (exception != null) {
            if (!isSame(exception, callBatch(purpose, times, states, rates, from, to))) {
                throw FailedAssertion.unwrap(exception);
            }
            return fail(exception, times[to - 1]);
        }
        for (int k = from; k < to; k++) {
            if (Vectors.firstNonFinite(rates[k]) >= 0) {
                return failOn(times[k], states[k], rates[k]);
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
        double[] clock = new double[to - from];
        for (int k = from; k < to; k++) {
            clock[k - from] = origin + times[k];
        }
        try {
            batch.evaluate(clock, Vectors.copy(states, from, to - from), results);
        } catch (RuntimeException e) {
            return unlessStop(e);
        } catch (AssertionError e) {
            return unlessStop(new FailedAssertion(e));
        }
        for (int k = from; k < to; k++) {
            // The equations may have put rows of their own in the place of ours.
            System.arraycopy(results[k - from], 0, rates[k], 0, dimension);
        }
        return null;
    }

    private void count(Purpose purpose, int points, double time) {
        if (interruptible && Thread.currentThread().isInterrupted()) {
            throw Message.INTERRUPTED.failure(origin + time);
        }
        equations.count(points);
        calls[purpose.ordinal()] += points;
        allCalls += points;
    }

    /** Copies a vector, and tells whether it is finite. */
    private static boolean copyFinite(double[] from, double[] to) {
        Vectors.copy(from, to);
        int last = from.length - 1;
        // A product with zero is NaN for an infinity too.
        return last < 4 ? 0 * from[0] + 0 * from[last >> 1] + (0 * from[last + 1 >> 1] + 0 * from[last]) == 0
                : Vectors.isFinite(from);
    }

    /** Records that a state or its derivative is not finite, and returns false. */
    public boolean failOn(double time, double[] state, double[] rate) {
        boolean inState = Vectors.firstNonFinite(state) >= 0;
        double[] vector = inState ? state : rate;
        int bad = Vectors.firstNonFinite(vector);
        return fail(Message.NOT_FINITE.failure(bad, inState ? "state" : "derivative", vector[bad], origin + time),
                time);
    }

    private boolean fail(RuntimeException cause, double time) {
        fault = cause;
        faultTime = time;
        return false;
    }
}
