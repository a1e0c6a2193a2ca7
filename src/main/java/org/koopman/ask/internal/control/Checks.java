package org.koopman.ask.internal.control;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Fills the gaps that a step leaves between its calls of the equations, as the {@link Watch} demands. A check compares
 * the equations with the slope of the path, on the path. It costs one call and one evaluation of the path.
 */
public final class Checks {
    /** The most checks that go to the equations together. */
    public static final int BLOCK = 32;

    /** What a step says of the solution between its calls. */
    public interface Path {
        /** Writes the state and the slope for the check with a number in its block. Tells whether it needs its call. */
        boolean place(int number, double time, double[] state, double[] slope);

        /** The first check of a block that the path's own error does not explain, or their count if there is none. */
        int firstMismatch(double[][] states, double[][] rates, double[][] slopes, int count);

        /** Whether calls at nodes vouch for the path where it grazes the edge of the domain between them. */
        boolean hasNodes();
    }

    private final RunState run;
    private final double[] times;
    private final double[][] states;
    private final double[][] rates;
    private final double[][] slopes;
    private int count;
    private double failedAt;

    /** Scratch space for the checks of a run. */
    public Checks(RunState run) {
        this.run = run;
        times = new double[Math.min(BLOCK, run.field().width())];
        states = new double[times.length][];
        rates = new double[times.length][];
        slopes = new double[times.length][];
    }

    /** The time of the check that has failed. */
    public double failedAt() {
        return failedAt;
    }

    /**
     * Tells whether the current step passes all checks. A path without nodes is checked at its end too.
     *
     * @param nodes holds in [from, to) the times of the step's nodes after its start. The last is its end.
     */
    public boolean pass(Path path, double[] nodes, int from, int to) {
        Watch watch = run.watch();
        double time = run.time();
        double safe = watch.beginChecks(time);
        count = 0;
        for (int k = from; k < to; k++) {
            while (Math.abs(nodes[k] - time) > safe && (time = watch.nextCheck(time, nodes[k])) != nodes[k]) {
                if (!add(path, time)) {
                    return false;
                }
            }
            time = nodes[k];
        }
        return (path.hasNodes() || add(path, time)) && (count == 0 || passBlock(path));
    }

    private boolean add(Path path, double time) {
        if (states[count] == null) {
            states[count] = new double[run.dimension()];
            rates[count] = new double[run.dimension()];
            slopes[count] = new double[run.dimension()];
        }
        times[count] = time;
        count += path.place(count, time, states[count], slopes[count]) ? 1 : 0;
        return count < times.length || passBlock(path);
    }

    private boolean passBlock(Path path) {
        Field field = run.field();
        boolean called = field.isBatched() && field.trials(Purpose.CHECK, times, states, rates, 0, count);
        int inside = called ? count : 0;
        for (; inside < count; inside++) {
            if (!field.trial(Purpose.CHECK, times[inside], states[inside], rates[inside])) {
                if (!path.hasNodes()) {
                    break;
                }
                Vectors.copy(slopes[inside], rates[inside]);
            }
        }
        int first = path.firstMismatch(states, rates, slopes, inside);
        boolean passed = first == count;
        failedAt = passed ? Double.NaN : times[first];
        count = 0;
        return passed;
    }
}
