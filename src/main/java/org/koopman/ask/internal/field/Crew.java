package org.koopman.ask.internal.field;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;

/**
 * Shares the points of a batch between the calling thread and an executor's. The caller works too, so a busy or shut
 * down executor costs speed and never blocks. Every point is evaluated once, whoever takes it.
 */
final class Crew implements Batch {
    /** Parking and waking a thread takes about this long, so a shorter wait is spent yielding. */
    private static final long SPIN_NANOS = 100_000;

    private final FirstOrderDifferentialEquations equations;
    private final Executor executor;

    Crew(FirstOrderDifferentialEquations equations, Executor executor) {
        this.equations = equations;
        this.executor = executor;
    }

    @Override
    public void evaluate(double[] times, double[][] states, double[][] rates) {
        Shift shift = new Shift(times, states, rates);
        shift.run();
        shift.await();
        shift.rethrow();
    }

    /** One batch. Each thread that joins calls for one more while points are left, so idle tasks never pile up. */
    private final class Shift implements Runnable {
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

        @Override
        public void run() {
            int point = next.getAndIncrement();
            if (point + 1 < times.length) {
                recruit();
            }
            for (; point < times.length; point = next.getAndIncrement()) {
                try {
                    equations.computeDerivatives(times[point], states[point], rates[point]);
                } catch (RuntimeException | Error e) {
                    thrown[point] = e;
                } finally {
                    open.countDown();
                }
            }
        }

        private void recruit() {
            Thread recruiter = Thread.currentThread();
            try {
                // An executor that runs tasks in place would recurse once for every point.
                executor.execute(() -> {
                    if (Thread.currentThread() != recruiter) {
                        run();
                    }
                });
            } catch (RejectedExecutionException e) {
                // The threads already at work finish the batch.
                return;
            }
        }

        /** Returns only when no thread is inside the equations any more, and keeps the interrupt status. */
        void await() {
            long since = System.nanoTime();
            while (open.getCount() > 0 && System.nanoTime() - since < SPIN_NANOS) {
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

        /** Throws an error if there was one, and otherwise the exception of the first point that had one. */
        void rethrow() {
            for (Throwable t : thrown) {
                if (t instanceof Error) {
                    throw (Error) t;
                }
            }
            for (Throwable t : thrown) {
                if (t != null) {
                    throw (RuntimeException) t;
                }
            }
        }
    }
}
