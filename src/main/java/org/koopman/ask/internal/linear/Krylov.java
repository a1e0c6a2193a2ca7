package org.koopman.ask.internal.linear;

import java.util.Arrays;

/**
 * Van der Vorst's BiCGStab (SIAM J. Sci. Stat. Comput. 13, 1992) for a complex system that is known by its products.
 * A complex vector is a row of real parts and a row of imaginary parts. A solver loads a right side, iterates, and
 * stores the solution only if that has converged.
 */
public final class Krylov {
    /** The matrix of the system. */
    @FunctionalInterface
    interface Operator {
        /** Writes its product with a vector. */
        void apply(double[][] vector, double[][] image);
    }

    /** The complex products for each unknown that go with one application of the operator. */
    static final int PRODUCTS = 5;

    /** The residual that ends the iteration, as a share of the right side. Newton's iteration removes the rest. */
    private static final double REDUCTION = 1e-3;
    /** An iteration that has not converged after so many applications has failed. */
    private static final int MAX_APPLICATIONS = 400;

    /** The reciprocal scale of each unknown. */
    final double[] weights;

    /** The weights in the order of the loaded vector, scaled so that no sum of squares overflows or vanishes. */
    private final double[] scale;
    private final double[][] solution;
    private final double[][] residual;
    private final double[][] shadow;
    private final double[][] search;
    private final double[][] searchImage;
    private final double[][] residualImage;
    private int applications;

    /** Takes the reciprocal scale of each unknown, which the caller may change between solves. */
    public Krylov(double[] weights) {
        this.weights = weights;
        scale = new double[weights.length];
        solution = Vectors.matrix(2, weights.length);
        residual = Vectors.matrix(2, weights.length);
        shadow = Vectors.matrix(2, weights.length);
        search = Vectors.matrix(2, weights.length);
        searchImage = Vectors.matrix(2, weights.length);
        residualImage = Vectors.matrix(2, weights.length);
    }

    /** Copies a right side, in an order unless that is null. Returns the copy, which the caller may precondition. */
    double[][] load(double[] real, double[] imaginary, int[] order) {
        for (int k = 0; k < scale.length; k++) {
            int i = order == null ? k : order[k];
            residual[0][k] = real[i];
            residual[1][k] = imaginary[i];
            scale[k] = weights[i];
        }
        return residual;
    }

    /** Writes the solution, and undoes that order. */
    void store(double[] real, double[] imaginary, int[] order) {
        for (int k = 0; k < scale.length; k++) {
            int i = order == null ? k : order[k];
            real[i] = solution[0][k];
            imaginary[i] = solution[1][k];
        }
    }

    /** How often the latest solve has applied the operator. */
    int applications() {
        return applications;
    }

    /** Solves for the loaded right side, and tells whether that has converged. */
    boolean iterate(Operator operator) {
        applications = 0;
        normalize();
        for (int part = 0; part < 2; part++) {
            System.arraycopy(residual[part], 0, shadow[part], 0, scale.length);
            System.arraycopy(residual[part], 0, search[part], 0, scale.length);
            Arrays.fill(solution[part], 0);
        }
        double left = square(residual);
        double goal = REDUCTION * REDUCTION * left;
        Complex rho = new Complex(left, 0);
        while (left > goal && applications < MAX_APPLICATIONS) {
            apply(operator, search, searchImage);
            Complex alpha = rho.over(dot(shadow, searchImage));
            left = advance(alpha, search, searchImage);
            if (left > goal) {
                apply(operator, residual, residualImage);
                Complex omega = dot(residualImage, residual).over(new Complex(square(residualImage), 0));
                left = advance(omega, residual, residualImage);
                if (left > goal) {
                    Complex next = dot(shadow, residual);
                    turn(next.over(rho).times(alpha.over(omega)), omega);
                    rho = next;
                }
            }
        }
        return left <= goal && Double.isFinite(goal);
    }

    /** Whether an error, which the operator writes for the solution, is within ten times what was aimed at. */
    boolean confirm(Operator error) {
        error.apply(solution, searchImage);
        return square(searchImage) <= Scalars.square(10 * REDUCTION) * square(solution);
    }

    private void normalize() {
        double largest = 0;
        for (int k = 0; k < scale.length; k++) {
            largest = Scalars.max((Math.abs(residual[0][k]) + Math.abs(residual[1][k])) * scale[k], largest);
        }
        // Half the exponent is enough to keep squares in range, and cannot make a weight overflow.
        double factor = largest > 0 ? Vectors.powerOfTwo(-Math.getExponent(largest) / 2) : 1;
        for (int k = 0; k < scale.length; k++) {
            scale[k] *= factor;
        }
    }

    private void apply(Operator operator, double[][] vector, double[][] image) {
        applications++;
        operator.apply(vector, image);
    }

    /** Moves the solution along a direction, and returns the square of the residual that is left. */
    private double advance(Complex length, double[][] direction, double[][] image) {
        add(length.re, length.im, direction, solution);
        add(-length.re, -length.im, image, residual);
        return square(residual);
    }

    /** Sets the search direction to residual + beta (search - omega searchImage). */
    private void turn(Complex beta, Complex omega) {
        double[][] former = residualImage;
        for (int part = 0; part < 2; part++) {
            System.arraycopy(search[part], 0, former[part], 0, scale.length);
            System.arraycopy(residual[part], 0, search[part], 0, scale.length);
        }
        add(-omega.re, -omega.im, searchImage, former);
        add(beta.re, beta.im, former, search);
    }

    /** Adds (a + i b) v to a sum. */
    private static void add(double a, double b, double[][] v, double[][] sum) {
        Vectors.addTwo(a, v[0], -b, v[1], sum[0]);
        Vectors.addTwo(a, v[1], b, v[0], sum[1]);
    }

    private double square(double[][] v) {
        double[] real = v[0];
        double[] imaginary = v[1];
        double sum = 0;
        for (int i = 0; i < scale.length; i++) {
            sum += Scalars.square(real[i] * scale[i]) + Scalars.square(imaginary[i] * scale[i]);
        }
        return sum;
    }

    private Complex dot(double[][] u, double[][] v) {
        double[] uRe = u[0];
        double[] uIm = u[1];
        double[] vRe = v[0];
        double[] vIm = v[1];
        double re = 0;
        double im = 0;
        for (int i = 0; i < scale.length; i++) {
            double a = uRe[i] * scale[i];
            double b = uIm[i] * scale[i];
            double c = vRe[i] * scale[i];
            double d = vIm[i] * scale[i];
            re += a * c + b * d;
            im += a * d - b * c;
        }
        return new Complex(re, im);
    }
}
