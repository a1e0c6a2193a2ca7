package org.koopman.ask.internal.control;

import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.koopman.Expansion;

/**
 * Keeps a step from carrying a component across zero where the equations do not. A long step can take a concentration
 * past a pole of its rate law, or to a false equilibrium. But the equations can be asked, with the component at zero.
 * If they point across, it is never asked about again. No true solution changes. Zero itself counts as positive.
 */
public final class ZeroCrossings {
    /** An overshoot below this share of the allowed error is put right, and a larger one fails the step. */
    private static final double SLIGHT = 0.02;
    /** A component that is put right keeps this share of its overshoot, so that it can grow again. */
    private static final double REMNANT = 1e-3;
    /** A derivative above this, at the least normal number, does not vanish in proportion to the component. */
    private static final double FINITE_SPEED = 1e-250;
    /** Components that push each other across take a call for each link. A chain this long is taken to be real. */
    private static final int MAX_LINKS = 8;
    /** The halvings of a step that find where it crosses. */
    private static final int HALVINGS = 8;

    /** What is known of a component. It may be free to cross, fade towards zero, or arrive there and stay. */
    private static final byte UNKNOWN = 0;
    private static final byte FREE = 1;
    private static final byte FADES = 2;
    private static final byte ARRIVES = 3;

    private final RunState run;
    private final byte[] kinds;
    private double[] point;
    private double[] rate;

    /** Watches the primary components of a run. */
    public ZeroCrossings(RunState run, int primary) {
        this.run = run;
        kinds = new byte[primary];
    }

    private boolean isSuspect(int i, double from, double to) {
        return kinds[i] != FREE && (from < 0 ? to > 0 : to < 0);
    }

    /** The component that overshoots by the most tolerances, or -1 if none crosses that is not known to. */
    private int worst(double[] from, double[] to) {
        int worst = -1;
        double largest = -1;
        for (int i = 0; i < kinds.length; i++) {
            if (isSuspect(i, from[i], to[i]) && overshoot(i, to) > largest) {
                worst = i;
                largest = overshoot(i, to);
            }
        }
        return worst;
    }

    private double overshoot(int i, double[] to) {
        return Math.abs(to[i]) / run.budget().scale(i);
    }

    /** Tells whether a step may stand, after putting slight overshoots right in its state. */
    public boolean admit(Step step) {
        double[] from = run.state();
        double[] to = step.state();
        int worst = worst(from, to);
        if (worst < 0) {
            return true;
        }
        if (point == null) {
            point = new double[to.length];
            rate = new double[to.length];
        }
        double slight = run.bounds().isShortest(step) ? 1 : SLIGHT * run.budget().allowed();
        for (int links = 0; worst >= 0; links++) {
            boolean fails = overshoot(worst, to) > slight;
            // By the end of a long step, what pushed a component across may have turned round.
            if (!(frees(step.end(), to, links >= MAX_LINKS) || fails && freesAtCrossing(step, worst)
                    || kinds[worst] == UNKNOWN && classify(step))) {
                for (int i = 0; i < kinds.length && !fails; i++) {
                    to[i] = isSuspect(i, from[i], to[i]) ? onSide(i, from[i], to[i]) : to[i];
                }
                return !fails;
            }
            worst = worst(from, to);
        }
        return true;
    }

    /** Asks about all suspects at a point of the step, and tells whether any has proved free to cross. */
    private boolean frees(double time, double[] state, boolean all) {
        double[] from = run.state();
        // Where zero is outside the domain, the step has found a way around it.
        boolean answered = !all && ask(time, state, 0);
        boolean any = false;
        for (int i = 0; i < kinds.length; i++) {
            if (isSuspect(i, from[i], state[i]) && (!answered || outwards(i) > 0)) {
                kinds[i] = FREE;
                any = true;
            }
        }
        return any;
    }

    private boolean freesAtCrossing(Step step, int component) {
        Expansion path = step.expansion();
        double[] state = new double[point.length];
        double before = step.start();
        double after = step.end();
        for (int k = 0; k < HALVINGS; k++) {
            double middle = before + (after - before) / 2;
            path.evaluate(middle, state, rate);
            boolean crossed = isSuspect(component, run.state()[component], state[component]);
            before = crossed ? before : middle;
            after = crossed ? middle : after;
        }
        path.evaluate(after, state, rate);
        return frees(after, state, false);
    }

    /**
     * Finds out how the suspects behave just short of zero, and tells whether that frees any. A tank that drains
     * arrives at zero, and an event function may be waiting for it to pass, as it does with DP853.
     */
    private boolean classify(Step step) {
        boolean answered = ask(step.end(), step.state(), Double.MIN_NORMAL);
        boolean any = false;
        for (int i = 0; i < kinds.length; i++) {
            if (isSuspect(i, run.state()[i], step.state()[i])) {
                kinds[i] = !(answered && outwards(i) > FINITE_SPEED) ? FADES : run.settings().events() ? FREE : ARRIVES;
                any |= kinds[i] == FREE;
            }
        }
        return any;
    }

    /** Calls the equations with the suspects at a distance from zero, on their own sides. */
    private boolean ask(double time, double[] state, double distance) {
        double[] from = run.state();
        System.arraycopy(state, 0, point, 0, point.length);
        for (int i = 0; i < kinds.length; i++) {
            point[i] = isSuspect(i, from[i], state[i]) ? (from[i] < 0 ? -distance : distance) : state[i];
        }
        return run.field().trial(Purpose.CHECK, time, point, rate);
    }

    private double outwards(int i) {
        return run.direction() * (run.state()[i] < 0 ? rate[i] : -rate[i]);
    }

    private double onSide(int i, double from, double to) {
        return kinds[i] == ARRIVES ? 0 : Math.copySign(REMNANT * Math.min(Math.abs(from), Math.abs(to)), -to);
    }

    /** Shortens a motion from a state wherever a small component would cross zero and is not known to. */
    public void keepSides(double[] from, double[] motion, double mostTolerances) {
        for (int i = 0; i < kinds.length; i++) {
            double to = from[i] + motion[i];
            if (isSuspect(i, from[i], to) && Math.abs(from[i]) <= mostTolerances * run.budget().scale(i)) {
                motion[i] = onSide(i, from[i], to) - from[i];
            }
        }
    }
}
