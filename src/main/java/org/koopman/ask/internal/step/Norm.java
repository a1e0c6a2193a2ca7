package org.koopman.ask.internal.step;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;
import static org.koopman.ask.internal.linear.Scalars.square;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Tolerance;

/** The root mean square over a range of components, each divided by its tolerance. */
public final class Norm {
    /** Secondary equations limit a step at this share of the largest of them, which a poor finite difference meets. */
    public static final double SECONDARY_SHARE = 1e-4;

    /** The reciprocal of each component's tolerance. Those from {@link #first} on count. */
    public final double[] weights;
    public final int first;
    /** The reciprocal of their number, and its square root. */
    public final double perComponent;
    public final double rootPerComponent;

    /** A norm of the components in [first, end). */
    public Norm(int first, int end) {
        this.first = first;
        weights = new double[end];
        perComponent = 1.0 / (end - first);
        rootPerComponent = Math.sqrt(perComponent);
    }

    /** Sets the weights for a step between two states. Returns the largest component that moves, in tolerances. */
    public double weigh(Tolerance tolerance, double[] from, double[] to) {
        double size = 0;
        for (int i = 0; i < weights.length; i++) {
            double magnitude = max(Math.abs(from[i]), Math.abs(to[i]));
            weights[i] = 1 / tolerance.scale(i, magnitude);
            size = from[i] != to[i] || from == to ? max(magnitude * weights[i], size) : size;
        }
        return size;
    }

    /** The same at one state, where all components count as moving. */
    public double weighAt(Tolerance tolerance, double[] state) {
        return weigh(tolerance, state, state);
    }

    /**
     * The same for secondary equations, which have no tolerances. They get a share of the largest of them, and a
     * floor so that they can start from zeros. That is a primary tolerance, unless its units make it large.
     */
    public void weighBeside(Trial primary, double[] from, double[] to, double share) {
        double largest = 0;
        for (int i = first; i < weights.length; i++) {
            largest = max(max(Math.abs(from[i]), Math.abs(to[i])), largest);
        }
        Arrays.fill(weights, 1 / (share * largest + min(primary.norm.scale(0), primary.allowance.relativeTolerance())));
    }

    /** Holds a component that the tolerances exempt to a share of the largest, or to the tightest tolerance. */
    public void limitExemptions(double[] state, double share) {
        double least = Math.min(Vectors.normMax(weights), 1 / (share * Vectors.normMax(state)));
        for (int i = 0; i < weights.length; i++) {
            weights[i] = max(least, weights[i]);
        }
    }

    /** Leaves out the components of a state that are zero, whose scale says little yet, unless all are. */
    public void ignoreZeros(double[] state) {
        boolean all = Vectors.normMax(state) == 0;
        for (int i = 0; i < weights.length; i++) {
            weights[i] = state[i] != 0 || all && weights[i] < 1 / Tolerance.LEAST_SCALE ? weights[i] : 0;
        }
    }

    /** The tolerance of a component. */
    public double scale(int component) {
        return 1 / weights[component];
    }

    /** The size of an error, in tolerances. */
    public double of(double[] error) {
        double sum = 0;
        for (int i = first; i < weights.length; i++) {
            sum += square(error[i] * weights[i]);
        }
        return Math.sqrt(sum * perComponent);
    }

    /** The size of a difference. */
    public double distance(double[] a, double[] b) {
        double sum = 0;
        for (int i = first; i < weights.length; i++) {
            sum += square((a[i] - b[i]) * weights[i]);
        }
        return Math.sqrt(sum * perComponent);
    }
}
