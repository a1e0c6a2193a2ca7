package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.Checks;
import org.koopman.ask.internal.control.RunState;

/** A view of the times and the derivatives at the nodes of an attempt, after its start. */
final class NodeCalls {
    private double[] times;
    private double[][] rates;
    private int from;
    private int to;

    /** Shows the rows in [first, end) of two tables. */
    NodeCalls of(double[] allTimes, double[][] allRates, int first, int end) {
        times = allTimes;
        rates = allRates;
        from = first;
        to = end;
        return this;
    }

    /** Whether a path passes the checks between these nodes. */
    boolean pass(Checks checks, Checks.Path path) {
        return checks.pass(path, times, from, to);
    }

    /** The derivative of each clock, which is a component that has the same at all nodes, and 0 for the others. */
    double[] clockRates() {
        double[] constant = rates[from].clone();
        for (int row = from + 1; row < to; row++) {
            for (int i = 0; i < constant.length; i++) {
                constant[i] = rates[row][i] == constant[i] ? constant[i] : 0;
            }
        }
        return constant;
    }

    /** The time of the node whose derivative lies farthest from that at the start. */
    double oddest(RunState run) {
        int oddest = from;
        double farthest = 0;
        for (int row = from; row < to; row++) {
            double distance = run.budget().distance(rates[row], run.rate());
            oddest = distance > farthest ? row : oddest;
            farthest = Math.max(farthest, distance);
        }
        return times[oddest];
    }
}
