package org.koopman.ask.internal.stiff;

import java.util.function.Supplier;
import org.koopman.ask.internal.linear.DenseLu;
import org.koopman.ask.internal.linear.Fill;
import org.koopman.ask.internal.linear.Krylov;
import org.koopman.ask.internal.linear.Pattern;
import org.koopman.ask.internal.linear.ShiftedSolver;
import org.koopman.ask.internal.linear.SparseLu;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.RadauRule;

/** The solvers for all shifts of a step. They are dense, sparse or iterative, by the counts of their operations. */
final class Factorizations {
    /** The cap on the memory of the factors. */
    private static final long MAX_BYTES = 128L << 20;
    /** The most shifts that a step has. */
    private static final int SHIFTS = (RadauRule.MAX_POINTS + 1) / 2;
    /** The indices that go with each entry of a sparse triangle. */
    private static final int INDEX_BYTES = 3 * Integer.BYTES;
    /** Past this many products for each entry of the matrix, a factorization costs more than iterating does ... */
    private static final double MOST_PRODUCTS = 100;
    /** ... unless it takes no more than a full matrix of this size does, or an iteration has failed. */
    private static final int ALWAYS_DIRECT = 400;
    /** From this size on, a dense product takes the next share of the time of a sparse one. */
    private static final int VECTORIZED = 40;
    private static final double DENSE_SHARE = 0.3;
    /** So many products take less time than is worth a single call. */
    private static final double FREE_PRODUCTS = 1e5;
    private static final int KRYLOV_ROWS = 10;
    /** The real products in a complex one. */
    private static final int COMPLEX = 4;

    private final ShiftedSolver[] solvers = new ShiftedSolver[SHIFTS];
    private final Supplier<ShiftedSolver> maker;
    private final Pattern pattern;
    private double cost;
    /** The real products of one factorization, and of one solve. */
    private double factorProducts;
    private double solveProducts;
    private int room = SHIFTS;

    /** Chooses for a Jacobian. An iterative solver measures by the weights, which the caller keeps up to date. */
    Factorizations(Jacobian jacobian, double[] weights, boolean iterationFailed) {
        pattern = jacobian.matrix() == null ? null : jacobian.matrix().pattern;
        Supplier<ShiftedSolver> direct = pattern == null ? null : chooseDirect(iterationFailed);
        maker = direct != null ? direct : chooseIterative(jacobian, weights);
    }

    private Supplier<ShiftedSolver> chooseDirect(boolean iterationFailed) {
        double size = pattern.size();
        double most = iterationFailed ? Double.POSITIVE_INFINITY
                : Math.max(MOST_PRODUCTS * (pattern.entries() + size), denseProducts(ALWAYS_DIRECT) / COMPLEX);
        double dense = denseProducts(size) / COMPLEX;
        double denseBytes = DenseLu.BYTES_PER_ENTRY * size * size;
        boolean denseServes = size >= VECTORIZED && dense <= most && 2 * denseBytes <= MAX_BYTES;
        Fill fill = Fill.complete(pattern, MAX_BYTES / (2 * SparseLu.BYTES_PER_ENTRY + INDEX_BYTES),
                denseServes ? dense : most);
        if (fill != null) {
            cost = Math.max(0, fill.products() - FREE_PRODUCTS) / (2.0 * fill.entries() + size);
            room = roomFor(fill);
            count(fill.products(), 2.0 * fill.entries() + size);
            return () -> new SparseLu(fill);
        }
        if (!denseServes) {
            return null;
        }
        cost = Math.max(0, dense - FREE_PRODUCTS) / (DENSE_SHARE * size * size);
        room = (int) Math.min(SHIFTS, MAX_BYTES / denseBytes);
        count(dense, DENSE_SHARE * size * size);
        return () -> new DenseLu(pattern);
    }

    /** The real products of a dense factorization, weighted by their speed. */
    static double denseProducts(double size) {
        return COMPLEX * DENSE_SHARE * size * size * size / 3;
    }

    private void count(double factor, double solve) {
        factorProducts = COMPLEX * factor;
        solveProducts = COMPLEX * solve;
    }

    /** The real products of so many factorizations and solves. */
    double products(int factorizations, int solves) {
        return factorizations * factorProducts + solves * solveProducts;
    }

    private static int roomFor(Fill fill) {
        double entries = fill.entries() + 1.0;
        return (int) Math.min(SHIFTS, (MAX_BYTES - INDEX_BYTES * entries) / (SparseLu.BYTES_PER_ENTRY * entries));
    }

    private Supplier<ShiftedSolver> chooseIterative(Jacobian jacobian, double[] weights) {
        Fill incomplete = pattern == null ? null : Fill.none(pattern);
        Fill fill = incomplete == null || roomFor(incomplete) < 2 ? null : incomplete;
        room = fill == null ? SHIFTS : roomFor(fill);
        double entries = pattern == null ? jacobian.size() : pattern.entries();
        // Some ten iterations, each with two products and two sweeps of the factors.
        count(entries, 4 * KRYLOV_ROWS * entries);
        double[][] scratch = Vectors.matrix(KRYLOV_ROWS, jacobian.size());
        return () -> new Krylov(jacobian::multiply, fill == null ? null : new SparseLu(fill), weights, scratch);
    }

    /** Whether these solvers were chosen for the Jacobian as it is now. */
    boolean suit(Jacobian jacobian) {
        return pattern == (jacobian.matrix() == null ? null : jacobian.matrix().pattern);
    }

    /** What a factorization costs, in solves. */
    double cost() {
        return cost;
    }

    /** The number of shifts whose factors fit under the cap: at least two. */
    int room() {
        return room;
    }

    /** The solver for a shift. */
    ShiftedSolver get(int shift) {
        if (solvers[shift] == null) {
            solvers[shift] = maker.get();
        }
        return solvers[shift];
    }
}
