package org.koopman.ask.internal.guard;

import java.util.Arrays;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.peer.Allowance;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Scheme;
import org.koopman.ask.internal.step.Trial;

/**
 * Keeps a step from carrying a component across zero where the equations do not. A long step can take a concentration
 * past a pole of its rate law, or to a false equilibrium. So the equations are called on the path, where it crosses.
 * If they point across, the component is free to cross in that direction until the next call or reset.
 */
final class ZeroCrossings {
    /** A derivative above this, at the least normal number, does not vanish in proportion to the component. */
    private static final double FINITE_SPEED = 1e-250;
    /** The most calls for one step. Crossings that are still open then share the fate of the latest. */
    private static final int MAX_CALLS = 8;
    /** The most evaluations of a path that look for where it crosses. */
    private static final int MAX_TRIES = 12;

    /** A rest is looked for down to this many halvings below the overshoot. */
    private static final int OCTAVES = 32;

    /** What this step's calls have shown of a component's crossing. */
    private enum Verdict { OPEN, REAL, DENIED }

    /** How a component that does not cross comes to zero. */
    private enum Approach { FADES, ARRIVES }

    private final Field field;
    private final Position start;
    private final Limits limits;
    private final double[] from;
    /** Null for a component that does not cross in this step, and for one whose approach is not known. */
    private final Verdict[] verdicts;
    private final Approach[] approaches;
    /** Whether the equations push a denied component away from zero. */
    private final boolean[] repelled;
    private final double[] point;
    private final double[] slope;
    private final double[] rate;
    /** The trial under review, and the overshoot in tolerances that may be put right in it. */
    private Trial trial;
    private double slight;
    /** Its end with overshoots put right, whether there were any, and whether the equations push one away. */
    private final double[] end;
    private boolean mended;
    private boolean anyRepelled;
    /** Where the latest call was made. */
    private double time;

    ZeroCrossings(Field field, Position start, Limits limits) {
        this.field = field;
        this.start = start;
        this.limits = limits;
        from = start.state;
        verdicts = new Verdict[field.primaryDimension()];
        approaches = new Approach[verdicts.length];
        repelled = new boolean[verdicts.length];
        end = new double[from.length];
        point = new double[from.length];
        slope = new double[from.length];
        rate = new double[from.length];
    }

    /** The equations may have changed. */
    void forget() {
        Arrays.fill(approaches, null);
    }

    /** Tells whether a trial may stand, and puts slight overshoots right in a copy of its end if that is allowed. */
    boolean admit(Scheme scheme, Trial reviewed, boolean mend) {
        trial = reviewed;
        mended = false;
        anyRepelled = false;
        // An overshoot well within what an iteration may leave is put right, and a larger one fails the step.
        slight = limits.isShortest(trial) ? 1 : Allowance.LEFT_OVER / 4 * trial.allowance.allowed();
        int open = 0;
        for (int i = 0; i < verdicts.length; i++) {
            verdicts[i] = start.mayMove(i, from[i], trial.state[i]) ? null : Verdict.OPEN;
            open += verdicts[i] == null ? 0 : 1;
            repelled[i] = false;
        }
        // In a crowd most go unasked anyway, and a step that DP853 could take risks no more than its own.
        boolean oneStandsForAll = open > MAX_CALLS && trial.length <= trial.allowance.stableStep();
        boolean real = false;
        for (int calls = 0, worst = worst(); worst >= 0; worst = worst()) {
            if (calls++ < MAX_CALLS && !(real && oneStandsForAll)) {
                real = askOnPath(scheme, worst);
            } else {
                decideRest(worst, real);
            }
            if (verdicts[worst] == Verdict.DENIED && (!mend || overshoot(worst, trial.state) > slight)) {
                // A false crossing may have pushed the others across, so nothing is learned.
                return false;
            }
        }
        conclude();
        return true;
    }

    /** The value for one that fades at zero. If it was growing, it is a seed, which a remnant would set back. */
    private double faded(int i) {
        double growth = -outwards(i, start.rate()) * trial.length / Math.abs(from[i]);
        return growth > 0 && from[i] != 0 && approaches[i] == Approach.FADES
                ? Math.copySign(Math.min(Math.abs(from[i]) * Math.exp(growth), Math.abs(trial.state[i])), from[i])
                : Position.shortOfZero(from[i], trial.state[i]);
    }

    /** The end of the latest trial with its overshoots put right, or null if it has none. */
    double[] mendedEnd() {
        return mended ? end : null;
    }

    boolean hasRepelled() {
        return anyRepelled;
    }

    private void conclude() {
        Vectors.copy(trial.state, end);
        for (int i = 0; i < verdicts.length; i++) {
            if (verdicts[i] == Verdict.REAL) {
                start.allowCrossing(i);
                repelled[i] = false;
            } else if (verdicts[i] == Verdict.DENIED) {
                end[i] = repelled[i] ? -trial.state[i] * Vectors.powerOfTwo(-OCTAVES)
                        : approaches[i] == Approach.ARRIVES ? 0 : faded(i);
                mended = true;
                anyRepelled |= repelled[i];
            }
        }
        for (int octaves = OCTAVES / 2; anyRepelled && octaves > 0; octaves /= 2) {
            climbToRest(Vectors.powerOfTwo(octaves));
        }
    }

