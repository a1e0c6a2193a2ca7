package org.koopman.ask.internal.linear;

/** Solves by {@link Krylov iteration} with no preconditioner, for a J whose entries are too many to store or factor. */
public final class MatrixFree implements ShiftedSolver {
    /** Multiplies by J. */
    @FunctionalInterface
    public interface Product {
        /** Writes J times a vector. */
        void multiply(double[] vector, double[] product);
    }

    private final Product matrix;
    private final Krylov krylov;
    private double shiftRe;
    private double shiftIm;

    /** Prepares a solver. Solvers that take turns may share the iteration. */
    public MatrixFree(Product matrix, Krylov krylov) {
        this.matrix = matrix;
        this.krylov = krylov;
    }

    @Override
    public boolean factor(double[] values, double real, double imaginary) {
        shiftRe = real;
        shiftIm = imaginary;
        return true;
    }

    @Override
    public boolean solve(double[] real, double[] imaginary) {
        krylov.load(real, imaginary, null);
        boolean solved = krylov.iterate(this::apply);
        if (solved) {
            krylov.store(real, imaginary, null);
        }
        return solved;
    }

    private void apply(double[][] vector, double[][] image) {
        matrix.multiply(vector[0], image[0]);
        matrix.multiply(vector[1], image[1]);
        for (int i = 0; i < image[0].length; i++) {
            image[0][i] = shiftRe * vector[0][i] - shiftIm * vector[1][i] - image[0][i];
            image[1][i] = shiftRe * vector[1][i] + shiftIm * vector[0][i] - image[1][i];
        }
    }
}
