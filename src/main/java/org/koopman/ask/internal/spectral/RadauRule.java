package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Eigensystem;
import org.koopman.ask.internal.linear.Elimination;
import org.koopman.ask.internal.linear.ShiftedFamily;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Four or six Radau points in (0, 1], with the tables of the polynomial that is zero at 0 and takes given values at
 * them. Collocation there is known as the Radau IIA method. With an even number, all eigenvalues of its derivative come
 * in complex pairs. Each table has rows of {@link #MAX_POINTS} numbers, padded with zeros. Cached; never write to one.
 */
public final class RadauRule {
    /** The most points of any rule. */
    public static final int MAX_POINTS = ShiftedFamily.LANES;

    /** Filled on demand. A race only builds a rule twice, because all its fields are final. */
    private static final RadauRule[] RULES = new RadauRule[MAX_POINTS + 1];
    /** Equal parts of the interval, each with at most one root. */
    private static final int PARTS = 128;

    /** The number of nodes, which is the polynomial's degree. */
    public final int points;
    /** The nodes. The last is 1. */
    public final double[] nodes;
    /** Row j gives the derivative at node j. */
    public final double[] derivative = new double[MAX_POINTS * MAX_POINTS];
    /** Row k gives the Legendre coefficient of degree k + 1. */
    public final double[] analysis = new double[derivative.length];
    /** The motion up to s is s times a polynomial in 2 s - 1. Row p gives its power p. */
    public final double[] powers = new double[derivative.length];
    /** The eigenvalues of the derivative, one of each conjugate pair: the real and the imaginary part in turn. */
    public final double[] shifts;
    /** Rows 2k and 2k + 1 give the two parts of the amplitude on which the derivative acts as shift k. */
    public final double[] toModes = new double[derivative.length];
    /** Row j gives the value at node j from those parts. */
    public final double[] fromModes = new double[derivative.length];
    /** The magnitude of the first shift. */
    public final double firstShift;
    /** The largest error in the interval, per error of the derivative at 0, in a slow mode and in a very fast one. */
    public final double slowShare;
    private final double fastShare;
    /** The reciprocals of the nodes. */
    private final double[] inverses = new double[MAX_POINTS];

    private RadauRule(int points) {
        this.points = points;
        nodes = roots(points);
        double[] all = new double[points + 1];
        System.arraycopy(nodes, 0, all, 1, points);
        double[][] values = Vectors.matrix(all.length, all.length);
        for (int j = 0; j < all.length; j++) {
            for (int k = 0; k < all.length; k++) {
                values[j][k] = Legendre.value(k, 2 * all[j] - 1);
            }
        }
        double[][] inverse = Elimination.solve(values, Vectors.identity(all.length));
        double[][] taylor = Lagrange.taylor(nodes, 0.5, 0.5);
        double[][] slopes = new double[points][];
        for (int j = 0; j < points; j++) {
            inverses[j] = 1 / nodes[j];
            slopes[j] = Arrays.copyOfRange(Lagrange.taylor(all, nodes[j], 1)[1], 1, all.length);
            for (int k = 0; k < points; k++) {
                derivative[j * MAX_POINTS + k] = slopes[j][k];
                analysis[j * MAX_POINTS + k] = inverse[j + 1][k + 1];
                powers[j * MAX_POINTS + k] = taylor[j][k] / nodes[k];
            }
        }
        shifts = decompose(slopes);
        firstShift = Math.sqrt(shifts[0] * shifts[0] + shifts[1] * shifts[1]);
        // A slow mode integrates the nodal polynomial. A fast one is interpolated, with s times it as the error.
        double integral = 0;
        double slow = 0;
        double fast = 0;
        for (int part = 0; part < PARTS; part++) {
            double s = (part + 0.5) / PARTS;
            integral += nodal(points, s) / PARTS;
            slow = Math.max(slow, Math.abs(integral));
            fast = Math.max(fast, Math.abs(s * nodal(points, s)));
        }
        slowShare = slow;
        fastShare = fast;
    }

    /** The rule with the given number of points. */
    public static RadauRule of(int points) {
        RadauRule rule = RULES[points];
        if (rule == null) {
            rule = new RadauRule(points);
            RULES[points] = rule;
        }
        return rule;
    }

    /**
     * The largest error in the interval, per error of the derivative at 0, where the fastest mode has h |lambda| = z.
     * For a real lambda, the true share is halfway between its two limits at a z somewhat above the points squared.
     */
    public double errorShare(double z) {
        return fastShare - (fastShare - slowShare) * (points * points) / (z + points * points);
    }

    /** The error of a very fast mode at s, which may lie outside the interval, per error of the derivative at 0. */
    public double errorAt(double s) {
        double product = s;
        for (int j = 0; j < points; j++) {
            product *= (nodes[j] - s) * inverses[j];
        }
        return Math.abs(product);
    }

    /** The polynomial that vanishes at the nodes, scaled to a magnitude of 1 at 0. */
    private static double nodal(int points, double s) {
        return (Legendre.value(points, 2 * s - 1) - Legendre.value(points - 1, 2 * s - 1)) / 2;
    }

    private static double[] roots(int points) {
        double[] roots = new double[points];
        int count = 0;
        for (int part = 0; part + 1 < PARTS; part++) {
            double low = (double) part / PARTS;
            double high = (part + 1.0) / PARTS;
            boolean sign = nodal(points, low) > 0;
            if (sign != nodal(points, high) > 0) {
                for (double middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2) {
                    boolean same = sign == nodal(points, middle) > 0;
                    low = same ? middle : low;
                    high = same ? high : middle;
                }
                roots[count++] = low;
            }
        }
        roots[count] = 1;
        return roots;
    }

    /** Fills in the tables of the modes, and returns the shifts. */
    private double[] decompose(double[][] slopes) {
        Eigensystem system = Eigensystem.of(slopes);
        double[][] inverse = Elimination.solve(Vectors.transpose(system.vectors), Vectors.identity(points));
        double[] parts = new double[points];
        for (int m = 0; m < points; m++) {
            parts[m] = m % 2 == 0 ? system.real[m] : system.imaginary[m];
            for (int j = 0; j < points; j++) {
                toModes[m * MAX_POINTS + j] = inverse[m][j];
                fromModes[j * MAX_POINTS + m] = system.vectors[m][j];
            }
        }
        return parts;
    }
}
