package org.koopman.ask.support;

import java.util.function.ToDoubleBiFunction;
import org.koopman.ask.internal.linear.SparseMatrix;

/** Sparse matrices for the tests of the linear solvers. */
public final class Matrices {
    private Matrices() {
    }

    /** The matrix with an entry wherever a function of the row and the column is not zero. */
    public static SparseMatrix of(int size, ToDoubleBiFunction<Integer, Integer> entry) {
        SparseMatrix.Builder builder = new SparseMatrix.Builder(size);
        for (int i = 0; i < size; i++) {
            int row = i;
            builder.addRow(Ivp.tabulate(size, j -> entry.applyAsDouble(row, j)), 1);
        }
        return builder.build();
    }

    /** Diffusion on a periodic square. */
    public static SparseMatrix diffusion(int side, double rate) {
        return of(side * side, (i, j) -> i.equals(j) ? -4 * rate : areNeighbors(side, i, j) ? rate : 0);
    }

    /** Undamped waves on it. The matrix is skew, and at a high rate no iteration converges. */
    public static SparseMatrix waves(int side, double rate) {
        return of(side * side, (i, j) -> areNeighbors(side, i, j) ? (i - j > 0 ? rate : -rate) * (2 + Math.sin(i * j))
                : 0);
    }

    private static boolean areNeighbors(int side, int i, int j) {
        int across = Math.abs(i % side - j % side);
        int down = Math.abs(i / side - j / side);
        return Math.min(across, side - across) + Math.min(down, side - down) == 1;
    }
}
