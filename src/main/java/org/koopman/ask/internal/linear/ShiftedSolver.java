package org.koopman.ask.internal.linear;

/**
 * Solves (&sigma; - J) x = b for a real matrix J and a complex shift &sigma;.
 *
 * <p>No solver exchanges rows. Unknowns that depend only on each other and have a right side of zero then stay exactly
 * zero. Off the real axis, a pivot vanishes only if the shift is an eigenvalue of a leading block.
 */
public interface ShiftedSolver {
    /** Prepares for a shift and the values of J, and tells whether that has worked. */
    boolean factor(double[] values, double real, double imaginary);

    /** Replaces b with x, and tells whether that has worked. An iteration that fails leaves b as it was. */
    boolean solve(double[] real, double[] imaginary);
}
