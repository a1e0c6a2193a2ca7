package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;
import static org.koopman.ask.internal.linear.Scalars.square;

import org.koopman.ask.internal.koopman.PolynomialField;
import org.koopman.ask.internal.koopman.PolynomialGenerator;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.peer.Allowance;
import org.koopman.ask.internal.peer.Pace;

/** The Koopman series from one state in a patch, and how far it may be followed. It makes no call of the equations. */
final class KoopmanSeries {
    /** The series is cut off at this share of the allowed error. Terms cost no calls, so ... */
    static final double ACCURACY = 0.03;
    /** ... only where arithmetic counts is it this share. Errors then stay some fifty times below DP853's. */
    private static final double QUICK_ACCURACY = 0.15;
    /** The pace needs so many terms. */
    static final int LEAST_ORDER = 7;

    /** The order is this many per bit of accuracy, plus the next number: about the least work per unit of time. */
    private static final double ORDER_PER_BIT = 0.3;
    private static final int BASE_ORDER = 10;
    /** The points of a step that are tested for lying in the patch, and the halvings that shorten it. */
    private static final int TRIES = 5;

    final PolynomialGenerator generator = new PolynomialGenerator();

    /** The reciprocal of each component's tolerance, and of what its series is held to. */
    private final double[] weights = new double[PolynomialField.LANES];
    private final double[] strict = new double[PolynomialField.LANES];
    private final double perComponent;
    private final double[] point;
    private final double[] sampled;
    private Patch patch;
    /** The error that the series may have, in tolerances. */
    private double aim;

    KoopmanSeries(int dimension) {
        perComponent = 1.0 / dimension;
        point = new double[dimension];
        sampled = new double[dimension];
    }

    /** The order that suits a relative accuracy, when nothing else bounds the step. */
    static int orderFor(double accuracy) {
        return Math.min(PolynomialGenerator.MAX_ORDER, BASE_ORDER - (int) (ORDER_PER_BIT * Math.getExponent(accuracy)));
    }

    void expand(Patch where, double[] state, double timeUnit, int degree, Tolerance tolerance) {
        patch = where;
        generator.expand(patch.field, state, timeUnit, degree);
        for (int i = 0; i < state.length; i++) {
            // A component that starts at zero is judged by where it is going.
            double motion = Math.abs(generator.coefficient(i, 1)) + Math.abs(generator.coefficient(i, 2));
            double scale = tolerance.scale(i, state[i] != 0 ? Math.abs(state[i]) : motion);
            double own = Patch.OWN_SHARE * (Math.abs(state[i]) + motion);
            weights[i] = 1 / scale;
            strict[i] = own < scale && own > Tolerance.NO_SCALE ? 1 / own : weights[i];
        }
    }

    /** Takes in the error that the step may make. A state of zeros has no round-off but that of its motion. */
    void allow(double allowed, boolean costly) {
        aim = costly ? ACCURACY : QUICK_ACCURACY;
        aim *= allowed < 1 ? min(1, max(allowed, Allowance.roundOff(norm(1)))) : 1;
    }

    /** Adds terms until the last two allow a length, in units, or the degree is reached. */
    void extend(double length, int degree) {
        double power = 1;
        for (int k = 1; k < generator.order(); k++) {
            power *= length;
        }
        for (int k = generator.order(); k < degree; k++) {
            if (!(max(squared(k) * square(length), squared(k - 1)) * square(power) > square(aim))) {
                return;
            }
            generator.extend();
            power *= length;
        }
    }

    /** The squared size of a term, as the series is held to it. */
    private double squared(int k) {
        return squared(k, strict);
    }

    private double squared(int k, double[] by) {
        return perComponent * (square(generator.coefficient(0, k) * by[0])
                + square(generator.coefficient(1, k) * by[1]) + square(generator.coefficient(2, k) * by[2]));
    }

    /** Its size in tolerances. */
    private double norm(int k) {
        return Math.sqrt(squared(k, weights));
    }

    /** The pace, in units. */
    double pace() {
        return Pace.of(norm(3), norm(4), norm(5), norm(6), norm(LEAST_ORDER));
    }

    /** How many units the last two terms allow. */
    double accurateLength() {
        int order = generator.order();
        return Math.exp(Math.min(Math.log(square(aim) / squared(order)) / order,
                Math.log(square(aim) / squared(order - 1)) / (order - 1)) / 2);
    }

    /** The rate, per unit, at which the solution itself changes over a length, in units. */
    double ownRate(double length, double allowed) {
        return Pace.ownRate(norm(1) * length, norm(3) * length, allowed);
    }

    /** The fastest rate, per unit, that the tail of the series shows. */
    double tailRate() {
        return generator.order() * Math.sqrt(Math.sqrt(squared(generator.order()) / squared(generator.order() - 2)));
    }

    /** The part of a length, in units, that stays in the patch and has a small defect. Writes its end. */
    double validLength(double wanted, double[] end) {
        // The field's own polynomial holds beside the box too, as far as the checks confirm.
        double length = patch.isExact() && isInside(wanted, end) ? wanted : lengthInside(wanted, end);
        for (int cuts = 0; cuts < TRIES; cuts++) {
            if (hasSmallDefect(length, end)) {
                return length;
            }
            length /= 2;
            generator.stateAt(length, end);
        }
        return 0;
    }

    private double lengthInside(double length, double[] end) {
        for (int k = 1; k <= TRIES; k++) {
            double outside = k == TRIES ? length : length * k / TRIES;
            if (!isInside(outside, end)) {
                double inside = length * (k - 1) / TRIES;
                for (int b = 0; b < TRIES || inside == 0 && outside > Math.ulp(length); b++) {
                    double middle = (inside + outside) / 2;
                    if (isInside(middle, end)) {
                        inside = middle;
                    } else {
                        outside = middle;
                    }
                }
                generator.stateAt(inside, end);
                return inside;
            }
        }
        return length;
    }

    private boolean isInside(double s, double[] state) {
        generator.stateAt(s, state);
        return patch.box.holds(state, 1);
    }

    /** Compares x' with the interpolant at the end. It catches series whose last terms vanish by symmetry. */
    private boolean hasSmallDefect(double length, double[] end) {
        generator.slopeAt(length, point);
        patch.field.valueAt(end, sampled);
        double span = length * Math.abs(generator.unit()) / generator.order();
        for (int i = 0; i < end.length; i++) {
            double excess = span * (Math.abs(point[i] - sampled[i]) - patch.uncertainty(i));
            if (!((excess - Tolerance.ROUND_OFF * Math.abs(end[i])) * weights[i] <= aim)) {
                return false;
            }
        }
        return true;
    }
}
