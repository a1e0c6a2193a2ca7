package org.koopman.ask.internal.control;

import java.util.Arrays;
import org.koopman.ask.internal.field.Purpose;

/**
 * Keeps a step from carrying a component across zero where the equations do not. A long step can take a concentration
 * past a pole of its rate law, or to a false equilibrium. So the equations are called on the path, where it crosses.
 * If they point across, the component is free to cross in that direction until the next call or reset. Zero itself
 * counts as positive.
 */
public final class ZeroCrossings {
    /** A component that is put right keeps this share of its overshoot, so that it can grow again. */
    private static final double REMNANT = 1e-3;
    /** A derivative above this, at the least normal number, does not vanish in proportion to the component. */
    private static final double FINITE_SPEED = 1e-250;
    /** The most calls for one step. Crossings that are still open then share the fate of the latest. */
    private static final int MAX_CALLS = 8;
    /** The most evaluations of a path that look for where it crosses. */
    private static final int MAX_TRIES = 12;

    /** What is known of a component: it may cross down or up, it fades towards zero, or it arrives there and stays. */
    private static final int DOWN = 1;
    private static final int UP = 2;
    private static final int FADES = 4;
    private static final int ARRIVES = 8;

    private final RunState run;
    private final byte[] known;
    /** The components whose crossing in this step the equations have denied. */
    private boolean[] denied;
    private double[] point;
    private double[] slope;
    private double[] rate;
    /** Where the latest call was made. */
    private double time;
    private boolean caught;

    /** Watches the primary components of a run. */
    public ZeroCrossings(RunState run, int primary) {
        this.run = run;
        known = new byte[primary];
    }

    /** The equations may have changed. */
    public void forget() {
        Arrays.fill(known, (byte) 0);
    }

    private boolean isSuspect(int i, double from, double to) {
        return from < 0 ? to > 0 && (known[i] & UP) == 0 : to < 0 && (known[i] & DOWN) == 0;
    }

    /** Tells whether a step may stand, and puts slight overshoots right in its state if that is allowed. */
    public boolean admit(Step step, boolean mend) {
        double[] from = run.state();
        double[] to = step.state();
        caught = false;
        for (int i = 0; i < known.length; i++) {
            if (isSuspect(i, from[i], to[i])) {
                return examine(step, mend);
            }
        }
        return true;
    }

    /** Whether the latest step has been put right in a component that comes to rest at zero. */
    public boolean hasCaughtResting() {
        return caught;
    }

    private boolean examine(Step step, boolean mend) {
        double[] to = step.state();
        if (point == null) {
            denied = new boolean[known.length];
            point = new double[to.length];
            slope = new double[to.length];
            rate = new double[to.length];
        }
        Arrays.fill(denied, false);
        byte[] before = known.clone();
        // An overshoot well within what an iteration may leave is put right, and a larger one fails the step.
        double slight = run.bounds().isShortest(step) ? 1 : ErrorBudget.LEFT_OVER / 4 * run.budget().allowed();
        boolean real = true;
        int calls = 0;
        for (int worst = worst(to); worst >= 0; worst = worst(to)) {
            if (calls++ < MAX_CALLS) {
                real = askOnPath(step, worst, slight);
                // In a crowd most go unasked anyway, and a step that DP853 could take risks no more than its own.
                if (real && step.length() <= run.budget().stableStep() && countOpen(to) >= MAX_CALLS) {
                    calls = MAX_CALLS;
                }
            } else {
                decide(worst, real);
                decideRest(to, real, slight);
            }
            if (denied[worst] && (!mend || overshoot(worst, to) > slight)) {
                // A false crossing may have pushed the others across.
                System.arraycopy(before, 0, known, 0, known.length);
                return false;
            }
        }
        for (int i = 0; i < known.length; i++) {
            if (denied[i]) {
                to[i] = onSide(i, run.state()[i], to[i]);
                step.setRate(null);
                caught |= (known[i] & (FADES | ARRIVES)) != 0;
            }
        }
        return true;
    }

    private boolean isOpen(int i, double[] to) {
        return !denied[i] && isSuspect(i, run.state()[i], to[i]);
    }

    private int countOpen(double[] to) {
        int count = 0;
        for (int i = 0; i < known.length; i++) {
            count += isOpen(i, to) ? 1 : 0;
        }
        return count;
    }

    /** The open crossing that overshoots by the most tolerances, or -1. */
    private int worst(double[] to) {
        int worst = -1;
        for (int i = 0; i < known.length; i++) {
            worst = isOpen(i, to) && (worst < 0 || overshoot(i, to) > overshoot(worst, to)) ? i : worst;
        }
        return worst;
    }

