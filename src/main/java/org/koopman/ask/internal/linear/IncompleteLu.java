package org.koopman.ask.internal.linear;

import java.util.Arrays;

/**
 * Solves by {@link Krylov iteration} on incomplete factors. The system is preconditioned from the left, so that the
 * residual is in the units of the unknowns.
 *
 * <p>The factors are modified ones (Gustafsson, BIT 18, 1978): fill that diffusion causes is not dropped but added to
 * the diagonal. They are then nearly exact for smooth vectors, and the iterations on a grid grow only as the fourth
 * root of its stiffness. Other fill is dropped, since it may couple unknowns that have different units.
 *
 * <p>Incomplete factors can be unstable, as for waves. They then inflate the right side, and a residual that is small
 * beside it proves nothing. So each solution is also tested against the system itself.
 */
public final class IncompleteLu implements ShiftedSolver {
    /** The memory for each entry of the {@link IncompleteFill}. */
    public static final int BYTES_PER_ENTRY = 3 * Double.BYTES;

    /** An entry counts as diffusion if it has the sign of its mirror image, and is within this factor of it. */
    private static final double SYMMETRIC = 2;

    private final IncompleteFill fill;
    private final int[] start;
    private final int[] columns;
    private final int[] diagonal;
    private final Krylov krylov;
    /** J in the order of the fill. */
    private final double[] matrix;
    /** The factors. L has a unit diagonal, and that of U is stored as its reciprocal. */
    private final double[] re;
    private final double[] im;
    /** For each row, a factor that turns its residual into a lower bound on the error of its unknowns. */
    private final double[] errorPerResidual;
    private double shiftRe;
    private double shiftIm;
    private double products;

    /** Allocates factors of a shape. Solvers that take turns may share the iteration. */
    public IncompleteLu(IncompleteFill fill, Krylov krylov) {
        this.fill = fill;
        this.krylov = krylov;
        start = fill.pattern.start;
        columns = fill.pattern.columns;
        diagonal = fill.diagonal;
        matrix = new double[fill.entries()];
        re = new double[matrix.length];
        im = new double[matrix.length];
        errorPerResidual = new double[diagonal.length];
    }

    @Override
    public boolean factor(double[] values, double real, double imaginary) {
        shiftRe = real;
        shiftIm = imaginary;
        for (int p = 0; p < values.length; p++) {
            matrix[fill.slots[p]] = values[p];
        }
        equilibrate();
        boolean[] diffusive = new boolean[matrix.length];
        for (int p = 0; p < matrix.length; p++) {
            double mirror = matrix[fill.twin[p]];
            diffusive[p] = (SYMMETRIC * mirror - matrix[p]) * (SYMMETRIC * matrix[p] - mirror) > 0;
            re[p] = -matrix[p];
        }
        Arrays.fill(im, 0);
        int[] entryAt = new int[diagonal.length];
        Arrays.fill(entryAt, -1);
        double[] inverse = new double[2];
        for (int i = 0; i < diagonal.length; i++) {
            for (int p = start[i]; p < start[i + 1]; p++) {
                entryAt[columns[p]] = p;
            }
            for (int p = start[i]; p < diagonal[i]; p++) {
                eliminate(i, p, entryAt, diffusive);
            }
            Complex.invert(real + re[diagonal[i]], imaginary + im[diagonal[i]], inverse, 0);
            re[diagonal[i]] = inverse[0];
            im[diagonal[i]] = inverse[1];
        }
        return Vectors.firstNonFinite(re) < 0 && Vectors.firstNonFinite(im) < 0;
    }

    /** Divides each row by the sum of its magnitudes, with every unknown measured by its own scale. */
    private void equilibrate() {
        double[] scales = new double[diagonal.length];
        for (int i = 0; i < scales.length; i++) {
            scales[i] = 1 / krylov.weights[fill.order[i]];
        }
        for (int i = 0; i < scales.length; i++) {
            double sum = (Math.abs(shiftRe) + Math.abs(shiftIm)) * scales[i];
            for (int p = start[i]; p < start[i + 1]; p++) {
                sum += Math.abs(matrix[p]) * scales[columns[p]];
            }
            errorPerResidual[i] = Double.isFinite(sum) ? scales[i] / sum : 0;
        }
    }

