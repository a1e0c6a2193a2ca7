package org.koopman.ask.internal.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.koopman.ask.internal.control.Neighborhood;
import org.koopman.ask.internal.control.Settings;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.control.StepBounds;
import org.koopman.ask.internal.koopman.Chain;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.tube.Tube;

/**
 * One step of the minimal length, made of shorter ones. A stiff system can have a transient that is over long before
 * the minimal step is. No single polynomial follows it, and the handlers still see only steps that the user allows.
 */
final class CompoundStep implements Neighborhood {
    /** A transient that needs more parts than this is no brief one. */
    private static final int MAX_PARTS = 400;

    private final Position position;
    private final Tube tube;
    private final List<PowerSeries> parts = new ArrayList<>();
    private final double[] ends = new double[MAX_PARTS];

    CompoundStep(Position position, Tube tube) {
        this.position = position;
        this.tube = tube;
    }

    @Override
    public Step advance() {
        StepBounds bounds = position.bounds();
        Settings settings = position.settings();
        double minStep = settings.minStep();
        double[] origin = position.state().clone();
        Step step = new Step(this, origin.length);
        step.cover(position.time(), bounds.landing(minStep));
        settings.setStepRange(0, settings.maxStep());
        try {
            double longest = 0;
            while (position.time() != step.end() && parts.size() < MAX_PARTS) {
                longest = Math.max(longest, advanceTowards(step.end()));
            }
            System.arraycopy(position.state(), 0, step.state(), 0, origin.length);
            // A solution that is merely fast, and not stiff, is one that the minimal step was meant to stop.
            return position.time() == step.end() && tube.isStiffAt(longest) ? step : null;
        } finally {
            settings.setStepRange(minStep, settings.maxStep());
            position.moveTo(step.start(), origin, null);
        }
    }

    private double advanceTowards(double end) {
        StepBounds bounds = position.bounds();
        if (!bounds.hasWaypoint()) {
            bounds.setWaypoint(end);
        }
        Step part = tube.advance();
        ends[parts.size()] = part.end();
        parts.add(tube.expansion());
        bounds.setLongest(position.settings().maxGrowth() * part.length());
        position.moveTo(part.end(), part.state(), part.rate());
        return part.length();
    }

    @Override
    public Expansion expansion() {
        return new Chain(position.direction() > 0, Arrays.copyOf(ends, parts.size()),
                parts.toArray(new PowerSeries[0]));
    }

    @Override
    public int order() {
        return tube.order();
    }
}
