package org.koopman.ask.internal.spectral;

/** Collocation points in the cube [-1, 1]^d, one of them at its center. A grid owns scratch space: one per thread. */
public interface Grid {
    /** The number of axes. */
    int dimension();

    /** The number of nodes. */
    int size();

    /** The index of the node at the center. */
    int center();

    /** The coordinate of every node along one axis. Not a copy. */
    double[] coordinates(int axis);

    /**
     * Applies the transpose of the sum over all axes of diag(velocity[axis]) D[axis], where D[axis] differentiates
     * the grid's interpolant.
     */
    void advectTransposed(double[][] velocity, double[] weights, double[] out);
}
