package org.koopman.ask.internal.run;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.koopman.Chain;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.step.Path;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Scheme;
import org.koopman.ask.internal.step.Trial;

/**
 * One step of the shortest length, made of shorter parts. A stiff system can have a transient that is over long before
 * the minimal step is, and far from zero any system can change in less time than the clock can tell. So the parts count
 * their time from the start of the step. The handlers still see only steps that the user allows.
 */
final class CompoundStep implements Path {
    /** A transient that needs more parts than this is no brief one. */
    static final int MAX_PARTS = 1000;

    private final List<PowerSeries> parts = new ArrayList<>();
    private final double[] ends = new double[MAX_PARTS];
    private boolean forward;
    private int order;
    private int used;

    /** Takes the step that has failed in at most so many parts, and tells whether that has worked. */
    boolean take(Stepper outer, int most) {
        Settings settings = outer.limits.settings;
        Trial whole = outer.trial;
        // A solution that is merely fast, and not stiff, is one that the minimal step was meant to stop.
        boolean chosen = settings.minStep() >= outer.limits.shortest();
        if (chosen ? !outer.choice.isStiffAt(settings.minStep()) : !clockResolvesInputs(outer)) {
            return false;
        }
        double minStep = settings.minStep();
        forward = whole.end > whole.start;
        Position position = new Position(outer.field, 0, outer.position.state, outer.position.direction);
        position.supplyRate(outer.position.rate());
        Stepper inner = new Stepper(outer.field, settings, position, outer.counters);
        settings.setStepRange(0, settings.maxStep());
        outer.field.setOrigin(whole.start);
        try {
            double longest = follow(inner, whole, most);
            if (position.time() != whole.end - whole.start || chosen && !inner.choice.isStiffAt(longest)) {
                return false;
            }
            Vectors.copy(position.state, whole.state);
            whole.hasRate = false;
            outer.choice.restart(whole.length, inner.choice.isStiffAt(whole.length));
            return true;
        } finally {
            settings.setStepRange(minStep, settings.maxStep());
            outer.field.setOrigin(0);
        }
    }

    /** The equations still read the coarse clock. It may hide one jump of an input, but not a steep rise or a pole. */
    private static boolean clockResolvesInputs(Stepper outer) {
        Trial whole = outer.trial;
        double[] times = {whole.start, whole.start + (whole.end - whole.start) / 2, whole.end};
        double[] state = outer.position.state;
        double[][] rates = Vectors.matrix(times.length, state.length);
        if (!outer.field.trials(Purpose.CHECK, times, new double[][] {state, state, state}, rates, 0, times.length)) {
            return false;
        }
        double lesser = min(whole.norm.distance(rates[0], rates[1]), whole.norm.distance(rates[1], rates[2]));
        return lesser * whole.length <= 1;
    }

    /** Returns the length of the longest part. */
    private double follow(Stepper inner, Trial whole, int most) {
        Trial part = inner.trial;
        inner.limits.beginCall(whole.end - whole.start);
        InitialStep.plan(inner.field, inner.position, inner.limits, part);
        inner.limits.peer.planFirstStep(0, inner.position.state, inner.position.rate(), whole.length);
        double longest = 0;
        double from = whole.start;
        while (inner.limits.remaining() > 0 && used < most) {
            Scheme scheme = inner.advance();
            if (scheme == null) {
                break;
            }
            used++;
            order = scheme.order();
            longest = max(longest, part.length);
            double to = part.end == inner.limits.end() ? whole.end : whole.start + part.end;
            if (to != from) {
                // A part that the clock cannot tell from its start is never asked for.
                ends[parts.size()] = to;
                double stretch = (to - from) / (part.end - part.start);
                parts.add(inner.choice.asTube(scheme).expansion().stretched(from, stretch));
            }
            from = to;
            inner.moveTo(part.end, part.state, false);
        }
        return longest;
    }

    /** The parts that have been taken. */
    int used() {
        return used;
    }

    @Override
    public Expansion expansion() {
        return new Chain(forward, Arrays.copyOf(ends, parts.size()), parts.toArray(new PowerSeries[0]));
    }

    @Override
    public int order() {
        return order;
    }
}
