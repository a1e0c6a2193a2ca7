package org.koopman.ask.trace;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A listener that adds up attempts, over as many runs as it is set for. Its {@link #toString} says in a few lines where
 * the calls went and what bounded the steps. It is not thread-safe.
 *
 * @since 1.4.0
 */
public final class AttemptSummary implements Consumer<Attempt> {
    private final Map<Attempt.Scheme, Tally> accepted = new EnumMap<>(Attempt.Scheme.class);
    private final Map<Attempt.Outcome, Tally> dropped = new EnumMap<>(Attempt.Outcome.class);
    private final Map<Attempt.Bound, Tally> bounds = new EnumMap<>(Attempt.Bound.class);
    private final Tally steps = new Tally();
    private final Tally all = new Tally();

    /** Some attempts: their number, their calls and their lengths. */
    private static final class Tally {
        long count;
        long calls;
        double time;

        void add(Attempt attempt) {
            count++;
            calls += attempt.getCalls();
            time += attempt.getLength();
        }
    }

    /** Creates a summary of no attempts. */
    public AttemptSummary() {
    }

    @Override
    public void accept(Attempt attempt) {
        all.add(attempt);
        if (attempt.getOutcome() == Attempt.Outcome.ACCEPTED) {
            steps.add(attempt);
            accepted.computeIfAbsent(attempt.getScheme(), scheme -> new Tally()).add(attempt);
            bounds.computeIfAbsent(attempt.getBound(), bound -> new Tally()).add(attempt);
        } else {
            dropped.computeIfAbsent(attempt.getOutcome(), outcome -> new Tally()).add(attempt);
        }
    }

    /**
     * Gives the totals, a line for each scheme and for each kind of failure, and the bounds of the accepted steps with
     * the commonest first. The text is for people, and its layout may change.
     *
     * @return the summary
     */
    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        append(text, "%d calls in %d attempts, of which %d were accepted", all.calls, all.count, steps.count);
        accepted.forEach((scheme, tally) -> append(text,
                "\n  %s: %d accepted, %.2g long on the mean, %.0f%% of the calls, %.0f%% of the span", scheme,
                tally.count, tally.time / tally.count, percent(tally.calls, all.calls),
                percent(tally.time, steps.time)));
        dropped.forEach((outcome, tally) -> append(text, "\n  %s: %d of the attempts, %.0f%% of the calls", outcome,
                tally.count, percent(tally.calls, all.calls)));
        List<Attempt.Bound> commonest = new ArrayList<>(bounds.keySet());
        commonest.sort((a, b) -> Long.compare(bounds.get(b).count, bounds.get(a).count));
        for (Attempt.Bound bound : commonest) {
            append(text, "%s %s %d", bound == commonest.get(0) ? "\n  Steps bounded by" : ",", bound,
                    bounds.get(bound).count);
        }
        return text.toString();
    }

    private static void append(StringBuilder text, String format, Object... values) {
        text.append(String.format(Locale.ROOT, format, values));
    }

    private static double percent(double part, double whole) {
        return whole > 0 ? 100 * part / whole : 0;
    }
}
