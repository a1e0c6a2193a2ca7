package org.koopman.ask.internal.radau;

import static org.koopman.ask.internal.linear.Scalars.min;
import static org.koopman.ask.internal.linear.Scalars.square;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.step.Trial;

/** The polynomial of a stiff step in Legendre form, which serves its checks and predicts the next step. */
final class RadauPath {
    private static final int WIDTH = Stages.WIDTH;

    /** For each component, the coefficients of the degrees from 1 on. The constant is not needed. */
    private final double[] coefficients;
    private final double[] origin;
    /** The squared norm of each degree, in tolerances. */
    private final double[] squares = new double[WIDTH];
    /** Scratch space: a row of weights for each node. */
    private final double[] weights = new double[WIDTH * WIDTH];
    /** The degree, or 0 if there is no path. */
    private int degree;
    private double start;
    private double perTime;
    private double end;
    private double lateNode;

    RadauPath(int dimension) {
        origin = new double[dimension];
        coefficients = new double[dimension * WIDTH];
    }

    /** Takes in the nodes of a trial. */
    void record(Stages stages, Trial trial) {
        degree = stages.rule.points;
        Vectors.copy(stages.origin, origin);
        start = trial.start;
        end = trial.end;
        lateNode = stages.times[degree - 2];
        perTime = 2 / stages.length;
        for (int at = 0; at < coefficients.length; at += WIDTH) {
            Stages.multiply(stages.rule.analysis, stages.motions, at, coefficients);
        }
        Stages.squaredNorms(coefficients, trial.norm, squares);
    }

    void forget() {
        degree = 0;
    }

    boolean isKnown() {
        return degree > 0;
    }

    /** Writes the coefficients of the highest degree. */
    void top(double[] vector) {
        for (int i = 0; i < vector.length; i++) {
            vector[i] = coefficients[i * WIDTH + degree - 1];
        }
    }

    /** The time of its last node but one, if the run has followed it to its end, which is given. Otherwise NaN. */
    double nodeBefore(double time) {
        return time == end ? lateNode : Double.NaN;
    }

    private double place(double time) {
        return (time - start) * perTime - 1;
    }

    /** Writes the state at a time. */
    void state(double time, double[] state) {
        change(-1, place(time), 0);
        for (int i = 0; i < state.length; i++) {
            state[i] = origin[i] + Stages.dot(weights, 0, coefficients, i * WIDTH);
        }
    }

    /** Writes its derivative. */
    void slope(double time, double[] slope) {
        double x = place(time);
        double u = x * x;
        double[] w = weights;
        w[5] = perTime * (21.0 / 8) * x * ((33 * u - 30) * u + 5);
        w[4] = perTime * (15.0 / 8) * ((21 * u - 14) * u + 1);
        w[3] = perTime * 2.5 * x * (7 * u - 3);
        w[2] = perTime * 1.5 * (5 * u - 1);
        w[1] = perTime * 3 * x;
        w[0] = perTime;
        for (int i = 0; i < slope.length; i++) {
            slope[i] = Stages.dot(w, 0, coefficients, i * WIDTH);
        }
    }

    /** Writes the change of each Legendre polynomial between two places into a row of the weights. */
    private void change(double from, double to, int row) {
        double span = to - from;
        double sum = to + from;
        double product = to * from;
        // The divided differences of the powers, so that a short span loses no digits.
        double third = sum * sum - product;
        double fourth = sum * (third - product);
        double fifth = sum * fourth - product * third;
        double sixth = sum * fifth - product * fourth;
        int at = row * WIDTH;
        weights[at + 5] = span * (1.0 / 16) * (231 * sixth - 315 * fourth + 105 * sum);
        weights[at + 4] = span * (1.0 / 8) * (63 * fifth - 70 * third + 15);
        weights[at + 3] = span * (1.0 / 8) * (35 * fourth - 30 * sum);
        weights[at + 2] = span * 0.5 * (5 * third - 3);
        weights[at + 1] = span * 1.5 * sum;
        weights[at] = span;
    }

    /** Predicts the motions of the next step. Far out, the terms first fall and then rise, and the sum stops there. */
    void predict(double from, Stages stages) {
        if (degree == 0) {
            Arrays.fill(stages.motions, 0);
            return;
        }
        int last = stages.last();
        for (int j = 0; j < WIDTH; j++) {
            change(place(from), place(j > last ? from : stages.times[j]), j);
        }
        int terms = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int k = 0; k < degree; k++) {
            double term = squares[k] * square(weights[last * WIDTH + k]);
            terms = term <= least ? k + 1 : terms;
            least = min(term, least);
        }
        for (int k = terms; k < WIDTH; k++) {
            for (int j = 0; j < WIDTH; j++) {
                weights[j * WIDTH + k] = 0;
            }
        }
        for (int at = 0; at < coefficients.length; at += WIDTH) {
            Stages.multiply(weights, coefficients, at, stages.motions);
        }
    }
}