    /**
     * A repelled component has a rest just short of zero, at a scale that the path has passed over. Only there does a
     * Jacobian hold. This is one round of a bisection for its exponent, for all such components at once.
     */
    private void climbToRest(double factor) {
        Vectors.copy(end, point);
        for (int i = 0; i < repelled.length; i++) {
            point[i] *= repelled[i] ? factor : 1;
        }
        boolean answered = field.trial(Purpose.CHECK, trial.end, point, rate);
        for (int i = 0; answered && i < repelled.length; i++) {
            end[i] = repelled[i] && outwards(i, rate) < 0 ? point[i] : end[i];
        }
    }

    /** The open crossing that overshoots by the most tolerances, or -1. */
    private int worst() {
        int worst = -1;
        for (int i = 0; i < verdicts.length; i++) {
            if (verdicts[i] == Verdict.OPEN
                    && (worst < 0 || overshoot(i, trial.state) > overshoot(worst, trial.state))) {
                worst = i;
            }
        }
        return worst;
    }

    private double overshoot(int i, double[] state) {
        return Math.abs(state[i]) * trial.norm.weights[i];
    }

    private void decideRest(int worst, boolean real) {
        for (int i = 0; i < verdicts.length; i++) {
            if (verdicts[i] == Verdict.OPEN && (real || i == worst || overshoot(i, trial.state) <= slight)) {
                verdicts[i] = real ? Verdict.REAL : Verdict.DENIED;
            }
        }
    }

    /**
     * Calls the equations where a component crosses, and tells whether that has shown any crossing to be real. The call
     * also serves the others that are across by less than their tolerance, whose sign must prove nothing.
     */
    private boolean askOnPath(Scheme scheme, int asked) {
        goToCrossing(scheme, asked);
        for (int i = 0; i < verdicts.length; i++) {
            if (i == asked || verdicts[i] != Verdict.REAL && !start.mayMove(i, from[i], point[i])
                    && overshoot(i, point) <= 1) {
                point[i] = 0;
            }
        }
        // Where zero is outside the domain, the step has found a way around it.
        boolean answered = field.trial(Purpose.CHECK, time, point, rate);
        boolean any = false;
        for (int i = 0; i < verdicts.length; i++) {
            if (point[i] == 0 && verdicts[i] == Verdict.OPEN && (!answered || outwards(i, rate) > 0)) {
                verdicts[i] = Verdict.REAL;
                any = true;
            }
        }
        // One that has proved real may have pushed the others, which are asked again.
        return any || deny(asked);
    }

    /** Moves the point along the path to just past a component's zero, by Newton's method within a bracket. */
    private void goToCrossing(Scheme scheme, int i) {
        double aim = Position.REMNANT * trial.state[i];
        double before = trial.start;
        double after = trial.end;
        double next = before + (after - before) * ((aim - from[i]) / (trial.state[i] - from[i]));
        for (int k = 1; k <= MAX_TRIES; k++) {
            boolean inside = (next - before) * (after - next) > 0;
            time = k == MAX_TRIES ? after : inside ? next : before + (after - before) / 2;
            scheme.evaluate(time, point, slope);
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
    private boolean deny(int asked) {
        boolean unknown = false;
        for (int i = 0; i < verdicts.length; i++) {
            if (i == asked || point[i] == 0 && verdicts[i] == Verdict.OPEN && overshoot(i, trial.state) <= slight
                    && (rate[i] == 0 || outwards(i, slope) > 0)) {
                verdicts[i] = Verdict.DENIED;
                repelled[i] = outwards(i, rate) < 0;
                unknown |= rate[i] == 0 && approaches[i] == null;
                point[i] = from[i] < 0 ? -Double.MIN_NORMAL : Double.MIN_NORMAL;
            }
        }
        return unknown && classify();
    }

    /**
     * Finds out how the denied components behave just short of zero, and tells whether that frees any. A tank that
     * drains arrives at zero, and an event function may be waiting for it to pass, as it does with DP853.
     */
    private boolean classify() {
        boolean answered = field.trial(Purpose.CHECK, time, point, rate);
        boolean any = false;
        for (int i = 0; i < verdicts.length; i++) {
            if (verdicts[i] == Verdict.DENIED && Math.abs(point[i]) == Double.MIN_NORMAL) {
                // The equations answer at zero itself, so here their speed has overflowed.
                boolean arrives = !answered || outwards(i, rate) > FINITE_SPEED;
                if (arrives && limits.settings.events) {
                    verdicts[i] = Verdict.REAL;
                    any = true;
                } else {
                    approaches[i] = arrives ? Approach.ARRIVES : Approach.FADES;
                }
            }
        }
        return any;
    }

    private double outwards(int i, double[] derivative) {
        return start.direction * (from[i] < 0 ? derivative[i] : -derivative[i]);
    }
}
