package org.koopman.ask.internal.guard;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.peer.Watch;
import org.koopman.ask.internal.step.Scheme;
import org.koopman.ask.internal.step.Trial;

/**
 * Fills the gaps that a step leaves between its calls of the equations, as the {@link Watch} demands. A check calls the
 * equations on the path, and the scheme judges the answer. Checks go in blocks, which threads and batches can share.
 */
final class Checks {
    private final Field field;
    private final Watch watch;
    private final double[] times;
    private final double[][] states;
    private final double[][] rates;
    private final double[][] slopes;
    /** A gap that needs no check, the time up to which the trial has been checked, and the next node after that. */
    private double safe;
    private double seen;
    private int node;
    private int count;
    private double failedAt;

    Checks(Field field, Watch watch) {
        this.field = field;
        this.watch = watch;
        times = new double[Math.min(Field.BLOCK, field.width())];
        states = new double[times.length][];
        rates = new double[times.length][];
        slopes = new double[times.length][];
    }

    /** The time of the check that has failed. */
    double failedAt() {
        return failedAt;
    }

    /** Begins the checks of a trial, given a gap that needs none. */
    void begin(Trial trial, double safeGap) {
        safe = safeGap;
        seen = trial.start;
        node = 0;
    }

    /**
     * Makes the checks that are due up to a time, and the first after it. Tells whether the trial passes them. One with
     * no nodes gets a check at its end.
     */
    boolean passUntil(Scheme scheme, Trial trial, double time) {
        int nodes = scheme.nodes();
        double direction = trial.end > trial.start ? 1 : -1;
        count = 0;
        while (direction * seen < direction * time) {
            double next = nodes == 0 ? trial.end : scheme.nodeTime(node);
            seen = Math.abs(next - seen) > safe ? watch.nextCheck(seen, next) : next;
            if (seen == next && nodes > 0) {
                node++;
            } else if (!add(scheme, trial, seen)) {
                return false;
            }
        }
        return passBlock(scheme, trial);
    }

    /** The same for one check. */
    boolean passAt(Scheme scheme, Trial trial, double time) {
        count = 0;
        return add(scheme, trial, time) && passBlock(scheme, trial);
    }

    private boolean add(Scheme scheme, Trial trial, double time) {
        if (states[count] == null) {
            states[count] = new double[trial.state.length];
            rates[count] = new double[trial.state.length];
            slopes[count] = new double[trial.state.length];
        }
        times[count] = time;
        count += scheme.placeCheck(count, time, states[count], slopes[count]) ? 1 : 0;
        return count < times.length || passBlock(scheme, trial);
    }

    private boolean passBlock(Scheme scheme, Trial trial) {
        if (count == 0) {
            return true;
        }
        int inside = field.isBatched() && field.trials(Purpose.CHECK, times, states, rates, 0, count) ? count : 0;
        while (inside < count && (field.trial(Purpose.CHECK, times[inside], states[inside], rates[inside])
                || scheme.nodes() > 0 && onlyGrazes(scheme, trial, inside))) {
            inside++;
        }
        int first = scheme.firstMismatch(trial, states, rates, slopes, inside);
        boolean passed = first == count;
        failedAt = passed ? Double.NaN : times[first];
        count = 0;
        return passed;
    }

    /**
     * A path that runs along the edge of the domain strays across it by its own error. So a check outside the domain is
     * excused if the equations answer at the same time and within the tolerances of it, towards the step's end.
     */
    private boolean onlyGrazes(Scheme scheme, Trial trial, int check) {
        double[] point = states[check];
        for (int i = 0; i < trial.norm.weights.length; i++) {
            double scale = trial.norm.scale(i);
            point[i] = Math.max(point[i] - scale, Math.min(point[i] + scale, trial.state[i]));
        }
        boolean answered = field.trial(Purpose.CHECK, times[check], point, rates[check]);
        scheme.evaluate(times[check], point, rates[check]);
        return answered;
    }
}
