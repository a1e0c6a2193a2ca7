package org.koopman.ask.internal.jacobian;

import org.koopman.ask.internal.linear.IncompleteFill;
import org.koopman.ask.internal.linear.IncompleteLu;
import org.koopman.ask.internal.linear.Krylov;
import org.koopman.ask.internal.linear.Pattern;
import org.koopman.ask.internal.linear.ShiftedSolver;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Solvers that iterate on incomplete factors for as long as that is the cheaper way. They count their products against
 * what exact factors would have taken, and change to those for good once they have lost the price of a factorization
 * for every shift. A solve that does not converge is repeated at once with exact factors, if any fit in the memory.
 */
final class IterativeSolvers {
    /** Exact factors are kept over several steps, so only this share of the factorizations would be made. */
    private static final double RENEWED = 0.5;
    /** A search for exact factors allows this multiple of the products that prompt it, so that searches are few. */
    private static final double AHEAD = 4;

    private final Pattern pattern;
    private final IncompleteFill fill;
    private final Krylov krylov;
    private final long maxBytes;
    /** The exact factors, or null if none have been found that take up to the next number of products. */
    private ExactFactors exact;
    private double searched;
    /** The products that iterating has lost to them. Old gains count only up to what would end the iterating. */
    private double loss;
    private boolean abandoned;
    /** The products of all iterative solves, and their number. */
    private double products;
    private long solves;

    /** Prepares for a pattern whose exact factors are known to take more than so many products. */
    IterativeSolvers(Pattern pattern, IncompleteFill fill, double[] weights, double searched, long maxBytes) {
        this.pattern = pattern;
        this.fill = fill;
        this.searched = searched;
        this.maxBytes = maxBytes;
        krylov = new Krylov(weights);
    }

    /** The exact factors that have taken over, or null. */
    ExactFactors successor() {
        return abandoned ? exact : null;
    }

    /** The mean products of a solve so far. */
    double solveProducts() {
        return products / Math.max(1, solves);
    }

    /** Allocates the solver for the shift with an index. */
    ShiftedSolver newSolver(int index) {
        return new Solver(index);
    }

    /** Takes in a solve, and the products that its shift has taken since it was factored. */
    private void count(double spent, double sinceFactored) {
        products += spent;
        solves++;
        if (exact == null && sinceFactored > RENEWED * searched) {
            search(AHEAD * sinceFactored / RENEWED);
        }
        if (exact != null) {
            loss += spent - exact.solveProducts;
            abandoned |= loss > Factorizations.SHIFTS * exact.factorProducts;
        }
    }

    private void countFactorization(double spent) {
        if (exact != null) {
            loss = Math.max(loss + spent - RENEWED * exact.factorProducts,
                    -Factorizations.SHIFTS * exact.factorProducts);
        }
    }

    private void fail() {
        if (exact == null && searched < Double.POSITIVE_INFINITY) {
            search(Double.POSITIVE_INFINITY);
        }
        abandoned = exact != null;
    }

    private void search(double maxProducts) {
        searched = maxProducts;
        exact = ExactFactors.within(pattern, maxProducts, maxBytes);
    }

    /** One shift's solver. It remembers the shift, so that it can change its factors between two solves. */
    private final class Solver implements ShiftedSolver {
        private final int index;
        /** Exactly one of these two is null. */
        private IncompleteLu incomplete = new IncompleteLu(fill, krylov);
        private ShiftedSolver complete;
        private double[] values;
        private double shiftRe;
        private double shiftIm;
        private double productsAtFactoring;

        Solver(int index) {
            this.index = index;
        }

        @Override
        public boolean factor(double[] newValues, double real, double imaginary) {
            values = newValues;
            shiftRe = real;
            shiftIm = imaginary;
            if (complete != null || mayChange()) {
                return factorExactly();
            }
            productsAtFactoring = incomplete.products();
            boolean factored = incomplete.factor(values, real, imaginary);
            countFactorization(incomplete.products() - productsAtFactoring);
            if (!factored) {
                fail();
            }
            return factored || mayChange() && factorExactly();
        }

        @Override
        public boolean solve(double[] real, double[] imaginary) {
            if (complete != null || mayChange()) {
                return (complete != null || factorExactly()) && complete.solve(real, imaginary);
            }
            double before = incomplete.products();
            boolean solved = incomplete.solve(real, imaginary);
            count(incomplete.products() - before, incomplete.products() - productsAtFactoring);
            // A right side that is not finite is no fault of the iteration.
            if (!solved && Vectors.firstNonFinite(real) < 0 && Vectors.firstNonFinite(imaginary) < 0) {
                fail();
            }
            return solved || mayChange() && solve(real, imaginary);
        }

        /** A shift whose exact factors do not fit goes on iterating. The next step takes fewer nodes. */
        private boolean mayChange() {
            return abandoned && index < exact.room;
        }

        private boolean factorExactly() {
            incomplete = null;
            complete = complete == null ? exact.newSolver() : complete;
            return complete.factor(values, shiftRe, shiftIm);
        }
    }
}
