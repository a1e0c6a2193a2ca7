package org.koopman.ask.internal.stiff;

import java.util.SplittableRandom;
import org.koopman.ask.internal.linear.Eigensystem;
import org.koopman.ask.internal.linear.Elimination;
import org.koopman.ask.internal.linear.Vectors;

/** A matrix close to the field's Jacobian, as eigenvalues and a basis of modes that is safe to compute in. */
public final class Jacobian {
    /**
     * Sizes of the random perturbations that are tried in turn. One of size e gives a defective matrix a basis with a
     * condition of about 1 / e, and costs the sweeps a contraction of e h |lambda|.
     */
    private static final double[] PERTURBATIONS = {0, 1e-7, 1e-5, 1e-3, 1e-1};
    /** Changing the basis may use up this share of the tolerance in round-off. */
    private static final double ROUND_OFF_SHARE = 1;
    /** The range of the condition that is asked of the basis. */
    private static final double LEAST_CONDITION = 1e4;
    private static final double MOST_CONDITION = 1e9;

    public final double[] real;
    public final double[] imaginary;
    /** The modes, one to a row. */
    public final double[][] vectors;
    /** Whether any eigenvalue is complex. */
    public final boolean oscillates;
    /** The largest magnitude of an eigenvalue. */
    public final double radius;

    private final double[][] inverse;
    private final int[] partner;
    private final double condition;

    private Jacobian(Eigensystem system) {
        real = system.real;
        imaginary = system.imaginary;
        vectors = system.vectors;
        oscillates = Vectors.normMax(imaginary) > 0;
        radius = system.radius();
        inverse = Elimination.solve(vectors, Vectors.identity(real.length));
        partner = new int[real.length];
        double worst = 0;
        for (int m = 0; m < real.length; m++) {
            partner[m] = system.partner(m);
            worst = Math.max(worst, system.balance[m] * Vectors.normMax(inverse[m]));
        }
        condition = worst;
    }

    /**
     * Decomposes a matrix, or one near it if its own basis would lose too many digits. Returns null if none will do.
     *
     * @param accuracy the relative accuracy that the run needs
     * @param slowest a rate that is negligible over the coming steps
     */
    public static Jacobian of(double[][] matrix, double accuracy, double slowest) {
        double limit = Math.min(MOST_CONDITION, Math.max(LEAST_CONDITION, ROUND_OFF_SHARE * accuracy / Math.ulp(1.0)));
        double[] balance = Eigensystem.balance(matrix);
        for (double size : PERTURBATIONS) {
            if (size == 0 || size * limit >= 1) {
                Eigensystem system = Eigensystem.ofBalanced(perturbed(matrix, size, slowest), balance);
                Jacobian jacobian = system == null ? null : new Jacobian(system);
                if (jacobian != null && jacobian.condition <= limit) {
                    return jacobian;
                }
            }
        }
        return null;
    }

    /** Each entry moves in proportion to the weights of its two coordinates, so that slow parts stay slow. */
    private static double[][] perturbed(double[][] matrix, double size, double slowest) {
        int n = matrix.length;
        double[][] result = Vectors.copy(matrix, 0, n);
        if (size > 0) {
            double[] weight = new double[n];
            for (int i = 0; i < n; i++) {
                weight[i] = Vectors.normMax(matrix[i]) + slowest;
            }
            SplittableRandom random = new SplittableRandom(n);
            for (int i = 0; i < n; i++) {
                for (int j = 0; j < n; j++) {
                    result[i][j] += size * (random.nextDouble() - 0.5) * Math.sqrt(weight[i] * weight[j]);
                }
            }
        }
        return result;
    }

    public void toModes(double[] vector, double[] modal) {
        Vectors.combine(vector, inverse, 0, modal);
    }

    public void fromModes(double[] modal, double[] vector) {
        Vectors.combine(modal, vectors, 0, vector);
    }

    /** Adds a function of the matrix, given by its values at the eigenvalues, times a modal vector. */
    public void addProduct(double[] re, double[] im, double[] modal, double[] out) {
        if (oscillates) {
            for (int m = 0; m < out.length; m++) {
                out[m] += re[m] * modal[m] + im[m] * modal[partner[m]];
            }
        } else {
            for (int m = 0; m < out.length; m++) {
                out[m] += re[m] * modal[m];
            }
        }
    }

    /** The squared magnitude of one mode of a modal vector, up to a factor that depends on the mode alone. */
    public double power(double[] modal, int mode) {
        return modal[mode] * modal[mode] + modal[partner[mode]] * modal[partner[mode]];
    }

    /** The fastest rate of growth in a direction of time. */
    public double growth(double direction) {
        double fastest = 0;
        for (double rate : real) {
            fastest = Math.max(fastest, direction * rate);
        }
        return fastest;
    }
}
