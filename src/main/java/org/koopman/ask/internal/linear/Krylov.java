package org.koopman.ask.internal.linear;

import java.util.Arrays;

/**
 * Solves by van der Vorst's BiCGStab (SIAM J. Sci. Stat. Comput. 13, 1992), from products with J. The system is
 * preconditioned from the left, so that the residual is in the units of the unknowns.
 */
public final class Krylov implements ShiftedSolver {
    /** Multiplies by J. */
    @FunctionalInterface
    public interface Operator {
        /** Writes J times a vector. */
        void multiply(double[] vector, double[] product);
    }

    /** The residual that ends the iteration, as a share of the first. */
    private static final double REDUCTION = 1e-3;
    private static final int MAX_ITERATIONS = 200;

    private final Operator matrix;
    private final ShiftedSolver preconditioner;
    private final double[] weights;
    /** Complex vectors, as a row of real parts and one of imaginary parts. */
    private final double[][] residual;
    private final double[][] shadow;
    private final double[][] search;
    private final double[][] searchImage;
    private final double[][] residualImage;
    private Complex shift;
    private int iterations;

    /**
     * Prepares a solver.
     *
     * @param preconditioner an approximate solver, or null
     * @param weights the reciprocal scale of each unknown, which the caller may change between solves
     * @param scratch ten rows of the unknowns' length, which solvers that take turns may share
     */
    public Krylov(Operator matrix, ShiftedSolver preconditioner, double[] weights, double[][] scratch) {
        this.matrix = matrix;
        this.preconditioner = preconditioner;
        this.weights = weights;
        residual = Arrays.copyOfRange(scratch, 0, 2);
        shadow = Arrays.copyOfRange(scratch, 2, 4);
        search = Arrays.copyOfRange(scratch, 4, 6);
        searchImage = Arrays.copyOfRange(scratch, 6, 8);
        residualImage = Arrays.copyOfRange(scratch, 8, 10);
    }

    @Override
    public boolean factor(double[] values, double real, double imaginary) {
        shift = new Complex(real, imaginary);
        iterations = 0;
        return preconditioner == null || preconditioner.factor(values, real, imaginary);
    }

    @Override
    public boolean solve(double[] real, double[] imaginary) {
        double[][] x = {real, imaginary};
        if (preconditioner != null) {
            preconditioner.solve(real, imaginary);
        }
        for (int part = 0; part < 2; part++) {
            System.arraycopy(x[part], 0, residual[part], 0, weights.length);
            System.arraycopy(x[part], 0, shadow[part], 0, weights.length);
            System.arraycopy(x[part], 0, search[part], 0, weights.length);
            Arrays.fill(x[part], 0, weights.length, 0);
        }
        Complex rho = dot(shadow, residual);
        double goal = REDUCTION * REDUCTION * rho.re;
        double left = rho.re;
        for (int k = 0; k < MAX_ITERATIONS && left > goal; k++) {
            iterations++;
            apply(search, searchImage);
            Complex alpha = rho.over(dot(shadow, searchImage));
            if (advance(alpha, search, searchImage, x) <= goal) {
                return true;
            }
            apply(residual, residualImage);
            Complex omega = dot(residualImage, residual).over(dot(residualImage, residualImage));
            left = advance(omega, residual, residualImage, x);
            Complex next = dot(shadow, residual);
            combine(search, -omega.re, -omega.im, searchImage, search);
            Complex beta = next.over(rho).times(alpha.over(omega));
            combine(residual, beta.re, beta.im, search, search);
            rho = next;
        }
        return left <= goal;
    }

    @Override
    public int iterations() {
        return iterations;
    }

    /** Moves the solution along a direction, and returns the square of the residual that is left. */
    private double advance(Complex length, double[][] direction, double[][] image, double[][] x) {
        combine(x, length.re, length.im, direction, x);
        combine(residual, -length.re, -length.im, image, residual);
        return dot(residual, residual).re;
    }

    private void apply(double[][] vector, double[][] image) {
        matrix.multiply(vector[0], image[0]);
        matrix.multiply(vector[1], image[1]);
        for (int i = 0; i < weights.length; i++) {
            image[0][i] = shift.re * vector[0][i] - shift.im * vector[1][i] - image[0][i];
            image[1][i] = shift.re * vector[1][i] + shift.im * vector[0][i] - image[1][i];
        }
        if (preconditioner != null) {
            preconditioner.solve(image[0], image[1]);
        }
    }

    /** Sets {@code out}, which may be either of the others, to base + (a + i b) v. */
    private void combine(double[][] base, double a, double b, double[][] v, double[][] out) {
        for (int i = 0; i < weights.length; i++) {
            double re = v[0][i];
            double im = v[1][i];
            out[0][i] = base[0][i] + a * re - b * im;
            out[1][i] = base[1][i] + a * im + b * re;
        }
    }

    private Complex dot(double[][] u, double[][] v) {
        double re = 0;
        double im = 0;
        for (int i = 0; i < weights.length; i++) {
            double a = u[0][i] * weights[i];
            double b = u[1][i] * weights[i];
            re += (a * v[0][i] + b * v[1][i]) * weights[i];
            im += (a * v[1][i] - b * v[0][i]) * weights[i];
        }
        return new Complex(re, im);
    }
}
