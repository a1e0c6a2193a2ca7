package org.koopman.ask.internal.run;

import org.koopman.ask.internal.control.Neighborhood;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.control.Watch;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Shows the host a long step in slices. A host sees an event only by the signs at the ends of a step and at its own
 * interval. So the event functions are read here as often as the {@link Watch} demands, and a slice ends before any of
 * them changes its sign a second time. That costs no call of the equations, and most steps stay whole.
 */
final class Slices implements Neighborhood {
    private final RunState run;
    private final Step slice;
    private final double[] rate;
    private EventFunctions events;
    private Step whole;
    private Expansion path;

    Slices(RunState run) {
        this.run = run;
        slice = new Step(this, run.dimension());
        rate = new double[run.dimension()];
    }

    /** Takes a step that starts where the run stands, and returns its first slice. */
    Step begin(Step step, EventFunctions functions) {
        whole = step;
        events = functions;
        path = step.expansion();
        return advance();
    }

    /** Whether the run stands at the end of a slice with more of its step to come. */
    boolean hasMore() {
        return run.time() == slice.end() && slice.end() != whole.end() && run.isUnbroken();
    }

    @Override
    public Step advance() {
        slice.cover(run.time(), sliceEnd());
        if (slice.end() == whole.end()) {
            Vectors.copy(whole.state(), slice.state());
            events = null;
        } else {
            path.evaluate(slice.end(), slice.state(), rate);
        }
        return slice;
    }

    private double sliceEnd() {
        double time = run.time();
        double[] before = valuesAt(time);
        boolean[] changed = new boolean[before.length];
        while (time != whole.end()) {
            double open = whole.end() - time;
            double parts = Math.ceil(Math.abs(open) / run.watch().slice(time));
            double next = parts > 1 ? time + open / parts : whole.end();
            double[] after = valuesAt(next);
            for (int k = 0; k < after.length; k++) {
                boolean changes = before[k] >= 0 != after[k] >= 0;
                if (changes && changed[k]) {
                    return time;
                }
                changed[k] |= changes;
            }
            before = after;
            time = next;
        }
        return time;
    }

    private double[] valuesAt(double time) {
        path.evaluate(time, slice.state(), rate);
        return events.valuesAt(time, slice.state(), rate);
    }

    @Override
    public Expansion expansion() {
        return path;
    }

    @Override
    public int order() {
        return whole.order();
    }
}