    /** Clears entry p of a row with the earlier row of its column. Entries of earlier rows linger in the index. */
    private void eliminate(int row, int p, int[] entryAt, boolean[] diffusive) {
        int pivot = diagonal[columns[p]];
        int end = start[columns[p] + 1];
        double a = re[p] * re[pivot] - im[p] * im[pivot];
        double b = re[p] * im[pivot] + im[p] * re[pivot];
        re[p] = a;
        im[p] = b;
        for (int q = pivot + 1; q < end; q++) {
            int target = entryAt[columns[q]];
            boolean inside = target >= start[row];
            if (inside || diffusive[p] && diffusive[q]) {
                target = inside ? target : diagonal[row];
                re[target] -= a * re[q] - b * im[q];
                im[target] -= a * im[q] + b * re[q];
            }
        }
        products += end - pivot;
    }

    @Override
    public boolean solve(double[] real, double[] imaginary) {
        double[][] x = krylov.load(real, imaginary, fill.order);
        solveLower(x[0], x[1]);
        solveUpper(x[0], x[1]);
        boolean solved = krylov.iterate(this::apply)
                && krylov.confirm((solution, error) -> boundError(solution, real, imaginary, error));
        // An entry of J is real, and counts as half a product.
        products += (1 + krylov.applications()) * (1.5 * matrix.length + Krylov.PRODUCTS * diagonal.length);
        if (solved) {
            krylov.store(real, imaginary, fill.order);
        }
        return solved;
    }

    /** The complex products that all its factorizations and solves have taken. */
    public double products() {
        return products;
    }

    private void solveLower(double[] x, double[] y) {
        for (int i = 0; i < diagonal.length; i++) {
            double a = x[i];
            double b = y[i];
            for (int p = start[i]; p < diagonal[i]; p++) {
                int j = columns[p];
                a -= re[p] * x[j] - im[p] * y[j];
                b -= re[p] * y[j] + im[p] * x[j];
            }
            x[i] = a;
            y[i] = b;
        }
    }

    private void solveUpper(double[] x, double[] y) {
        for (int i = diagonal.length - 1; i >= 0; i--) {
            double a = x[i];
            double b = y[i];
            int pivot = diagonal[i];
            for (int p = pivot + 1; p < start[i + 1]; p++) {
                int j = columns[p];
                a -= re[p] * x[j] - im[p] * y[j];
                b -= re[p] * y[j] + im[p] * x[j];
            }
            x[i] = a * re[pivot] - b * im[pivot];
            y[i] = a * im[pivot] + b * re[pivot];
        }
    }

    /** Multiplies by the shifted matrix, and solves with the factors. */
    private void apply(double[][] vector, double[][] image) {
        multiply(vector, image);
        solveLower(image[0], image[1]);
        solveUpper(image[0], image[1]);
    }

    /** Writes the equilibrated residual of a solution. The right side is in the order of the caller. */
    private void boundError(double[][] solution, double[] real, double[] imaginary, double[][] error) {
        multiply(solution, error);
        for (int i = 0; i < diagonal.length; i++) {
            error[0][i] = (error[0][i] - real[fill.order[i]]) * errorPerResidual[i];
            error[1][i] = (error[1][i] - imaginary[fill.order[i]]) * errorPerResidual[i];
        }
    }

    private void multiply(double[][] vector, double[][] image) {
        double[] u = vector[0];
        double[] v = vector[1];
        double[] x = image[0];
        double[] y = image[1];
        for (int i = 0; i < diagonal.length; i++) {
            double a = shiftRe * u[i] - shiftIm * v[i];
            double b = shiftRe * v[i] + shiftIm * u[i];
            for (int p = start[i]; p < start[i + 1]; p++) {
                a -= matrix[p] * u[columns[p]];
                b -= matrix[p] * v[columns[p]];
            }
            x[i] = a;
            y[i] = b;
        }
    }
}
