package org.koopman.ask.internal.jacobian;

import org.koopman.ask.internal.linear.ShiftedFamily;
import org.koopman.ask.internal.linear.SparseMatrix;

/** The shifted solves of a large system, where each shift has a solver of its own. */
final class SeparateFactors implements ShiftedFamily {
    private final Jacobian jacobian;
    private final double[] weights;
    private final double[] real;
    private final double[] imaginary;
    private Factorizations solvers;
    private int count;
    private double products;

    /** An iterative solver measures by the weights, which the caller keeps up to date. */
    SeparateFactors(Jacobian jacobian, double[] weights) {
        this.jacobian = jacobian;
        this.weights = weights;
        real = new double[weights.length];
        imaginary = new double[weights.length];
    }

    /** Chooses the kind of solver for a new estimate of J. */
    void choose() {
        if (solvers == null || !solvers.areCurrent()) {
            // The old factors go first, so that the two never count against the cap together.
            solvers = null;
            solvers = new Factorizations(jacobian, weights);
        }
    }

    /** What a factorization costs, in solves. It is 0 where that is too little to matter. */
    double cost() {
        return solvers == null ? 0 : solvers.cost();
    }

    /** The most shifts whose factors fit under the cap on memory. */
    int room() {
        return solvers == null ? 2 : solvers.room();
    }

    @Override
    public boolean factor(SparseMatrix matrix, double[] shifts, double step) {
        double[] values = matrix == null ? null : matrix.values;
        count = shifts.length / 2;
        products += solvers.products(count, 0);
        for (int k = 0; k < count; k++) {
            if (!solvers.get(k).factor(values, shifts[2 * k] / step, shifts[2 * k + 1] / step)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public boolean solveAll(double[] lanes) {
        for (int k = 0; k < count; k++) {
            for (int i = 0; i < real.length; i++) {
                real[i] = lanes[i * LANES + 2 * k];
                imaginary[i] = lanes[i * LANES + 2 * k + 1];
            }
            if (!solve(k, real, imaginary)) {
                return false;
            }
            for (int i = 0; i < real.length; i++) {
                lanes[i * LANES + 2 * k] = real[i];
                lanes[i * LANES + 2 * k + 1] = imaginary[i];
            }
        }
        return true;
    }

    @Override
    public boolean solveFirst(double[] re, double[] im) {
        return solve(0, re, im);
    }

    private boolean solve(int shift, double[] re, double[] im) {
        boolean solved = solvers.get(shift).solve(re, im);
        products += solvers.products(0, 1);
        return solved;
    }

    @Override
    public double products() {
        return products;
    }
}
