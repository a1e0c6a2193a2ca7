package org.koopman.ask.internal.stiff;

import java.util.SplittableRandom;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Tolerance;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;

/** The nodes across a tube: finite differences that estimate the Jacobian, or show that an estimate is stale. */
public final class Differences {
    /** Balances truncation against round-off in a forward difference. */
    private static final double ROOT_EPSILON = Math.sqrt(Math.ulp(1.0));
    /** An increment rises towards the component's error scale, but only up to this share of the component. */
    private static final double LARGEST_SHARE = 1e-4;
    /** However small the component, it is at least this share of the scale, or the next share of the whole state. */
    private static final double LEAST_SHARE = 1e-5;
    private static final double VISIBLE = 1e-14;
    /** The audit goes this many increments out, so that a difference taken across a jump does not repeat. */
    private static final double AUDIT_REACH = 8;
    /** A mode with h |lambda| below this cannot hide an error. */
    private static final double FAST = 10;
    /** A fast mode that answers with less than this share of its eigenvalue is no longer that fast. */
    private static final double WEAK = 0.3;

    private final RunState run;
    private final int size;
    private final double[] increments;
    private final double[] point;
    private final double[] change;
    private final double[] modalPoint;
    private final double[] modalChange;
    private final SplittableRandom random = new SplittableRandom(0);

    public Differences(RunState run) {
        this.run = run;
        size = run.dimension();
        increments = new double[size];
        point = new double[size];
        change = new double[size];
        modalPoint = new double[size];
        modalChange = new double[size];
    }

    /** Sizes the increments for a step. They point away from zero, where domains tend to end. */
    public void prepare(double[] earlier) {
        double largest = Vectors.normMax(run.state());
        for (int i = 0; i < size; i++) {
            double x = run.state()[i];
            double typical = Math.max(Math.abs(x), Math.abs(x - earlier[i]));
            double scale = i < run.settings().tolerance().dimension() ? run.settings().tolerance().scale(i, typical) : 0;
            double increment;
            if (scale > Tolerance.LEAST_SCALE && scale < Double.POSITIVE_INFINITY) {
                increment = Math.max(Math.min(scale, LARGEST_SHARE * typical),
                        Math.min(LEAST_SHARE * scale, VISIBLE * largest));
                increment = typical == 0 ? scale : Math.max(increment, ROOT_EPSILON * typical);
            } else {
                increment = ROOT_EPSILON * Math.max(typical, largest > 0 ? largest : 1);
            }
            increments[i] = x < 0 ? -increment : increment;
        }
    }

    /**
     * The Jacobian at the current state. It leaves out how the secondary equations depend on the primary ones, which
     * would make it defective for sensitivities and only costs the sweeps one more round.
     */
    public double[][] jacobian() {
        double[][] points = new double[size][];
        double[][] columns = Vectors.matrix(size, size);
        for (int j = 0; j < size; j++) {
            points[j] = run.state().clone();
            points[j][j] += increments[j];
        }
        double[] rate = run.rate();
        boolean inside = run.field().trials(Purpose.JACOBIAN, run.time(), points, columns);
        int primary = run.settings().tolerance().dimension();
        for (int j = 0; j < size; j++) {
            boolean known = inside || retry(j, points[j], columns[j]);
            double inverse = 1 / (points[j][j] - run.state()[j]);
            for (int i = 0; i < size; i++) {
                columns[j][i] = known && i < primary == j < primary ? (columns[j][i] - rate[i]) * inverse : 0;
            }
        }
        return Vectors.transpose(columns);
    }

    /** Some point lay outside the domain: tries this one alone, and then its mirror image. */
    private boolean retry(int j, double[] state, double[] rate) {
        if (run.field().trial(Purpose.JACOBIAN, run.time(), state, rate)) {
            return true;
        }
        state[j] = run.state()[j] - increments[j];
        return run.field().trial(Purpose.JACOBIAN, run.time(), state, rate);
    }

    /**
     * Tells whether a Jacobian holds a mode to be much faster than it is at a point. Such a mode would be frozen, and
     * the sweeps would seem to have converged. The opposite fault shows itself, as divergence. One call usually
     * clears the Jacobian; a second rules out that the first all but missed a mode.
     */
    public boolean exposes(Jacobian jacobian, double length, double time, double[] state, double[] rate) {
        return isWeak(jacobian, length, time, state, rate) && isWeak(jacobian, length, time, state, rate);
    }

    private boolean isWeak(Jacobian jacobian, double length, double time, double[] state, double[] rate) {
        for (int i = 0; i < size; i++) {
            point[i] = state[i] + increments[i] * AUDIT_REACH * (1 + random.nextDouble());
        }
        if (!run.field().trial(Purpose.JACOBIAN, time, point, change)) {
            return false;
        }
        Vectors.addScaled(-1, state, point, 0, size);
        Vectors.addScaled(-1, rate, change, 0, size);
        jacobian.toModes(point, modalPoint);
        jacobian.toModes(change, modalChange);
        for (int m = 0; m < size; m++) {
            double squared = jacobian.real[m] * jacobian.real[m] + jacobian.imaginary[m] * jacobian.imaginary[m];
            if (squared * length * length > FAST * FAST
                    && jacobian.power(modalChange, m) < WEAK * WEAK * squared * jacobian.power(modalPoint, m)) {
                return true;
            }
        }
        return false;
    }
}
