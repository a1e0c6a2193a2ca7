package org.koopman.ask.internal.radau;

import java.util.Arrays;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Legendre;
import org.koopman.ask.internal.spectral.RadauRule;
import org.koopman.ask.internal.step.Norm;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;

/** The polynomial of the latest stiff step, in Legendre form, from which the next step is predicted. */
final class RadauPath {
    private final Position position;
    /** Row k - 1 has the coefficient of degree k. The constant is not needed. */
    private final double[][] coefficients = new double[RadauRule.MAX_POINTS][];
    private final double[] origin;
    private final double[] sizes = new double[RadauRule.MAX_POINTS + 1];
    /** Scratch space: for each count, so many weights. */
    private final double[][] weights = new double[RadauRule.MAX_POINTS + 1][];
    /** The degree, or 0 if there is no history. */
    private int degree;
    private double start;
    private double length;

    RadauPath(Position position) {
        this.position = position;
        origin = new double[position.state.length];
        Arrays.setAll(weights, count -> new double[count]);
    }

    /** Takes in an accepted step, with the motion up to each node. */
    void record(RadauRule rule, double[] from, double[][] motions, Trial trial) {
        degree = rule.points;
        Vectors.copy(from, origin);
        start = trial.start;
        length = trial.end - start;
        for (int k = 1; k <= degree; k++) {
            if (coefficients[k - 1] == null) {
                coefficients[k - 1] = new double[position.state.length];
            }
            Vectors.combine(rule.analysis[k], motions, 0, coefficients[k - 1]);
            sizes[k] = trial.norm.of(coefficients[k - 1]);
        }
    }

    void forget() {
        degree = 0;
    }

    boolean isKnown() {
        return degree > 0;
    }

    /** Whether the path passes through the run's state, which an event may have moved. */
    boolean leadsHere(Norm norm, double[] scratch) {
        Legendre.changes(-1, place(position.time()), weights[degree]);
        Vectors.combine(origin, 1, weights[degree], coefficients, 0, scratch);
        return norm.distance(scratch, position.state) <= 1;
    }

    private double place(double time) {
        return 2 * (time - start) / length - 1;
    }

    /**
     * Writes the motion from the run's time to each of some later ones. Far out, the terms first fall and then rise,
     * and the sum stops at the least.
     */
    void extrapolate(double[] times, int count, double[][] motions) {
        int terms = degree == 0 ? 0 : usefulTerms(place(times[count - 1]));
        double[] weight = weights[terms];
        for (int j = 0; j < count; j++) {
            if (terms > 0) {
                Legendre.changes(place(position.time()), place(times[j]), weight);
            }
            Vectors.combine(weight, coefficients, 0, motions[j]);
        }
    }

    private int usefulTerms(double x) {
        double[] growth = weights[degree];
        Legendre.changes(place(position.time()), x, growth);
        int best = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int k = 1; k <= degree; k++) {
            double term = sizes[k] * Math.abs(growth[k - 1]);
            if (term <= least) {
                least = term;
                best = k;
            }
        }
        return best;
    }

    /** Writes the derivative at the run's time. */
    void slope(double[] rate) {
        double[] weight = weights[degree];
        Legendre.slopes(place(position.time()), 2 / length, weight);
        Vectors.combine(weight, coefficients, 0, rate);
    }

    /** A step as a lasting function of time. */
    static PowerSeries expansion(RadauRule rule, double[] origin, double[][] motions, Trial trial) {
        int n = rule.points;
        double length = trial.end - trial.start;
        double[][] powers = Vectors.matrix(origin.length, n + 1);
        double[] means = new double[n];
        for (int i = 0; i < origin.length; i++) {
            for (int j = 0; j < n; j++) {
                means[j] = motions[j][i] / length;
            }
            powers[i][0] = origin[i];
            for (int p = 0; p < n; p++) {
                powers[i][p + 1] = Vectors.dot(rule.powers[p], means, 0, n);
            }
        }
        return new PowerSeries(trial.start, length / 2, 1, powers);
    }
}