    private double overshoot(int i, double[] state) {
        return Math.abs(state[i]) / run.budget().scale(i);
    }

    private void decide(int i, boolean real) {
        denied[i] = !real;
        known[i] |= (byte) (!real ? 0 : run.state()[i] < 0 ? UP : DOWN);
    }

    private void decideRest(double[] to, boolean real, double slight) {
        for (int i = 0; i < known.length; i++) {
            if (isOpen(i, to) && (real || overshoot(i, to) <= slight)) {
                decide(i, real);
            }
        }
    }

    /**
     * Calls the equations where a component crosses, and tells whether that has shown any crossing to be true. The call
     * also serves the others that are only slightly across by then.
     */
    private boolean askOnPath(Step step, int asked, double slight) {
        double[] to = step.state();
        goToCrossing(step, asked);
        for (int i = 0; i < known.length; i++) {
            if (i == asked || isSuspect(i, run.state()[i], point[i]) && overshoot(i, point) <= slight) {
                point[i] = 0;
            }
        }
        // Where zero is outside the domain, the step has found a way around it.
        boolean answered = run.field().trial(Purpose.CHECK, time, point, rate);
        boolean any = false;
        for (int i = 0; i < known.length; i++) {
            if (point[i] == 0 && isOpen(i, to) && (!answered || outwards(i, rate) > 0)) {
                decide(i, true);
                any = true;
            }
        }
        // One that has proved true may have pushed the others, which are asked again.
        return any || deny(asked, to, slight);
    }

    /** Moves the point along the path to just past a component's zero, by Newton's method within a bracket. */
    private void goToCrossing(Step step, int i) {
        double from = run.state()[i];
        double aim = REMNANT * step.state()[i];
        double before = step.start();
        double after = step.end();
        double next = before + (after - before) * ((aim - from) / (step.state()[i] - from));
        for (int k = 1; k <= MAX_TRIES; k++) {
            boolean inside = (next - before) * (after - next) > 0;
            time = k == MAX_TRIES ? after : inside ? next : before + (after - before) / 2;
            step.evaluate(time, point, slope);
            double share = point[i] / aim;
            if (share > 0 && share < 2 && outwards(i, slope) > 0) {
                return;
            }
            before = share > 1 ? before : time;
            after = share > 1 ? time : after;
            next = time + (aim - point[i]) / slope[i];
        }
    }

    /** Denies the crossings that the latest call contradicts, unless an event may be waiting for one. */
    private boolean deny(int asked, double[] to, double slight) {
        boolean unknown = false;
        for (int i = 0; i < known.length; i++) {
            if (i == asked || point[i] == 0 && isOpen(i, to) && overshoot(i, to) <= slight
                    && (rate[i] == 0 || outwards(i, slope) > 0)) {
                denied[i] = true;
                unknown |= rate[i] == 0 && (known[i] & (FADES | ARRIVES)) == 0;
                point[i] = run.state()[i] < 0 ? -Double.MIN_NORMAL : Double.MIN_NORMAL;
            }
        }
        return unknown && classify();
    }

    /**
     * Finds out how the denied components behave just short of zero, and tells whether that frees any. A tank that
     * drains arrives at zero, and an event function may be waiting for it to pass, as it does with DP853.
     */
    private boolean classify() {
        boolean answered = run.field().trial(Purpose.CHECK, time, point, rate);
        boolean any = false;
        for (int i = 0; i < known.length; i++) {
            if (denied[i] && Math.abs(point[i]) == Double.MIN_NORMAL) {
                boolean arrives = answered && outwards(i, rate) > FINITE_SPEED;
                known[i] |= (byte) (arrives ? ARRIVES : FADES);
                decide(i, arrives && run.settings().events());
                any |= !denied[i];
            }
        }
        return any;
    }

    private double outwards(int i, double[] derivative) {
        return run.direction() * (run.state()[i] < 0 ? derivative[i] : -derivative[i]);
    }

    private double onSide(int i, double from, double to) {
        return (known[i] & ARRIVES) != 0 ? 0 : Math.copySign(REMNANT * Math.min(Math.abs(from), Math.abs(to)), -to);
    }

    /** Shortens a motion from a state wherever a component would cross zero and is not known to. */
    public void keepSides(double[] from, double[] motion) {
        for (int i = 0; i < known.length; i++) {
            double to = from[i] + motion[i];
            if (isSuspect(i, from[i], to)) {
                motion[i] = onSide(i, from[i], to) - from[i];
            }
        }
    }
}
