package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Eigensystem;
import org.koopman.ask.internal.linear.Elimination;
import org.koopman.ask.internal.linear.Vectors;

/**
 * The Radau points in (0, 1], with the tables of the polynomial that is zero at 0 and takes given values at them.
 * Collocation there is known as the Radau IIA method. Cached; never write to one.
 */
public final class RadauRule {
    /** The most points of any rule. */
    public static final int MAX_POINTS = 7;

    /** Filled on demand. A race only builds a rule twice, because all its fields are final. */
    private static final RadauRule[] RULES = new RadauRule[MAX_POINTS + 1];
    /** Equal parts of the interval, each with at most one root. */
    private static final int PARTS = 256;

    /** The number of nodes, which is the polynomial's degree. */
    public final int points;
    /** The nodes. The last is 1. */
    public final double[] nodes;
    /** Row j gives the derivative at node j. */
    public final double[][] derivative;
    /** Gives the derivative at 0. */
    public final double[] startSlope;
    /** Row k gives the Legendre coefficient of degree k. */
    public final double[][] analysis;
    /** The motion up to s is s times a polynomial in 2 s - 1. Row p has the nodes' weights in its power p. */
    public final double[][] powers;
    /** The eigenvalues of the derivative, one of each conjugate pair: the real and the imaginary part. */
    public final double[][] shifts;
    /** Rows 2k and 2k + 1 give the two parts of the amplitude on which the derivative acts as shift k. */
    public final double[][] toModes;
    /** Row j gives the value at node j from those parts. */
    public final double[][] fromModes;
    /** The largest error in the interval, per error of the derivative at 0. */
    public final double errorShare;

    private RadauRule(int points) {
        this.points = points;
        nodes = roots(points);
        double[] all = new double[points + 1];
        System.arraycopy(nodes, 0, all, 1, points);
        derivative = new double[points][];
        Arrays.setAll(derivative, j -> slopeAt(all, nodes[j]));
        startSlope = slopeAt(all, 0);
        double[][] values = Vectors.matrix(all.length, all.length);
        for (int j = 0; j < all.length; j++) {
            double x = 2 * all[j] - 1;
            Arrays.setAll(values[j], k -> Legendre.value(k, x));
        }
        analysis = Elimination.solve(values, Vectors.identity(all.length));
        Arrays.setAll(analysis, k -> Arrays.copyOfRange(analysis[k], 1, all.length));
        powers = Lagrange.taylor(nodes, 0.5, 0.5);
        for (double[] row : powers) {
            Arrays.setAll(row, j -> row[j] / nodes[j]);
        }
        shifts = new double[(points + 1) / 2][];
        toModes = Vectors.matrix(2 * shifts.length, points);
        fromModes = Vectors.matrix(points, toModes.length);
        decompose();
        errorShare = largestError();
    }

    /** Writes the weights of the motion at s, and those of its derivative by s times a factor. */
    public void weightsAt(double s, double factor, double[] motion, double[] slope) {
        double u = 2 * s - 1;
        for (int j = 0; j < points; j++) {
            double mean = 0;
            double change = 0;
            for (int p = points - 1; p >= 0; p--) {
                change = change * u + mean;
                mean = mean * u + powers[p][j];
            }
            motion[j] = s * mean;
            slope[j] = factor * (mean + 2 * s * change);
        }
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

    private static double[] slopeAt(double[] all, double s) {
        return Arrays.copyOfRange(Lagrange.taylor(all, s, 1)[1], 1, all.length);
    }

    private void decompose() {
        Eigensystem system = Eigensystem.of(Vectors.copy(derivative, 0, points));
        double[][] inverse = Elimination.solve(Vectors.transpose(system.vectors), Vectors.identity(points));
        int k = 0;
        for (int m = 0; m < points; m = system.partner(m) + 1) {
            shifts[k] = new double[] {system.real[m], -system.imaginary[m]};
            for (int part = 0; m + part <= system.partner(m); part++) {
                toModes[2 * k + part] = inverse[m + part];
                for (int j = 0; j < points; j++) {
                    fromModes[j][2 * k + part] = system.vectors[m + part][j];
                }
            }
            k++;
        }
    }

    /** A slow mode integrates the nodal polynomial. A fast one is interpolated, with s times it as the error. */
    private double largestError() {
        double largest = 0;
        double integral = 0;
        for (int part = 0; part < PARTS; part++) {
            double s = (part + 0.5) / PARTS;
            integral += nodal(points, s) / PARTS;
            largest = Math.max(largest, Math.max(Math.abs(integral), Math.abs(s * nodal(points, s))));
        }
        return largest;
    }
}
