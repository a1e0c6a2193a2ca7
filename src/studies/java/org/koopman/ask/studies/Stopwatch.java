package org.koopman.ask.studies;

/** Times short jobs in this process. Only ratios of times from one run mean anything. */
final class Stopwatch {
    private static final int LEAST_RUNS = 3;

    private Stopwatch() {
    }

    /** The seconds of the fastest run of a job, which is repeated for about the given time. */
    static double fastest(double seconds, Runnable job) {
        long deadline = System.nanoTime() + (long) (seconds * 1e9);
        long best = Long.MAX_VALUE;
        for (int run = 0; run < LEAST_RUNS || System.nanoTime() < deadline; run++) {
            long start = System.nanoTime();
            job.run();
            best = Math.min(best, System.nanoTime() - start);
        }
        return best * 1e-9;
    }
}
