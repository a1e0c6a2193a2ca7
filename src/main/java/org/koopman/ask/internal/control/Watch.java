package org.koopman.ask.internal.control;

import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * Answers "how long may the equations and the event functions go unseen?" during one call of an integrator. Boxes,
 * tubes and stiff tubes all ask it, and fill what their nodes leave open with {@link Checks}.
 *
 * <p>The answer is DP853's own gap, {@link Pace#GAP} of its step. That step is cautious early in every call. Where
 * only stiffness would keep it short, a share of the call takes its place. Once inputs have been seen to switch, the
 * gap is at most half the shortest time between their switches.
 */
public final class Watch {
    /** In a stiff system the gap is this share of the call, ... */
    private static final double STIFF_SHARE = 0.01;
    /** ... or this share of the time since its start if that is less. Rounded gaps then meet 5 and 50 too. */
    private static final double EARLY_SHARE = 0.4;
    /** No gap need be shorter than this share of the call. A check lies this share of a gap after a round time. */
    private static final double FINEST = 1.0 / 65_536;
    /** After the latest switch, the gap may widen to this share of the time that has passed without another. */
    private static final double QUIET_SHARE = 0.1;
    /** DP853's first stage lies at this share of its step, so its first gap is that short. */
    private static final double FIRST_STAGE = 0.0526;
    /** While its steps grow tenfold, none of its gaps is longer than this share of the time since the start. */
    private static final double GROWN = 0.6;
    /** Where its cautious first step does not cover a short call, its longest covers about this share. */
    private static final double LONGEST_IN_CALL = 0.7;

    private final RunState run;
    private final Switches switches;
    private final double start;
    private final double length;
    /** The times at which rejected steps have seen something, with the sign that makes them ascend along the run. */
    private final NavigableSet<Double> revisits = new TreeSet<>();
    /** DP853's first step in this call. */
    private double firstStep;
    /** Its gap where fast modes hold it, in the step that is being checked. */
    private double stableGap;
    /** The latest rounded gap, and the next longer round number. */
    private double round;
    private double nextRound;

    /** What is known of the times at which inputs switch. It can only narrow a gap, so it may outlive a call. */
    public static final class Switches {
        private double latest = Double.NaN;
        private double shortest = Double.POSITIVE_INFINITY;
    }

    /** Watches a call from the run's time to its end. */
    public Watch(RunState run, Switches switches) {
        this.run = run;
        this.switches = switches;
        start = run.time();
        length = run.remaining();
    }

    /** The length of the call, which may be infinite. */
    public double callLength() {
        return length;
    }

    /** About DP853's longest step in this call, if accuracy did not shorten it. */
    public double longestStep() {
        return Math.max(LONGEST_IN_CALL * length, Math.min(firstStep, length));
    }

    /** Takes in the step with which DP853 would begin the call. */
    public void setFirstStep(double step) {
        firstStep = step;
    }

    /** Takes in a switch of the equations that lies between two times. */
    public void observeSwitch(double before, double after) {
        double between = run.direction() * (before - switches.latest);
        switches.shortest = between > 0 && between < switches.shortest ? between : switches.shortest;
        switches.latest = after;
    }

    /**
     * DP853's step if stiffness did not shorten it. It grows its steps tenfold, and its stages then lie about as close
     * as in a step of twice the time since the start.
     */
    private double smoothStep(double time) {
        return Math.min(run.safePace(), Math.max(firstStep, 2 * Math.abs(time - start)));
    }

    /** The gap that takes the place of DP853's in a stiff system. A call with no end counts as ending now. */
    private double share(double time) {
        double lag = Math.abs(time - start);
        return length == Double.POSITIVE_INFINITY ? STIFF_SHARE * lag
                : Math.min(STIFF_SHARE * length, Math.max(EARLY_SHARE * lag, FINEST * length));
    }

