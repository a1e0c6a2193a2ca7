package org.koopman.ask.internal.run;

import java.util.Locale;
import org.koopman.ask.trace.Attempt;

/** An attempt as the user's listener sees it. */
final class AttemptReport implements Attempt {
    private final Scheme scheme;
    private final double start;
    private final double length;
    private final long calls;
    private final Outcome outcome;
    private final Bound bound;

    AttemptReport(Scheme scheme, double start, double length, long calls, Outcome outcome, Bound bound) {
        this.scheme = scheme;
        this.start = start;
        this.length = length;
        this.calls = calls;
        this.outcome = outcome;
        this.bound = bound;
    }

    @Override
    public Scheme getScheme() {
        return scheme;
    }

    @Override
    public double getStart() {
        return start;
    }

    @Override
    public double getLength() {
        return length;
    }

    @Override
    public long getCalls() {
        return calls;
    }

    @Override
    public Outcome getOutcome() {
        return outcome;
    }

    @Override
    public Bound getBound() {
        return bound;
    }

    @Override
    public String toString() {
        return String.format(Locale.ROOT, "%s from %s for %.3g: %d calls, %s, bounded by %s", scheme, start, length,
                calls, outcome, bound);
    }
}
