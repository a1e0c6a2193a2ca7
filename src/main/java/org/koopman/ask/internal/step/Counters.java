package org.koopman.ask.internal.step;

/** Counts of what happened in a run. */
public final class Counters {
    /** What is counted. */
    public enum Count {
        /** An accepted step in a box. */
        BOX_STEP,
        /** One of those that a precomputed flow map took. */
        MAPPED_STEP,
        /** One of those that lay in a patch which had served before. */
        REUSED_STEP,
        /** An accepted step in a tube. */
        TUBE_STEP,
        /** One of those that used a Jacobian. */
        STIFF_STEP,
        /** A step that was tried and dropped. */
        REJECTION,
        /** A patch that was resolved. */
        PATCH,
        /** A Jacobian that was estimated. */
        JACOBIAN,
        /** A factorization, for all shifts of a step together. */
        FACTORIZATION,
        /** A pair of a position and its velocity, in the step that used the most. */
        PAIR
    }

    private static final int KINDS = Count.values().length;

    private long[] counts = new long[KINDS];

    /** Counts one more. */
    public void add(Count what) {
        counts[what.ordinal()]++;
    }

    /** Raises a count to a number. */
    public void reach(Count what, int number) {
        counts[what.ordinal()] = Math.max(counts[what.ordinal()], number);
    }

    /** Returns the counts in the order of their kinds, and starts again from zero. */
    public long[] take() {
        long[] taken = counts;
        counts = new long[KINDS];
        return taken;
    }
}
