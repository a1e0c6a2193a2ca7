package org.koopman.ask.internal.jacobian;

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
    /** Past this many products for each entry of the matrix, iterating is tried first ... */
    private static final double MOST_PRODUCTS = 500;
    /** ... unless the factors take no more than those of a full matrix of this size. */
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
    /** Exact factors were to be chosen if they took up to so many complex products. */
    private final double most;
    private double cost;
    /** The real products of one factorization, and of one solve. */
    private double factorProducts;
    private double solveProducts;
    private int room = SHIFTS;

    /**
     * Chooses for a Jacobian. An iterative solver measures by the weights, which the caller keeps up to date.
     *
     * @param iterations the most that one shift has taken between two factorizations, or infinity after a failure
     */
    Factorizations(Jacobian jacobian, double[] weights, double iterations) {
        pattern = jacobian.matrix() == null ? null : jacobian.matrix().pattern;
        most = pattern == null ? 0 : worth(iterations);
        Supplier<ShiftedSolver> direct = pattern == null ? null : chooseDirect();
        maker = direct != null ? direct : chooseIterative(jacobian, weights);
    }

    /** What exact factors may cost. An iteration has two products with the matrix, and two sweeps of its size. */
    private double worth(double iterations) {
        return Math.max(Math.max(MOST_PRODUCTS, 4 * iterations) * (pattern.entries() + pattern.size()),
                denseProducts(ALWAYS_DIRECT) / COMPLEX);
    }

    private Supplier<ShiftedSolver> chooseDirect() {
        double size = pattern.size();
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

    /** Whether these solvers were chosen for the Jacobian as it is now, and for at least half so many iterations. */
    boolean suit(Jacobian jacobian, double iterations) {
        return jacobian.matrix() == null ? pattern == null
                : pattern == jacobian.matrix().pattern && worth(iterations) <= 2 * most;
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
