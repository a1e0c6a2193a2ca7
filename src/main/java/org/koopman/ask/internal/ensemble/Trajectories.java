package org.koopman.ask.internal.ensemble;

import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.box.Atlas;
import org.koopman.ask.internal.control.Counters;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Settings;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.run.Run;

/** Follows many initial states with the integrators' own core, all through one atlas. */
final class Trajectories {
    final Settings settings = new Settings();

    private final Field field;
    private final double start;
    private final double[] times;
    private final Atlas atlas = new Atlas(Atlas.DEFAULT_BYTES);
    /** Whether a tube has taken any step so far. */
    private boolean tubed;

    /** The times are in the order in which they are reached. */
    Trajectories(Field field, double start, double[] times) {
        this.field = field;
        this.start = start;
        this.times = times;
        settings.setKeepAtlas(true);
    }

    /**
     * Writes the states at all times, one after the other. A short first step catches an early input. Only a wary
     * trajectory takes one while boxes have carried all before it, since then none of them has met an input.
     */
    void follow(double[] initial, double[] states, boolean wary) {
        int d = initial.length;
        settings.setInitialStep(wary || tubed ? 0 : Double.POSITIVE_INFINITY);
        Run run = new Run(field, settings, atlas, start, initial, times[times.length - 1]);
        RunState here = run.state();
        double[] between = new double[d];
        double[] rate = new double[d];
        int next = 0;
        while (true) {
            if (times[next] == here.time()) {
                System.arraycopy(here.state(), 0, states, d * next++, d);
            }
            if (next == times.length) {
                tubed |= here.counters().get(Counters.Count.TUBE_STEP) > 0;
                return;
            }
            if (Thread.currentThread().isInterrupted()) {
                throw Message.INTERRUPTED.failure(here.time());
            }
            Step step = run.advance();
            Expansion expansion = null;
            while (step.end() > start ? times[next] < step.end() : times[next] > step.end()) {
                expansion = expansion == null ? step.expansion() : expansion;
                expansion.evaluate(times[next], between, rate);
                System.arraycopy(between, 0, states, d * next++, d);
            }
            run.accept(step.end(), step.state(), false);
        }
    }
}
