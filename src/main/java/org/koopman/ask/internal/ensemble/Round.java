package org.koopman.ask.internal.ensemble;

import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.IntConsumer;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.field.ParallelEvaluator;

/**
 * Numbered jobs that an executor's threads share. The calling thread waits, so that it can report and be interrupted.
 * It takes jobs itself if the executor is missing, refuses, runs tasks in place, or has no thread to spare.
 */
final class Round {
    /** How often the calling thread looks up, to report and to step in for a task that is still in the queue. */
    private static final long PATIENCE_MILLIS = 20;

    private final Executor executor;
    private final int count;
    private final IntConsumer job;
    /** The executor's threads that are inside a job. This and all below is guarded by the round's lock. */
    private final Set<Thread> working = new HashSet<>();
    private int started;
    private int finished;
    /** Whether a task has been handed to the executor and has yet to start, and whether that has taken too long. */
    private boolean queued;
    private boolean overdue;
    private boolean stopped;
    private Throwable thrown;

    /** The executor may be null. */
    Round(Executor executor, int count, IntConsumer job) {
        this.executor = executor;
        this.count = count;
        this.job = job;
    }

    /** Runs all jobs, with a report after each. However that ends, none is running afterwards. */
    void run(Runnable report) {
        try {
            recruit();
            for (int reported = 0; reported < count; reported++) {
                int own = await(reported);
                if (own >= 0) {
                    job.accept(own);
                    finish(null);
                }
                report.run();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Message.BUILD_INTERRUPTED.failure();
        } finally {
            stop();
        }
    }

    /** Waits until more than so many jobs have finished, and returns -1, or returns a job for the calling thread. */
    private synchronized int await(int reported) throws InterruptedException {
        while (!Thread.interrupted()) {
            if (thrown != null) {
                throw ParallelEvaluator.unchecked(thrown);
            }
            if (finished > reported) {
                return -1;
            }
            if (working.isEmpty() && (!queued || overdue)) {
                return started++;
            }
            wait(PATIENCE_MILLIS);
            overdue = queued && started == finished && finished == reported;
        }
        throw new InterruptedException();
    }

    /** Each task calls for the next while jobs are left, so that idle tasks never pile up in the executor. */
    private void recruit() {
        Thread recruiter = Thread.currentThread();
        if (executor != null && enqueue()) {
            try {
                executor.execute(() -> help(recruiter));
            } catch (RejectedExecutionException e) {
                take(true, false);
            }
        }
    }

    private synchronized boolean enqueue() {
        boolean wanted = !queued && !stopped && started < count;
        queued |= wanted;
        return wanted;
    }

    private void help(Thread recruiter) {
        // A task that runs in place adds no thread. A recruiter that has done its share has nothing left to take.
        int next = take(true, Thread.currentThread() != recruiter);
        while (next >= 0) {
            Throwable failure = null;
            try {
                recruit();
                job.accept(next);
            } catch (Throwable e) {
                failure = e;
            }
            synchronized (this) {
                finish(failure);
                next = take(false, true);
            }
        }
    }

    /** The next job for one of the executor's threads, or -1. */
    private synchronized int take(boolean arriving, boolean able) {
        queued &= !arriving;
        overdue &= !arriving;
        if (!able || stopped || started == count) {
            return -1;
        }
        working.add(Thread.currentThread());
        return started++;
    }

    private synchronized void finish(Throwable failure) {
        if (working.remove(Thread.currentThread()) && stopped) {
            // The interrupt was ours, and must not reach the executor's next task.
            Thread.interrupted();
        }
        finished++;
        thrown = thrown == null ? failure : thrown;
        stopped |= failure != null;
        // Waking the calling thread for each job would take a core from the others.
        if (stopped || finished == count) {
            notifyAll();
        }
    }

    private synchronized void stop() {
        stopped = true;
        working.forEach(Thread::interrupt);
        boolean interrupted = false;
        while (!working.isEmpty()) {
            try {
                wait();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
