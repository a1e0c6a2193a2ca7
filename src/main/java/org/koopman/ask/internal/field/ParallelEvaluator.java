package org.koopman.ask.internal.field;

import java.lang.reflect.UndeclaredThrowableException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Shares the points of a batch between the calling thread and an executor's. The caller works too, so a busy or shut
 * down executor costs speed and never blocks. Every point is evaluated once, whoever takes it.
 */
public final class ParallelEvaluator implements Batch {
    /**
     * Waking a parked thread takes tens of microseconds, so threads stay awake this long for what comes next. With a
     * much longer wait, two threads that start on one core never park, and some schedulers then never part them.
     */
    private static final long LINGER_NANOS = 20_000;

    private final Equations equations;
    private final Executor executor;
    /** Helpers that have been called for, or are waiting for a batch. */
    private final AtomicInteger available = new AtomicInteger();
    private volatile Shift current;

    ParallelEvaluator(Equations equations, Executor executor) {
        this.equations = equations;
        this.executor = executor;
    }

    @Override
    public void evaluate(double[] times, double[][] states, double[][] rates) {
        Shift shift = new Shift(times, states, rates);
        current = shift;
        shift.work();
        shift.await();
        shift.rethrow();
    }

    /**
     * What another thread has caught, in a form that can be thrown again. An error is thrown here. Other JVM languages
     * throw checked exceptions freely, and typed code must wrap them.
     */
    public static RuntimeException unchecked(Throwable caught) {
        if (caught instanceof Error) {
            throw (Error) caught;
        }
        return caught instanceof RuntimeException ? (RuntimeException) caught
                : new UndeclaredThrowableException(caught, "the equations threw " + caught);
    }

    /** Calls for one more helper unless one is at hand, so that idle tasks never pile up in the executor. */
    private void recruit() {
        if (available.compareAndSet(0, 1)) {
            Thread recruiter = Thread.currentThread();
            try {
                executor.execute(() -> help(recruiter));
            } catch (RejectedExecutionException e) {
                available.decrementAndGet();
            }
        }
    }

    private void help(Thread recruiter) {
        // An executor that runs its tasks in place adds no thread.
        boolean added = Thread.currentThread() != recruiter;
        for (long since = System.nanoTime(); added && System.nanoTime() - since < LINGER_NANOS; Thread.yield()) {
            Shift shift = current;
            if (shift.hasPointsLeft()) {
                available.decrementAndGet();
                shift.work();
                available.incrementAndGet();
                since = System.nanoTime();
            }
        }
        available.decrementAndGet();
    }

    /** One batch. */
    private final class Shift {
        private final double[] times;
        private final double[][] states;
        private final double[][] rates;
        private final Throwable[] thrown;
        private final AtomicInteger next = new AtomicInteger();
        private final CountDownLatch open;

        Shift(double[] times, double[][] states, double[][] rates) {
            this.times = times;
            this.states = states;
            this.rates = rates;
            thrown = new Throwable[times.length];
            open = new CountDownLatch(times.length);
        }

        boolean hasPointsLeft() {
            return next.get() < times.length;
        }

        void work() {
            for (int point = next.getAndIncrement(); point < times.length; point = next.getAndIncrement()) {
                try {
                    if (hasPointsLeft()) {
                        recruit();
                    }
                    equations.evaluateConcurrently(times[point], states[point], rates[point]);
                } catch (Throwable e) {
                    thrown[point] = e;
                } finally {
                    open.countDown();
                }
            }
        }

        /** Returns only when no thread is inside the equations any more, and keeps the interrupt status. */
        void await() {
            long since = System.nanoTime();
            while (open.getCount() > 0 && System.nanoTime() - since < LINGER_NANOS) {
                Thread.yield();
            }
            boolean interrupted = false;
            while (open.getCount() > 0) {
                try {
                    open.await();
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }

        /** Throws an error if there was one, or else what says "stop", or else the exception of the first point. */
        void rethrow() {
            Throwable gravest = null;
            for (Throwable t : thrown) {
                boolean graver = t instanceof Error || t != null && gravest instanceof RuntimeException
                        && (!(t instanceof RuntimeException) || Field.isStop((RuntimeException) t));
                gravest = gravest == null || graver ? t : gravest;
            }
            if (gravest != null) {
                throw unchecked(gravest);
            }
        }
    }
}
