package org.koopman.ask.internal.run;

import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.step.Counters;
import org.koopman.ask.internal.step.Counters.Count;

/** The counts of one call of an integrator. Immutable. */
public final class RunSummary {
    /** The counts before any call. */
    static final RunSummary NONE = new RunSummary(new Counters().take(), new long[Purpose.values().length], 0);

    private final long[] counts;
    private final long[] calls;
    private final long atlasBytes;

    RunSummary(long[] counts, long[] calls, long atlasBytes) {
        this.counts = counts;
        this.calls = calls;
        this.atlasBytes = atlasBytes;
    }

    /** How often something happened. */
    public long get(Count what) {
        return counts[what.ordinal()];
    }

    /** The calls for a purpose, without those that the host has made by itself. */
    public long calls(Purpose purpose) {
        return calls[purpose.ordinal()];
    }

    /** The memory that the atlas held at the end. */
    public long atlasBytes() {
        return atlasBytes;
    }
}