    /** The gap after a time, where stiffness does not widen it. With a promise of autonomy it is the pace's alone. */
    private double gap(double time) {
        if (run.settings().autonomous()) {
            return Pace.GAP * Math.min(run.safePace(), run.room());
        }
        // After its first step, DP853 has only the rest of the call.
        double room = Math.min(run.room(), Math.max(firstStep, length - firstStep));
        double gap = Math.min(Pace.GAP * Math.min(run.safePace(), room), earlyGap(time));
        if (switches.shortest / 2 < gap) {
            double quiet = Math.min(QUIET_SHARE * Math.abs(time - switches.latest), stableGap);
            gap = Math.min(gap, Math.max(Math.max(switches.shortest / 2, quiet), FINEST / STIFF_SHARE * share(time)));
        }
        return gap;
    }

    /** DP853 starts every call cautiously, and its gaps then grow about as the time since the start does. */
    private double earlyGap(double time) {
        double first = Math.min(Math.min(firstStep, run.room()),
                Math.min(run.safePace(), run.budget().stableStep() / 4));
        double lag = Math.abs(time - start);
        return Math.max(Math.max(FIRST_STAGE * first, GROWN * lag), Math.min(lag, Pace.GAP * first));
    }

    /**
     * DP853's step where fast modes hold it. Even while it is stable, half the order of its error goes to them. Its
     * step is then about the geometric mean of its pace in the solution and its pace in those modes.
     */
    private double heldStep() {
        double stable = run.budget().stableStep();
        return Math.min(stable, Math.sqrt(run.safePace() * Pace.share(run) * stable / Pace.STABLE));
    }

    /** Asks for a check at a time where a rejected step has seen something, which its successors could miss. */
    public void revisit(double time) {
        revisits.headSet(run.direction() * run.time(), true).clear();
        revisits.add(run.direction() * time);
    }

    /** The first time to revisit after a time, or NaN. */
    private double revisitAfter(double time) {
        Double next = revisits.isEmpty() ? null : revisits.higher(run.direction() * time);
        return next == null ? Double.NaN : run.direction() * next;
    }

    /** Begins the checks of a step that starts at a time. Returns a gap that needs none anywhere in it. */
    double beginChecks(double time) {
        stableGap = Pace.GAP * heldStep();
        return Double.isNaN(revisitAfter(time)) ? Math.min(gap(time), stableGap) : 0;
    }

    /** The time of the next check after a call at one time, or the time of the next call if none is due before it. */
    double nextCheck(double from, double to) {
        double open = Math.abs(to - from);
        double gap = Math.max(gap(from), StepBounds.resolution(from));
        gap = open > gap && open < 2 * gap ? open / 2 : gap;
        if (stableGap < gap) {
            gap = Math.min(gap, Math.max(stableGap, untilRoundTime(from)));
        }
        double revisit = revisitAfter(from);
        if (Math.abs(revisit - from) < Math.min(gap, open)) {
            return revisit;
        }
        return gap < open ? from + run.direction() * gap : to;
    }

    /** People start inputs at round times, so checks lie just after the multiples of 1, 2 or 5 times a power of ten. */
    private double untilRoundTime(double time) {
        double share = Math.max(share(time), 2 * StepBounds.resolution(time) + Double.MIN_NORMAL);
        if (!(round <= share && share < nextRound)) {
            double power = Math.pow(10, Math.floor(Math.log10(share)));
            round = power * (share >= 5 * power ? 5 : share >= 2 * power ? 2 : 1);
            nextRound = round * (round == 2 * power ? 2.5 : 2);
        }
        double ahead = run.direction() * time;
        double until = (Math.floor(ahead / round) + 1 + FINEST) * round - ahead;
        return Math.max(until, StepBounds.resolution(time));
    }

    /** How long the event functions may go unseen after a time: for DP853's step, or for the gap if that is longer. */
    public double slice(double time) {
        double smooth = smoothStep(time);
        double slice = Math.min(smooth, Math.max(Pace.GAP * Math.min(smooth, run.budget().stableStep()), share(time)));
        return Math.max(slice, Math.max(run.settings().minStep(), StepBounds.resolution(time)));
    }
}
