package org.koopman.ask.internal.jacobian;

import org.koopman.ask.internal.linear.IncompleteFill;
import org.koopman.ask.internal.linear.IncompleteLu;
import org.koopman.ask.internal.linear.Krylov;
import org.koopman.ask.internal.linear.MatrixFree;
import org.koopman.ask.internal.linear.Pattern;
import org.koopman.ask.internal.linear.ShiftedSolver;
import org.koopman.ask.internal.spectral.RadauRule;

/**
 * The solvers for all shifts of a step. They use exact factors where those are cheap, and else start by iterating on
 * incomplete ones. Where even these do not fit, they iterate on products alone. Only counts of operations decide.
 */
final class Factorizations {
    /** The most shifts that a step has. */
    static final int SHIFTS = (RadauRule.MAX_POINTS + 1) / 2;

    /** The cap on the memory of the factors. */
    private static final long MAX_BYTES = 128L << 20;
    /** Exact factors of up to this many products for each entry of J cost less than one step's iterations. */
    private static final double ITERATION_PRODUCTS = 150;
    /** Exact factors are always taken if they cost no more than those of a full matrix of this size. */
    private static final int ALWAYS_EXACT = 250;
    /** So many products take less time than is worth a single call. */
    private static final double FREE_PRODUCTS = 1e5;
    /** A solve with no factors at all is reckoned at this many products for each entry of J. */
    private static final int MATRIX_FREE_PRODUCTS = 40;
    /** The real products in a complex one. */
    private static final int COMPLEX = 4;

    private final ShiftedSolver[] solvers = new ShiftedSolver[SHIFTS];
    private final Jacobian jacobian;
    /** Null if J is not stored. */
    private final Pattern pattern;
    /** The three ways to solve. Exactly one is not null. */
    private final ExactFactors direct;
    private final IterativeSolvers iterative;
    private final Krylov matrixFree;
    /** The number of shifts whose incomplete factors fit under the cap. */
    private final int incompleteRoom;

    /** Chooses for a Jacobian. An iterative solver measures by the weights, which the caller keeps up to date. */
    Factorizations(Jacobian jacobian, double[] weights) {
        this.jacobian = jacobian;
        pattern = jacobian.matrix() == null ? null : jacobian.matrix().pattern;
        double most = pattern == null ? 0 : iterationProducts(pattern);
        direct = pattern == null ? null : ExactFactors.within(pattern, most, MAX_BYTES);
        IncompleteFill fill = pattern == null || direct != null ? null : new IncompleteFill(pattern);
        incompleteRoom = fill == null ? 0 : (int) (MAX_BYTES / IncompleteLu.BYTES_PER_ENTRY / fill.entries());
        iterative = incompleteRoom < 2 ? null : new IterativeSolvers(pattern, fill, weights, most, MAX_BYTES);
        matrixFree = direct == null && iterative == null ? new Krylov(weights) : null;
    }

    /** What exact factors may cost to be taken at once. Long rows make even incomplete factors costly. */
    private static double iterationProducts(Pattern pattern) {
        double entries = pattern.entries() + pattern.size();
        return Math.max((ITERATION_PRODUCTS + entries / pattern.size()) * entries,
                ExactFactors.denseProducts(ALWAYS_EXACT));
    }

    /** The real products of a dense factorization, weighted by their speed. */
    static double denseProducts(double size) {
        return COMPLEX * ExactFactors.denseProducts(size);
    }

    /** The exact factors that are in use, or null. */
    private ExactFactors exact() {
        return iterative == null ? direct : iterative.successor();
    }

    /** Whether the solves iterate. */
    boolean iterates() {
        return exact() == null;
    }

    /** The real products of so many factorizations and solves. */
    double products(int factorizations, int solves) {
        ExactFactors exact = exact();
        if (exact != null) {
            return COMPLEX * (factorizations * exact.factorProducts + solves * exact.solveProducts);
        }
        double entries = pattern == null ? jacobian.size() : pattern.entries();
        double solve = iterative == null ? MATRIX_FREE_PRODUCTS * entries : iterative.solveProducts();
        return COMPLEX * (factorizations * entries + solves * solve);
    }

    /** Whether these solvers were chosen for the pattern that the Jacobian has now. */
    boolean areCurrent() {
        return pattern == (jacobian.matrix() == null ? null : jacobian.matrix().pattern);
    }

    /** What a factorization costs, in solves. */
    double cost() {
        ExactFactors exact = exact();
        return exact == null ? 0 : Math.max(0, exact.factorProducts - FREE_PRODUCTS) / exact.solveProducts;
    }

    /** The number of shifts whose factors fit under the cap: at least two. */
    int room() {
        ExactFactors exact = exact();
        return Math.min(SHIFTS, exact != null ? exact.room : iterative != null ? incompleteRoom : SHIFTS);
    }

    /** The solver for a shift. */
    ShiftedSolver get(int shift) {
        if (solvers[shift] == null) {
            solvers[shift] = direct != null ? direct.newSolver()
                    : iterative != null ? iterative.newSolver(shift) : new MatrixFree(jacobian::multiply, matrixFree);
        }
        return solvers[shift];
    }
}
