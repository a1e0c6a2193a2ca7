package org.koopman.ask.internal.linear;

/**
 * Solves (&sigma;<sub>k</sub> - J) x<sub>k</sub> = b<sub>k</sub> for up to three complex shifts at once. The vectors
 * are interleaved: each unknown has {@link #LANES} numbers side by side, the real and the imaginary part for each
 * shift in turn. As with a {@link ShiftedSolver}, no rows are exchanged.
 */
public interface ShiftedFamily {
    /** The numbers for each unknown. */
    int LANES = 6;

    /**
     * Prepares for J and some shifts, and tells whether that has worked.
     *
     * @param matrix the entries of J, or null for solvers that need only its products
     * @param shifts the real and the imaginary part of each, which are to be divided by the step
     */
    boolean factor(SparseMatrix matrix, double[] shifts, double step);

    /** Replaces all right sides with the solutions, and tells whether that has worked. Later unknowns are left. */
    boolean solveAll(double[] lanes);

    /** The same for the first shift alone, and a vector in two parts. */
    boolean solveFirst(double[] real, double[] imaginary);

    /** The real products that factoring and solving have taken so far. */
    double products();
}
