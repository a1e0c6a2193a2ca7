package org.koopman.ask.internal.peer;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import java.util.NavigableSet;
import java.util.TreeSet;
import org.koopman.ask.internal.options.Settings;

/**
 * How long the equations and the event functions may go unseen. Where a step's own calls leave more, checks fill in.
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
    /** Where an event may stop a run, its final time can be a mere bound. No gap then passes this share of its age. */
    private static final double OPEN_SHARE = 0.04;
    /** No gap need be shorter than this share of the call. A check lies this share of a gap after a round time. */
    private static final double FINEST = 1.0 / 65_536;
    /** After the latest switch, the gap may widen to this share of the time that has passed without another. */
    private static final double QUIET_SHARE = 0.1;
    /** DP853's first stage lies at this share of its step, so its first gap is that short. */
    private static final double FIRST_STAGE = 0.0526;
    /** While its steps grow tenfold, none of its gaps is longer than this share of the time since the start. */
    private static final double GROWN = 0.6;
    /**
     * A slice ends at this multiple of the time in which an event function's secant reaches zero. Above 1 it passes a
     * simple root at once. Below 2 it cannot pass the vertex of a parabola, and so a graze.
     */
    private static final double PAST_ZERO = 1.5;
    /** On a round orbit the pace is up to a sixth above DP853's step, so slices for events are this share of it. */
    private static final double EVENT_SHARE = 0.85;
    /** A chart strays from the curve by the square of its slices, so this multiple of the pace about doubles that. */
    private static final double CHART_STEPS = 1.5;

    private final Peer peer;
    private final Settings settings;
    private final double direction;
    private double runStart = Double.NaN;
    private double callStart;
    /** The times at which rejected steps have seen something, times the direction, or null if there is none. */
    private NavigableSet<Double> revisits;
    /**
     * The latest switch of an input, and the shortest time between two. The start of the run counts as one, since an
     * input may begin there. They only narrow a gap, so they outlive a call.
     */
    private double latestSwitch;
    private double betweenSwitches = Double.POSITIVE_INFINITY;
    /** For the step that is being checked: the gap by the pace, the gap by the fast modes, and DP853's first step. */
    private double steadyGap;
    private double stableGap;
    private double firstStep;
    /** The gap if it is the same all over that step, as it mostly is. Otherwise 0. */
    private double evenGap;
    /** The latest rounded gap, and the next longer round number. */
    private double round;
    private double nextRound;

    Watch(Peer peer, Settings settings, double direction) {
        this.peer = peer;
        this.settings = settings;
        this.direction = direction;
    }

    void beginCall(double time) {
        callStart = time;
        if (Double.isNaN(runStart)) {
            runStart = time;
            latestSwitch = time;
        }
        revisits = null;
    }

    /** Takes in a switch of the equations that lies between two times. */
    public void observeSwitch(double before, double after) {
        double between = direction * (before - latestSwitch);
        betweenSwitches = between > 0 && between < betweenSwitches ? between : betweenSwitches;
        latestSwitch = after;
    }

    /** Asks for a check at a time where a rejected step has seen something, which its successors could miss. */
    public void revisit(double time) {
        revisits = revisits == null ? new TreeSet<>() : revisits;
        revisits.add(direction * time);
    }

    /** Begins the checks of a step between two times. Returns a gap that needs none anywhere in it. */
    public double beginChecks(double time, double end) {
        double pace = peer.safePace();
        double stable = peer.allowance.stableStep();
        double cap = peer.cap();
        stableGap = Pace.GAP * stableStep();
        firstStep = min(min(peer.firstStep(), cap), min(pace, stable / 4));
        if (!settings.autonomous) {
            // After its first step, DP853 has only the rest of the call.
            cap = min(cap, max(peer.firstStep(), peer.callLength() - peer.firstStep()));
        }
        if (revisits != null) {
            dropRevisitsUpTo(time);
        }
        steadyGap = Pace.GAP * min(pace, cap);
        double first = gap(time);
        double safe = revisits != null ? 0 : min(first, stableGap);
        boolean even = first == steadyGap && (stableGap >= steadyGap || stableGap >= stiffGap(end));
        evenGap = even && safe > Settings.resolution(max(Math.abs(time), Math.abs(end))) ? safe : 0;
        return safe;
    }

    private void dropRevisitsUpTo(double time) {
        while (!revisits.isEmpty() && revisits.first() <= direction * time) {
            revisits.pollFirst();
        }
        revisits = revisits.isEmpty() ? null : revisits;
    }

    /** The gap after a time, where stiffness does not widen it. With a promise of autonomy it is the pace's alone. */
    private double gap(double time) {
        double lag = Math.abs(time - callStart);
        if (settings.autonomous) {
            return steadyGap;
        }
        double gap = steadyGap;
        if (GROWN * lag < gap) {
            // DP853 starts every call cautiously, and its gaps then grow about as the time since the start does.
            gap = min(gap, max(max(FIRST_STAGE * firstStep, GROWN * lag), min(lag, Pace.GAP * firstStep)));
        }
        if (betweenSwitches / 2 < gap) {
            double quiet = min(QUIET_SHARE * Math.abs(time - latestSwitch), stableGap);
            gap = min(gap, max(max(betweenSwitches / 2, quiet), FINEST / STIFF_SHARE * stiffGap(time)));
        }
        return gap;
    }

    /** The gap that takes the place of DP853's in a stiff system. A call with no end counts as ending now. */
    private double stiffGap(double time) {
        double lag = Math.abs(time - callStart);
        double length = peer.callLength();
        double gap = length == Double.POSITIVE_INFINITY ? STIFF_SHARE * lag
                : min(STIFF_SHARE * length, max(EARLY_SHARE * lag, FINEST * length));
        return settings.events ? min(OPEN_SHARE * Math.abs(time - runStart), gap) : gap;
    }

    /** The time of the next check after a call at one time, or the time of the next call if none is due before it. */
    public double nextCheck(double from, double to) {
        double open = Math.abs(to - from);
        if (evenGap > 0) {
            return open <= evenGap ? to : from + direction * min(evenGap, open / 2);
        }
        double gap = max(gap(from), Settings.resolution(from));
        gap = open > gap && open < 2 * gap ? open / 2 : gap;
        if (stableGap < gap) {
            gap = min(gap, max(stableGap, untilRoundTime(from)));
        }
        Double revisit = revisits == null ? null : revisits.higher(direction * from);
        if (revisit != null && revisit - direction * from < min(gap, open)) {
            return direction * revisit;
        }
        return gap < open ? from + direction * gap : to;
    }

    /** People start inputs at round times, so checks lie just after the multiples of 1, 2 or 5 times a power of ten. */
    private double untilRoundTime(double time) {
        double gap = max(stiffGap(time), 2 * Settings.resolution(time) + Double.MIN_NORMAL);
        if (!(round <= gap && gap < nextRound)) {
            double power = Math.pow(10, Math.floor(Math.log10(gap)));
            round = power * (gap >= 5 * power ? 5 : gap >= 2 * power ? 2 : 1);
            nextRound = round * (round == 2 * power ? 2.5 : 2);
        }
        double ahead = direction * time;
        return max((Math.floor(ahead / round) + 1 + FINEST) * round - ahead, Settings.resolution(time));
    }

    /** How long a step handler may wait after a time. A chart needs only DP853's step, and not its caution. */
    public double chartSlice(double time) {
        return slice(time, CHART_STEPS, peer.safePace(), peer.allowance.stableStep());
    }

    /** How long a handler may wait after a time: for so many of DP853's steps, or in a stiff system for the gap. */
    private double slice(double time, double steps, double smooth, double stable) {
        return max(min(steps * smooth, max(steps * stable, stiffGap(time))), settings.shortestStep(time));
    }

    /**
     * The same for event functions, which wait for no more than one such step. One that nears zero may only graze
     * it, so it is read more often, down to the gap between DP853's stages.
     *
     * @param timeToZero when the nearest function would reach zero if it went on as a straight line
     */
    public double eventSlice(double time, double timeToZero) {
        double slice = slice(time, EVENT_SHARE, smoothStep(time), stableStep());
        double finest = max(Pace.GAP * min(slice, stableStep()), settings.shortestStep(time));
        return min(slice, max(PAST_ZERO * timeToZero, finest));
    }

    /** While DP853's steps grow tenfold, its stages lie as close as in a step of twice the time since the start. */
    private double smoothStep(double time) {
        return min(peer.safePace(), max(peer.firstStep(), 2 * Math.abs(time - callStart)));
    }

    /** Even where DP853 is stable, fast modes hold it to the geometric mean of its paces in them and in the rest. */
    private double stableStep() {
        double stable = peer.allowance.stableStep();
        return min(Math.sqrt(peer.safePace() * peer.share() * stable * (1 / Pace.STABLE)), stable);
    }
}
