package org.koopman.ask.internal.step;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.peer.Peer;

/** What bounds the next step: the peer, the user's settings, growth, and times to meet. Schemes only read it. */
public final class Limits {
    /** Up to this many last steps are made equal. */
    private static final int FEW_PARTS = 4;
    /** They may grow by this share of one step, if that saves another. */
    private static final double STRETCH = 0.12;

    public final Settings settings;
    public final Peer peer;

    private final Position start;
    private final double origin;
    /** The final time, which may be infinite, and the time that earlier calls have covered. */
    private double end;
    private double past;
    /** A time that some step must end at: the final one, or one at which the equations did something unforeseen. */
    private double waypoint;
    private double shortest;
    /** The longest step that the limit on growth allows. */
    private double longest;

    /** The limits of a run that has yet to move. */
    public Limits(Settings settings, Position start) {
        this.settings = settings;
        this.start = start;
        origin = start.time();
        peer = new Peer(settings, start.direction);
    }

    /** Begins a call that ends at a time. */
    public void beginCall(double finalTime) {
        past = Math.abs(start.time() - origin);
        end = finalTime;
        waypoint = end;
        peer.beginCall(start.time(), remaining());
    }

    /** Readies the limits for an attempt from where the run now stands. */
    public void beginAttempt() {
        shortest = settings.shortestStep(start.time());
        if (hasWaypoint()) {
            double distance = start.direction * (waypoint - start.time());
            // No step can end at a waypoint this close, so the shortest one passes over it.
            longest = distance > 0 && distance < shortest ? shortest : longest;
            waypoint = distance < shortest ? end : waypoint;
        }
    }

    public double end() {
        return end;
    }

    /** The time that is left. */
    public double remaining() {
        return Math.abs(end - start.time());
    }

    /** The time that the run is expected to go on for. One that has carried on may well do so for as long again. */
    public double horizon() {
        return remaining() + past;
    }

    /** The shortest step that the user and the arithmetic allow. */
    public double shortest() {
        return shortest;
    }

    /** Whether no shorter step than this one is allowed. */
    public boolean isShortest(Trial trial) {
        return trial.length <= 2 * shortest + Math.ulp(1.0) * Math.abs(trial.end)
                && trial.length <= shortest + Math.ulp(trial.end);
    }

    /** The longest step that the limit on growth allows. */
    public double longest() {
        return longest;
    }

    public void setLongest(double length) {
        longest = length;
    }

    /** Whether a step must end at some time before the final one. */
    public boolean hasWaypoint() {
        return waypoint != end;
    }

    /** Whether a time is the next that a step must end at, which may be the final one. */
    public boolean isWaypoint(double time) {
        return time == waypoint;
    }

    /** Makes a step end at a time. The final time stands for none. */
    public void setWaypoint(double time) {
        waypoint = time;
    }

    /** A length brought within the limits on growth and on the step. */
    public double bounded(double length) {
        double bounded = max(min(length, longest), shortest);
        return bounded <= settings.maxStep() ? bounded : max(settings.maxStep(), Math.ulp(start.time()));
    }

    /** Near the final time, a length shortened so that equal steps end there. The next call can then go on alike. */
    public double evenly(double length) {
        double remaining = remaining();
        if (remaining > FEW_PARTS * length || remaining <= length || length >= settings.maxStep()) {
            return length;
        }
        double even = remaining / Math.ceil(remaining / length - STRETCH);
        return bounded(even) == even ? even : bounded(remaining / Math.ceil(remaining / length));
    }

    /** The time after a step of the given length, cut short at the waypoint and never leaving a sliver before it. */
    public double landing(double length) {
        double distance = start.direction * (waypoint - start.time());
        double time = length >= distance - Settings.resolution(waypoint) ? waypoint
                : start.time() + start.direction * length;
        if (Double.isInfinite(time)) {
            throw Message.ENDLESS.failure(start.time());
        }
        return time;
    }
}
