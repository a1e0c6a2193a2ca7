package org.koopman.ask.internal.box;

import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Tolerance;
import org.koopman.ask.internal.koopman.PolynomialGenerator;

/** The Koopman series from one state in a patch, and how far it may be followed. It makes no call of the equations. */
final class KoopmanSeries {
    /** The series is cut off at this share of the allowed error. Steps cost no calls, so it is a small one. */
    static final double ACCURACY = 0.03;
    /** The order is this many per bit of accuracy, plus the next number: about the least work per unit of time. */
    private static final double ORDER_PER_BIT = 0.3;
    private static final int BASE_ORDER = 10;
    static final int LEAST_ORDER = 8;
    /** A typical step, as a share of the solution's time scale. It hardly depends on the accuracy. */
    private static final double TYPICAL_STEP = 0.4;
    /** The points of a step that are tested for lying in the patch, and the halvings that shorten it. */
    private static final int TRIES = 5;

    final PolynomialGenerator generator;

    private final double[] weights;
    private final double perComponent;
    private final double[] terms = new double[Pace.DEGREE + 1];
    private final double[] point;
    private final double[] rate;
    private final double[] sampled;
    private Patch patch;
    /** Of the motion, in tolerances. A state of zeros has none of its own. */
    private double roundOff;
    private ErrorBudget budget;

    KoopmanSeries(int dimension) {
        generator = new PolynomialGenerator(dimension);
        weights = new double[PolynomialGenerator.LANES];
        perComponent = 1.0 / dimension;
        point = new double[dimension];
        rate = new double[dimension];
        sampled = new double[dimension];
    }

    /** The order that suits a relative accuracy, when nothing else bounds the step. */
    static int orderFor(double accuracy) {
        int order = BASE_ORDER - (int) (ORDER_PER_BIT * Math.getExponent(ACCURACY * accuracy));
        return Math.max(LEAST_ORDER, Math.min(PolynomialGenerator.MAX_ORDER, order));
    }

    /** About the products that each term of a patch adds to the series over one pace. */
    static double productsPerPace(RunState run) {
        int order = orderFor(run.budget().relativeTolerance());
        return order * order / 2.0 * Pace.share(run) / TYPICAL_STEP;
    }

    void expand(Patch where, double[] state, double timeUnit, int degree, ErrorBudget errors) {
        budget = errors;
        patch = where;
        generator.expand(patch.field, patch.box, state, timeUnit, degree);
        for (int i = 0; i < point.length; i++) {
            // A component that starts at zero is judged by where it is going.
            point[i] = state[i] != 0 ? state[i] : generator.series[i][1] + generator.series[i][2];
        }
        budget.tolerance().weigh(point, point, weights);
        roundOff = ErrorBudget.roundOff(norm(1));
    }

    /** Adds terms until the last two allow a length, in units, or the degree is reached. */
    void extend(double length, int degree) {
        double power = 1;
        for (int k = 0; k < generator.order(); k++) {
            power *= length;
        }
        for (int k = generator.order(); k < degree; k++) {
            if (!(norm(k) * power > aim() || norm(k - 1) * power > aim() * length)) {
                return;
            }
            generator.extend();
            power *= length;
        }
    }

    private double aim() {
        return ACCURACY * Math.min(1, Math.max(budget.allowed(), roundOff));
    }

    private double norm(int k) {
        double[][] c = generator.series;
        double x = c[0][k] * weights[0];
        double y = c[1][k] * weights[1];
        double z = c[2][k] * weights[2];
        return Math.sqrt((x * x + y * y + z * z) * perComponent);
    }

    /** The pace, in units. */
    double pace() {
        for (int k = 3; k <= Pace.DEGREE; k++) {
            terms[k] = norm(k);
        }
        return Pace.of(terms);
    }

    /** How many units the last two terms allow. */
    double accurateLength() {
        int order = generator.order();
        double aim = aim();
        return Math.exp(Math.min(Math.log(aim / norm(order)) / order, Math.log(aim / norm(order - 1)) / (order - 1)));
    }

    /** The rate, per unit, at which the solution itself changes over a length, in units. */
    double ownRate(double length) {
        return Pace.ownRate(norm(1) * length, norm(3) * length, budget);
    }

    /** The fastest rate, per unit, that the tail of the series shows. */
    double tailRate() {
        return generator.order() * Math.sqrt(norm(generator.order()) / norm(generator.order() - 2));
    }

    /** The part of a length, in units, that stays in the patch and has a small defect. Writes its end. */
    double validLength(double wanted, double[] end) {
        double length = lengthInside(wanted);
        for (int cuts = 0; cuts < TRIES; cuts++) {
            generator.evaluate(length, end, rate);
            if (hasSmallDefect(length, end)) {
                return length;
            }
            length /= 2;
        }
        return 0;
    }

    /** Writes the state after a length. */
    void stateAt(double length, double[] state) {
        generator.evaluate(length, state, rate);
    }

    private double lengthInside(double length) {
        if (isSurelyInside(length)) {
            return length;
        }
        for (int k = 1; k <= TRIES; k++) {
            double outside = length * k / TRIES;
            if (!isInside(outside)) {
                double inside = length * (k - 1) / TRIES;
                for (int b = 0; b < TRIES || inside == 0 && outside > Math.ulp(length); b++) {
                    double middle = (inside + outside) / 2;
                    if (isInside(middle)) {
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

    private boolean isSurelyInside(double length) {
        double[][] c = generator.series;
        double x = 0;
        double y = 0;
        double z = 0;
        for (int k = generator.order(); k > 0; k--) {
            x = (x + Math.abs(c[0][k])) * length;
            y = (y + Math.abs(c[1][k])) * length;
            z = (z + Math.abs(c[2][k])) * length;
        }
        for (int i = 0; i < point.length; i++) {
            double swing = i == 0 ? x : i == 1 ? y : z;
            if (!(Math.abs(c[i][0] - patch.box.center[i]) + swing <= patch.box.radius[i])) {
                return false;
            }
        }
        return true;
    }

    private boolean isInside(double s) {
        generator.evaluate(s, point, rate);
        return patch.box.holds(point, 1);
    }

    /** Compares x' with the interpolant at the end. It catches series whose last terms vanish by symmetry. */
    private boolean hasSmallDefect(double length, double[] end) {
        patch.valueAt(end, sampled);
        double span = length * Math.abs(generator.unit()) / generator.order();
        for (int i = 0; i < rate.length; i++) {
            double excess = span * (Math.abs(rate[i] - sampled[i]) - patch.uncertainty(i));
            if (!(excess <= aim() / weights[i] + Tolerance.ROUND_OFF * Math.abs(end[i]))) {
                return false;
            }
        }
        return true;
    }
}
