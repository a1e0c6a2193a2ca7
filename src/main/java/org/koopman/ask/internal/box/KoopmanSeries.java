package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;
import static org.koopman.ask.internal.linear.Scalars.square;

import org.koopman.ask.internal.koopman.PolynomialGenerator;
import org.koopman.ask.internal.linear.Scalars;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.peer.Allowance;
import org.koopman.ask.internal.peer.Pace;

/**
 * The Koopman series from one state in a patch, and how far it may be followed. It makes no call of the equations.
 * Lengths are in the series' unit of time.
 */
final class KoopmanSeries {
    /** Where calls are costly, the series is cut off at this share of the allowed error, since terms cost no calls. */
    static final double ACCURACY = 0.03;
    /** The shortest series. The pace is estimated from its terms. */
    static final int LEAST_ORDER = 8;

    /** The share where arithmetic counts. Errors then still stay some fifty times below DP853's. */
    private static final double QUICK_ACCURACY = 0.15;
    /** The order is this many per bit of accuracy, plus the next number, rounded down to a multiple of 4. */
    private static final double ORDER_PER_BIT = 0.3;
    private static final int BASE_ORDER = 14;
    /** For a component below its tolerance, this share of its size takes that place. Else a seed would be lost. */
    private static final double SEED_SHARE = 0.02;
    /** The points of a step that are tested for lying in the patch, and the halvings that shorten it. */
    private static final int TRIES = 5;
    /** Motion below this many allowed errors in a step counts as rest, or the steps' own errors would pass for it. */
    private static final double REST = 300;

    final PolynomialGenerator generator;

    /** The reciprocal of each component's tolerance, and of what its series is held to. */
    private final double[] weights;
    private final double[] strict;
    private final double perComponent;
    private final double[] slope;
    private final double[] sampled;
    private double[] start;
    private Patch patch;
    /** The error that the series may have, in tolerances. */
    private double aim;

    KoopmanSeries(int dimension) {
        generator = new PolynomialGenerator(dimension);
        perComponent = 1.0 / dimension;
        weights = new double[dimension];
        strict = new double[dimension];
        slope = new double[dimension];
        sampled = new double[dimension];
    }

    /** The order that suits a relative accuracy, when nothing else bounds the step. */
    static int orderFor(double accuracy) {
        int order = BASE_ORDER - (int) (ORDER_PER_BIT * Math.getExponent(accuracy));
        return Math.min(PolynomialGenerator.MAX_ORDER, order - order % 4);
    }

    /** Expands from a state, whose array must stay as it is while the series is in use. */
    void expand(Patch where, double[] state, double timeUnit, int degree, Tolerance tolerance) {
        patch = where;
        start = state;
        generator.expand(patch.field, state, timeUnit, degree);
        for (int i = 0; i < state.length; i++) {
            // A component that starts at zero is judged by where it is going.
            weights[i] = 1 / tolerance.scale(i, state[i] != 0 ? Math.abs(state[i]) : reach(i));
        }
    }

    private double reach(int component) {
        double reach = 0;
        for (int k = 1; reach == 0 && k <= generator.order(); k++) {
            reach = Math.abs(generator.coefficient(component, k));
        }
        return reach;
    }

    /**
     * Holds each seed, a component below its tolerance, to a share of its own size after some length, since it may
     * grow later. Tells whether there is any.
     */
    boolean holdSeeds(double length) {
        boolean any = false;
        for (int i = 0; i < strict.length; i++) {
            strict[i] = weights[i];
            if (SEED_SHARE * Math.abs(start[i]) * weights[i] < 1 && start[i] != 0) {
                double size = Math.abs(start[i] + generator.motion(i, length, LEAST_ORDER));
                strict[i] = max(weights[i], 1 / (SEED_SHARE * size + Tolerance.LEAST_SCALE));
                any = true;
            }
        }
        return any;
    }

    /** Takes in the error that the step may make. A state of zeros has no round-off but that of its motion. */
    void allow(double allowed, boolean costly) {
        aim = costly ? ACCURACY : QUICK_ACCURACY;
        aim *= allowed < 1 ? min(1, max(allowed, Allowance.roundOff(root(generator.squares(1, weights))))) : 1;
    }

