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
import org.koopman.ask.internal.step.Norm;
import org.koopman.ask.internal.step.Path;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Scheme;
import org.koopman.ask.internal.step.Trial;
import org.koopman.ask.internal.step.Tube;

/**
 * One step of the shortest length, made of shorter parts. A stiff system can have a transient that is over long before
 * the minimal step is, and far from zero any system can change in less time than the clock can tell. So the parts count
 * their time from the start of the step, and from where they stand whenever that clock too has run out of digits. The
 * handlers still see only steps that the user allows.
 */
final class CompoundStep implements Path {
    /** A transient that needs more parts than this is no brief one. */
    static final int MAX_PARTS = 1000;
    /** A transient is over when its speed has fallen to this share of its peak, which takes six time constants. */
    private static final double DIED_DOWN = 2.5e-3;

    private final List<PowerSeries> parts = new ArrayList<>();
    private final double[] ends = new double[MAX_PARTS];
    private boolean forward;
    private int order;
    private int used;
    /** The time that the parts have covered, their longest length, and their greatest speed in tolerances. */
    private double covered;
    private double longest;
    private double fastest;

    /** Takes the step that has failed in at most so many parts, and tells whether that has worked. */
    boolean take(Stepper outer, int most) {
        Settings settings = outer.limits.settings;
        Trial whole = outer.trial;
        // A solution that is merely fast, and not stiff, is one that the minimal step was meant to stop.
        boolean chosen = settings.minStep() >= outer.limits.shortest();
        if (chosen ? !outer.choice.isStiffAt(settings.minStep()) : !clockResolvesInputs(outer)) {
            return false;
        }
        forward = whole.end > whole.start;
        Settings forParts = settings.forParts();
        try {
            Stepper inner = outer;
            do {
                int before = used;
                inner = follow(inner.position, outer, forParts, most);
                if (used == before) {
                    return false;
                }
            } while (inner.limits.remaining() > 0);
            if (chosen && !isOver(inner, whole.norm)) {
                return false;
            }
            Vectors.copy(inner.position.state, whole.state);
            whole.hasRate = false;
            outer.choice.restart(whole.length, inner.choice.isStiffAt(whole.length));
            return true;
        } finally {
            outer.field.setOrigin(0);
        }
    }

    /** Whether the motion was a transient: the parts have outgrown its mode, or it has died down. */
    private boolean isOver(Stepper inner, Norm norm) {
        return inner.choice.isStiffAt(longest) || norm.of(inner.position.rate()) < DIED_DOWN * fastest;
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

    /** Takes parts on a clock that starts at a position, until they reach the end of the step or one fails. */
    private Stepper follow(Position from, Stepper outer, Settings settings, int most) {
        Trial whole = outer.trial;
        double origin = whole.start + covered;
        Position position = new Position(outer.field, 0, from.state, from.direction);
        position.supplyRate(from.rate());
        outer.field.setOrigin(origin);
        Stepper inner = new Stepper(outer.field, settings, position, outer.counters);
        Trial part = inner.trial;
        inner.limits.beginCall(whole.end - whole.start - covered);
        InitialStep.plan(inner.field, position, inner.limits, part);
        inner.limits.peer.planFirstStep(0, position.state, position.rate(), whole.length);
        while (inner.limits.remaining() > 0 && used < most) {
            fastest = max(whole.norm.of(position.rate()), fastest);
            Scheme scheme = inner.advance(false);
            if (scheme == null) {
                break;
            }
            used++;
            order = scheme.order();
            longest = max(longest, part.length);
            record(inner.choice.asTube(scheme), part, part.end == inner.limits.end() ? whole.end : origin + part.end,
                    parts.isEmpty() ? whole.start : ends[parts.size() - 1]);
            inner.moveTo(part.end, inner.guards.endOf(part), false);
        }
        covered += position.time();
        return inner;
    }

    /** Keeps a part's path, unless the coarse clock cannot tell its end from its start and so never asks for it. */
    private void record(Tube tube, Trial part, double to, double from) {
        if (forward ? to > from : to < from) {
            ends[parts.size()] = to;
            parts.add(tube.expansion().stretched(from, (to - from) / (part.end - part.start)));
        }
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
