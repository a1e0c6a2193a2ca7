package org.koopman.ask.internal.radau;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.square;

import java.util.Arrays;
import org.koopman.ask.internal.jacobian.JacobianTests;
import org.koopman.ask.internal.jacobian.Resolvent;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.RadauRule;
import org.koopman.ask.internal.step.Trial;

/**
 * Judges the defects of a stiff step's path, which are what its slope lacks of the equations' derivative. A small one
 * is the path's own. A larger one may be excused as an error in a fast mode, but only where J has passed a test.
 */
final class Defects {
    /**
     * A defect of up to this many tolerances over the step's length needs no excuse. A path at the limit of its error
     * has about as much at its start, and half as much inside.
     */
    private static final double OWN = 30;
    /** A test of J vouches for a component if its defect there is at least this share of its largest. */
    private static final double VOUCHED = 0.25;
    /** Weights of which no run sums to zero, so that an input cannot cancel itself. */
    private static final double[] UNEVEN = {1, -1.62, 1.24, -1.85, 1.47, -1.09, 1.71, -1.33};

    private final Resolvent resolvent;
    private final JacobianTests tests;
    private final double[] real;
    private final double[] imaginary;
    /** For each primary component, the size of a defect that needs no further test. */
    private final double[] vouched;
    /** The states, derivatives and defects at the inner nodes, once they are needed. */
    private double[][][] atNodes;

    Defects(Resolvent resolvent, JacobianTests tests, Trial trial) {
        this.resolvent = resolvent;
        this.tests = tests;
        real = new double[trial.state.length];
        imaginary = new double[real.length];
        vouched = new double[trial.norm.weights.length];
    }

    /** The defect, in tolerances per unit of time, above which J must be tested. */
    static double bound(Trial trial) {
        return OWN / trial.length;
    }

    /** Whether J holds at the inner nodes, as far as the latest correction has relied on it there. */
    boolean areExcusedAtNodes(Stages stages, Trial trial, double drift) {
        if (drift * trial.allowance.allowed() * resolvent.radius() <= bound(trial)) {
            return true;
        }
        if (atNodes == null) {
            atNodes = new double[3][][];
            for (int k = 0; k < atNodes.length; k++) {
                atNodes[k] = Vectors.matrix(Stages.WIDTH - 1, real.length);
            }
        }
        for (int j = 0; j < stages.last(); j++) {
            stages.latestCall(j, atNodes[0][j], atNodes[1][j]);
            stages.defect(j, atNodes[2][j]);
        }
        return untested(trial, stages.times, atNodes[0], atNodes[1], atNodes[2], stages.last()) == stages.last();
    }

    /** The first of some checks whose defect is neither the path's own nor excused, or their count. */
    int firstUnexcused(Trial trial, RadauRule rule, double[] times, double[][] states, double[][] rates,
                       double[][] defects, int count) {
        boolean small = true;
        for (int k = 0; k < count && small; k++) {
            small = trial.norm.of(defects[k]) <= bound(trial);
        }
        if (small) {
            return count;
        }
        // The resolvent is linear, so one solve of an uneven sum tests several.
        for (int first = 0; first < count; first += UNEVEN.length) {
            int size = Math.min(UNEVEN.length, count - first);
            Vectors.combine(Arrays.copyOf(UNEVEN, size), defects, first, real);
            for (int k = isDampedToOwn(trial, rule) ? size : 0; k < size; k++) {
                Vectors.copy(defects[first + k], real);
                if (!isDampedToOwn(trial, rule)) {
                    return untested(trial, times, states, rates, defects, first + k);
                }
            }
        }
        return untested(trial, times, states, rates, defects, count);
    }

    private boolean isDampedToOwn(Trial trial, RadauRule rule) {
        return resolvent.solveFirst(real, imaginary)
                && square(trial.norm.of(real)) + square(trial.norm.of(imaginary)) <= square(OWN / rule.firstShift);
    }

    /**
     * Tests J where each component has its largest defect. Those of a smooth path peak together, so one call mostly
     * serves all. Returns the point where it has failed, or the count of the points.
     */
    private int untested(Trial trial, double[] times, double[][] states, double[][] rates, double[][] defects,
                         int count) {
        double[] weights = trial.norm.weights;
        double bound = bound(trial);
        Arrays.fill(vouched, 0);
        while (true) {
            int worst = -1;
            double largest = bound;
            for (int k = 0; k < count; k++) {
                for (int i = 0; i < weights.length; i++) {
                    double size = Math.abs(defects[k][i]) * weights[i];
                    if (size > largest && size > vouched[i]) {
                        largest = size;
                        worst = k;
                    }
                }
            }
            if (worst < 0 || !tests.holdsAt(times[worst], states[worst], rates[worst], defects[worst], bound)) {
                return worst < 0 ? count : worst;
            }
            for (int i = 0; i < weights.length; i++) {
                vouched[i] = max(Math.abs(defects[worst][i]) * weights[i] / VOUCHED, vouched[i]);
            }
        }
    }
}
