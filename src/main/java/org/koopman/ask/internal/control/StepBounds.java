package org.koopman.ask.internal.control;

import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.linear.Vectors;

/** Everything but accuracy that bounds a step: the user's limits, growth, the clock, and times that must be met. */
public final class StepBounds {
    /** Times this many units in the last place apart cannot be told apart by the nodes of a step. */
    private static final int RESOLUTION = 4;
    /** Up to this many last steps are made equal. */
    private static final int FEW_PARTS = 4;
    /** They may grow by this share of one step, if that saves another. */
    private static final double STRETCH = 0.12;

    private final RunState run;
    /** The longest next step that the limit on growth allows. */
    private double longest;
    /** A time that some step must end at: the final one, or one at which the equations did something unforeseen. */
    private double waypoint;
    /** The equations switch between these two times, which are as good as one. */
    private double beforeSwitch = Double.NaN;
    private double afterSwitch;
    /** The derivatives of the clocks among the components, which pass the switch along with the time. */
    private double[] clockRates;
    private double attempted;

    /** The bounds of a run. */
    public StepBounds(RunState run) {
        this.run = run;
    }

    /** The shortest step that the arithmetic allows at a time. */
    public static double resolution(double when) {
        return RESOLUTION * Math.ulp(when);
    }

    /** The shortest step that the user and the arithmetic allow. */
    public double shortest() {
        double resolution = resolution(run.time());
        return run.settings().minStep() > resolution ? run.settings().minStep() : resolution;
    }

    /** A length brought within the limits on growth and on the step. */
    public double bounded(double length) {
        return Math.min(Math.max(Math.min(length, longest), shortest()),
                Math.max(run.settings().maxStep(), Math.ulp(run.time())));
    }

    /** Whether no shorter step than this one is allowed. */
    public boolean isShortest(Step step) {
        return step.length() <= shortest() + Math.ulp(step.end());
    }

    /** Near the final time, a length shortened so that equal steps end there. The next call can then go on alike. */
    public double evenly(double length) {
        double parts = run.remaining() / length;
        if (parts <= 1 || parts > FEW_PARTS || length >= run.settings().maxStep()) {
            return length;
        }
        double even = run.remaining() / Math.ceil(parts - STRETCH);
        return bounded(even) == even ? even : bounded(run.remaining() / Math.ceil(parts));
    }

    /** The time after a step of the given length, cut short at the waypoint and never leaving a sliver before it. */
    public double landing(double length) {
        double distance = run.direction() * (waypoint - run.time());
        if (hasWaypoint() && distance < shortest()) {
            clearWaypoint();
            return landing(Math.min(length, shortest()));
        }
        double time = length >= distance - resolution(waypoint) ? waypoint : run.time() + run.direction() * length;
        if (Double.isInfinite(time)) {
            throw Message.ENDLESS.failure(run.time());
        }
        attempted = time - run.time();
        return time;
    }

    /** The signed length of the latest landing, or 0 if there has been none from the current time. */
    public double attempted() {
        return attempted;
    }

    /** The longest next step that the limit on growth allows. */
    public double longest() {
        return longest;
    }

    /** Sets that length. */
    public void setLongest(double length) {
        longest = length;
    }

    /** Takes note of the time that the run has moved to. */
    public void advance() {
        attempted = 0;
        if (!(run.direction() * (waypoint - run.time()) > 0)) {
            clearWaypoint();
        }
    }

    /** Whether a step must end at some time before the final one. */
    public boolean hasWaypoint() {
        return waypoint != run.end();
    }

    /** Makes a step end at a time. */
    public void setWaypoint(double time) {
        waypoint = time;
    }

    /** Leaves only the final time to be met. */
    public void clearWaypoint() {
        waypoint = run.end();
    }

    /** Makes a step end before a switch of the equations, and the next one start after it. */
    public void expectSwitch(double before, double after, double[] clocks) {
        clockRates = clocks;
        boolean here = before == rateTime();
        beforeSwitch = here ? run.time() : before;
        afterSwitch = after;
        waypoint = here ? waypoint : before;
    }

    /** The time for the derivative at the start of a step: just after a switch, if the run stands at one. */
    public double rateTime() {
        return run.time() == beforeSwitch ? afterSwitch : run.time();
    }

    /** The state for that derivative. Not to be written. */
    public double[] rateState() {
        if (run.time() != beforeSwitch) {
            return run.state();
        }
        double[] state = new double[run.dimension()];
        Vectors.step(run.state(), afterSwitch - beforeSwitch, clockRates, state);
        return state;
    }
}
