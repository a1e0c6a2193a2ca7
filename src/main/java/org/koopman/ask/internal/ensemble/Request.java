package org.koopman.ask.internal.ensemble;

import java.util.Arrays;
import java.util.TreeSet;
import java.util.concurrent.Executor;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.options.Tolerance;

/** What the user has asked of a flow map. */
public final class Request {
    /** The most outputs of a program, or equations times requested times. */
    static final int MAX_OUTPUTS = 1 << 16;

    private static final int DEFAULT_BUDGET = 50_000;

    /** The corners of the region of inputs. */
    final double[] lower;
    final double[] upper;
    /** The initial time. */
    final double start;
    /** The error allowed in a mapped component is absolute + relative times its size. */
    final double absolute;
    final double relative;
    /** The times to map to: distinct, and in the order in which they are reached. A program has none. */
    double[] times;
    Executor executor;
    boolean autonomous;
    int budget = DEFAULT_BUDGET;
    Progress progress = (share, trajectories) -> { };

    /** Receives reports on a build. */
    @FunctionalInterface
    public interface Progress {
        /** Called after each trajectory and each resolved piece. */
        void report(double share, int trajectories);
    }

    /** A request for the final time that is given, or for none. It copies the corners. */
    public Request(double[] lower, double[] upper, double absolute, double relative, double start, double... end) {
        this.lower = lower.clone();
        this.upper = upper.clone();
        this.start = start;
        this.absolute = absolute;
        this.relative = relative;
        times = end;
    }

    /** The times to map to. Not a copy. */
    public double[] times() {
        return times;
    }

    /** Adds times within the span, in any order, and refuses too many before it has collected them. */
    public void addTimes(double[] intermediate) {
        double end = times[times.length - 1];
        double sign = end < start ? -1 : 1;
        // Adding zero makes one time of 0.0 and -0.0.
        TreeSet<Double> distinct = new TreeSet<>();
        Arrays.stream(times).forEach(time -> distinct.add(sign * time + 0.0));
        for (double time : intermediate) {
            Require.that(sign * (time - start) >= 0 && sign * (end - time) >= 0, "an intermediate time",
                    "between the initial and the final time", time);
            distinct.add(sign * time + 0.0);
            Require.atMost("the number of equations times the number of times", (double) lower.length * distinct.size(),
                    MAX_OUTPUTS);
        }
        times = distinct.stream().mapToDouble(time -> sign * time + 0.0).toArray();
    }

    /** Sets whether the equations are promised to depend on the state alone. */
    public void setAutonomous(boolean promised) {
        autonomous = promised;
    }

    /** Sets the most trajectories to follow. */
    public void setBudget(int trajectories) {
        budget = trajectories;
    }

    /** Sets the threads that share the runs, or null for none. */
    public void setExecutor(Executor threads) {
        executor = threads;
    }

    /** Sets who is told of the share of the region that is resolved, and of the trajectories followed. */
    public void setProgress(Progress listener) {
        progress = listener;
    }

    /** The error allowed in an output of some size, which is never less than its round-off. */
    double scale(double size) {
        return Math.max(absolute + relative * size, Tolerance.ROUND_OFF * size + Tolerance.LEAST_SCALE);
    }

    /** The tolerances, multiplied by a factor. */
    Tolerance tolerance(double factor) {
        return Tolerance.uniform(lower.length, factor * absolute, factor * relative, start);
    }
}
