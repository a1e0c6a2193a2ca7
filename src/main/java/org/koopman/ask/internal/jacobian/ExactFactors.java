package org.koopman.ask.internal.jacobian;

import org.koopman.ask.internal.linear.DenseLu;
import org.koopman.ask.internal.linear.Fill;
import org.koopman.ask.internal.linear.Pattern;
import org.koopman.ask.internal.linear.ShiftedSolver;
import org.koopman.ask.internal.linear.SparseLu;

/** The cheaper of sparse and dense LU factors for a pattern, and what they cost in complex products. */
final class ExactFactors {
    /** From this size on, a dense product takes the next share of the time of a sparse one. */
    private static final int VECTORIZED = 40;
    private static final double DENSE_SHARE = 0.3;
    /** The indices that go with each entry of a sparse triangle. */
    private static final int INDEX_BYTES = 3 * Integer.BYTES;

    /** The products of one factorization, and of one solve. */
    final double factorProducts;
    final double solveProducts;
    /** The number of shifts whose factors fit in the memory: at least two. */
    final int room;

    private final Pattern pattern;
    /** Null for dense factors. */
    private final Fill fill;

    private ExactFactors(Pattern pattern, Fill fill, long maxBytes) {
        this.pattern = pattern;
        this.fill = fill;
        double size = pattern.size();
        if (fill == null) {
            factorProducts = denseProducts(size);
            solveProducts = DENSE_SHARE * size * size;
            room = (int) (maxBytes / denseBytes(size));
        } else {
            double entries = fill.entries() + 1.0;
            factorProducts = fill.products();
            solveProducts = 2.0 * fill.entries() + size;
            room = Math.max(2, (int) ((maxBytes - INDEX_BYTES * entries) / (SparseLu.BYTES_PER_ENTRY * entries)));
        }
    }

    /** Null if a factorization would take more than so many products, or two would take more than so much memory. */
    static ExactFactors within(Pattern pattern, double maxProducts, long maxBytes) {
        double size = pattern.size();
        double dense = denseProducts(size);
        boolean denseServes = size >= VECTORIZED && dense <= maxProducts && 2 * denseBytes(size) <= maxBytes;
        Fill fill = Fill.complete(pattern, maxBytes / (2 * SparseLu.BYTES_PER_ENTRY + INDEX_BYTES),
                denseServes ? dense : maxProducts);
        return fill != null || denseServes ? new ExactFactors(pattern, fill, maxBytes) : null;
    }

    /** The products of a dense factorization, weighted by their speed. */
    static double denseProducts(double size) {
        return DENSE_SHARE * size * size * size / 3;
    }

    private static double denseBytes(double size) {
        return DenseLu.BYTES_PER_ENTRY * size * size;
    }

    /** Allocates the factors for one shift. */
    ShiftedSolver newSolver() {
        return fill == null ? new DenseLu(pattern) : new SparseLu(fill);
    }
}