    /** Adds terms until the last two allow a length, or the degree is reached. Tells whether they allow it. */
    boolean extend(double length, int degree) {
        double fourth = square(square(length));
        double power = fourth * length * square(length);
        for (int k = LEAST_ORDER; k < degree; k += 4, power *= fourth) {
            if (k == generator.order()) {
                if (max(squared(k) * square(length), squared(k - 1)) * square(power) <= square(aim)) {
                    return true;
                }
                generator.extendTo(k + 4);
            }
        }
        return false;
    }

    /** The squared size of a term, as the series is held to it. */
    private double squared(int k) {
        return perComponent * generator.squares(k, strict);
    }

    /** The root mean square, from a sum of squares. */
    private double root(double squares) {
        return Math.sqrt(perComponent * squares);
    }

    /** The pace. */
    double pace() {
        double third = 0;
        double fourth = 0;
        double fifth = 0;
        double sixth = 0;
        double seventh = 0;
        for (int i = 0; i < weights.length; i++) {
            third += square(generator.coefficient(i, 3) * weights[i]);
            fourth += square(generator.coefficient(i, 4) * weights[i]);
            fifth += square(generator.coefficient(i, 5) * weights[i]);
            sixth += square(generator.coefficient(i, 6) * weights[i]);
            seventh += square(generator.coefficient(i, 7) * weights[i]);
        }
        return Pace.of(root(third), root(fourth), root(fifth), root(sixth), root(seventh));
    }

    /** The length that the last two terms allow. */
    double accurateLength() {
        int order = generator.order();
        return Math.min(Scalars.root(square(aim) / squared(order), 2 * order),
                Scalars.root(square(aim) / squared(order - 1), 2 * order - 2));
    }

    /**
     * The rate at which the solution itself changes, times the length of a step that ends at some state. It is read
     * from how far the step bends away from its tangent. Higher terms would not do: each step leaves a ripple of about
     * its error in the fastest mode, and that fills them.
     */
    double ownRate(double length, double[] end, double allowed) {
        double motion = 0;
        double bend = 0;
        for (int i = 0; i < end.length; i++) {
            motion += square((end[i] - start[i]) * weights[i]);
            bend += square((end[i] - start[i] - length * generator.coefficient(i, 1)) * weights[i]);
        }
        return 2 * root(bend) / (root(motion) + REST * allowed);
    }

    /** The largest magnitude of an eigenvalue of the Jacobian. */
    double spectralRadius() {
        return generator.spectralRadius(strict);
    }

    /** The part of a length that stays in the patch and has a small defect. Writes its end. */
    double validLength(double wanted, double[] end) {
        double length = patch.isWhole() ? wanted : lengthInside(wanted, end);
        for (int cuts = 0; cuts < TRIES; cuts++, length /= 2) {
            generator.stateAt(length, end);
            if (hasSmallDefect(length, end)) {
                return length;
            }
        }
        return 0;
    }

    private double lengthInside(double length, double[] scratch) {
        for (int k = 1; k <= TRIES; k++) {
            double outside = k == TRIES ? length : length * k / TRIES;
            if (!isInside(outside, scratch)) {
                double inside = length * (k - 1) / TRIES;
                for (int b = 0; b < TRIES || inside == 0 && outside > Math.ulp(length); b++) {
                    double middle = (inside + outside) / 2;
                    if (isInside(middle, scratch)) {
                        inside = middle;
                    } else {
                        outside = middle;
                    }
                }
                return inside;
            }
        }
        return length;
    }

    private boolean isInside(double s, double[] state) {
        generator.stateAt(s, state);
        return patch.box.holds(state, 1);
    }

    /** Compares x' with the polynomial at the end. It catches series whose last terms vanish by symmetry. */
    private boolean hasSmallDefect(double length, double[] end) {
        generator.slopeAt(length, slope);
        patch.field.valueAt(end, sampled);
        double span = length * Math.abs(generator.unit()) / generator.order();
        double sum = 0;
        for (int i = 0; i < end.length; i++) {
            double defect = span * Math.abs(slope[i] - sampled[i]);
            if (!(defect * weights[i] <= aim)) {
                defect -= span * patch.uncertainty(i) + Tolerance.ROUND_OFF * Math.abs(end[i]);
                sum += defect < 0 ? 0 : square(defect * weights[i]);
            }
        }
        return perComponent * sum <= square(aim);
    }
}
