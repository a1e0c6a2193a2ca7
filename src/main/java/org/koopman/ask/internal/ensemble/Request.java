package org.koopman.ask.internal.ensemble;

import java.util.Arrays;
import java.util.TreeSet;
import java.util.concurrent.Executor;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.commons.Require;

/** What the user has asked of a flow map. */
public final class Request {
    /** The most outputs of a program, or equations times requested times. */
    static final int MAX_OUTPUTS = 1 << 16;

    private static final int DEFAULT_BUDGET = 50_000;

    final Inputs inputs;
    /** The initial time. */
    final double start;
    /** The tolerances: one of each kind for all outputs, or if {@link #forEach} is set, one for each output. */
    double[] absolute;
    double[] relative;
    boolean forEach;
    /** Whether a relative tolerance is a share of the output's standard deviation. */
    boolean ofDeviation;
    /** The times to map to: distinct, and in the order in which they are reached. A program has none. */
    double[] times;
    Executor executor;
    boolean autonomous;
    boolean bestEffort;
    int budget = DEFAULT_BUDGET;
    Progress progress = (share, trajectories) -> { };

    /** Receives reports on a build. */
    @FunctionalInterface
    public interface Progress {
        /** Called after each trajectory and each resolved piece. */
        void report(double share, int trajectories);
    }

    /** A request for the final time that is given, or for none. */
    public Request(Inputs inputs, double absolute, double relative, double start, double... end) {
        this.inputs = inputs;
        this.start = start;
        this.absolute = new double[] {absolute};
        this.relative = new double[] {relative};
        times = end;
    }

    /** Checks the tolerances of a program's map. */
    public void requireTolerances() {
        Tolerances.require(absolute[0], relative[0], "");
    }

    /** Checks and copies the tolerances of each output. The number of a program's outputs is not yet known. */
    public void setTolerances(double[] absolutes, double[] relatives) {
        int count = Require.present("the absolute tolerances", absolutes).length;
        Require.length(Require.present("the relative tolerances", relatives).length, count);
        Require.that(count > 0, "the number of tolerances", "positive", count);
        if (times.length > 0) {
            Require.length(count, inputs.dimension);
        }
        for (int i = 0; i < count; i++) {
            Tolerances.require(absolutes[i], relatives[i], " of output " + i);
        }
        absolute = absolutes.clone();
        relative = relatives.clone();
        forEach = true;
    }

    /** Sets whether relative tolerances are shares of the outputs' standard deviations. */
    public void setOfDeviation(boolean share) {
        ofDeviation = share;
    }

    /** Refuses a method of a program's map that needs times. */
    static void requireTimes(double[] times, String method) {
        if (times.length == 0) {
            throw Exceptions.of(Message.NO_TIMES.failure(method));
        }
    }

    /** Adds times within the span, in any order, and refuses too many before it has collected them. */
    public void addTimes(double[] intermediate) {
        requireTimes(times, "times");
        double end = times[times.length - 1];
        double sign = end < start ? -1 : 1;
        // Adding zero makes one time of 0.0 and -0.0.
        TreeSet<Double> distinct = new TreeSet<>();
        Arrays.stream(times).forEach(time -> distinct.add(sign * time + 0.0));
        for (double time : Require.present("the times", intermediate)) {
            Require.that(sign * (time - start) >= 0 && sign * (end - time) >= 0, "an intermediate time",
                    "between the initial and the final time", time);
            distinct.add(sign * time + 0.0);
            Require.atMost("the number of equations times the number of times",
                    (double) inputs.dimension * distinct.size(), MAX_OUTPUTS);
        }
        times = distinct.stream().mapToDouble(time -> sign * time + 0.0).toArray();
    }

    /** Sets whether the equations are promised to depend on the state alone. */
    public void setAutonomous(boolean promised) {
        requireTimes(times, "autonomous");
        autonomous = promised;
    }

    /** Sets whether tolerances that are out of reach give the best map so far. */
    public void setBestEffort(boolean best) {
        bestEffort = best;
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
}
