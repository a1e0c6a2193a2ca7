package org.koopman.ask.internal.jacobian;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Pattern;
import org.koopman.ask.internal.linear.SparseMatrix;

/**
 * An estimate of the Jacobian of the leading equations. Users give no pattern, so it finds one and keeps it, and looks
 * again when a random product shows that entries are missing. With too many entries to store, it offers only products.
 */
final class Jacobian {
    /** The most entries that are stored: a full matrix of 1448 rows. */
    private static final int MAX_ENTRIES = 1 << 21;
    /** Up to this size the matrix is kept full, since colors and their test would save next to no calls. */
    private static final int FULL = 8;
    /** Up to this size the columns are simply taken one by one. */
    private static final int SMALL = 150;
    /** A pattern is searched again when it has wasted this multiple of what that costs. */
    private static final double DISTRUST = 8;
    /** About the calls of a search by group tests. */
    private static final int SEARCH_CALLS = 120;

    private final Differences differences;
    private final PatternSearch search;
    private final Resolvent.Budget budget;
    private final int size;
    /** Null before the first estimate, and where only products are offered. */
    private SparseMatrix matrix;
    private Coloring coloring;
    private boolean searched;
    private boolean provided;
    /** The calls that poor estimates have cost since the latest search, and since dense rows were last measured. */
    private double waste;
    private double smeared;

    Jacobian(Differences differences, Resolvent.Budget budget) {
        this.differences = differences;
        this.budget = budget;
        size = differences.size();
        search = new PatternSearch(differences);
        // The host's form is a full matrix, and for one equation the test costs as much as the difference.
        provided = size > 1 && (long) size * size <= 2L * MAX_ENTRIES;
    }

    /** About the calls that a first estimate takes. */
    static int searchCalls(int size) {
        return Math.min(size, SEARCH_CALLS) / 2;
    }

    int size() {
        return size;
    }

    /** The entries, or null if only products are offered. Its pattern is a new object whenever it has changed. */
    SparseMatrix matrix() {
        return matrix;
    }

    /** The calls that an estimate takes. */
    int calls() {
        return matrix == null ? 0 : provided ? 1 : size <= FULL ? size : Math.min(size, coloring.calls() + 1);
    }

    /** The calls that make it. */
    Differences differences() {
        return differences;
    }

    /** Has the next estimate search for the pattern. */
    void distrustPattern() {
        searched = false;
    }

    /** Records calls that a better estimate would have saved. */
    void charge(double calls) {
        waste += calls;
        smeared += calls;
    }

    /**
     * Estimates it at a point where the equations have been called, for steps of about a length. Tells whether the run
     * can afford that.
     */
    boolean estimate(double time, double[] state, double[] rate, double length) {
        differences.center(time, state, rate);
        if (size <= FULL && matrix == null) {
            matrix = new SparseMatrix(Pattern.full(size));
        }
        provided = provided && adoptProvided(length);
        if (!provided && size <= FULL) {
            differences.writeColumns(matrix.values);
            return true;
        }
        if (provided || searched && (matrix == null || isServedByColors(length))) {
            return true;
        }
        Pattern pattern = size <= SMALL ? null : search.byGroups();
        differences.center(time, state, rate);
        if (pattern == null && size > SMALL && !budget.affords(size, Factorizations.denseProducts(size))) {
            return false;
        }
        smeared += matrix == null ? 0 : SEARCH_CALLS;
        searched = true;
        waste = 0;
        if (pattern != null) {
            widen(pattern);
            estimateByColors();
        } else {
            adopt(search.byColumns(MAX_ENTRIES));
        }
        return true;
    }

    private boolean adoptProvided(double length) {
        double[][] rows = differences.provided();
        if (rows == null || rows.length != size) {
            return false;
        }
        SparseMatrix.Builder builder = new SparseMatrix.Builder(size);
        for (double[] row : rows) {
            if (row == null || row.length != size) {
                return false;
            }
            builder.addRow(row, 1);
        }
        SparseMatrix given = builder.build();
        if (given.values.length > MAX_ENTRIES || !search.matches(given.pattern, given.values, 1 / length)) {
            return false;
        }
        adopt(given);
        return true;
    }

    /**
     * A large pattern that fails its test is searched again only once it has wasted what that costs. Entries too small
     * for the test can matter in a very stiff system, so after far more waste any pattern is.
     */
    private boolean isServedByColors(double length) {
        double cost = size <= SMALL ? size : SEARCH_CALLS + coloring.widest();
        if (coloring.calls() + 1 >= size || waste >= DISTRUST * cost) {
            return false;
        }
        estimateByColors();
        return size > SMALL && waste < cost || search.matches(matrix.pattern, matrix.values, 1 / length);
    }

    /**
     * The entries of a dense row are only {@link DenseRows guessed}. So it is measured, entry by entry, once poor
     * estimates have cost as many calls as that takes.
     */
    private void estimateByColors() {
        boolean measured = coloring.widest() > 0 && smeared >= coloring.widest();
        (measured ? new Coloring(matrix.pattern, true) : coloring).estimate(differences, matrix.values);
        smeared = measured ? 0 : smeared;
    }

    private void adopt(SparseMatrix found) {
        if (found == null) {
            matrix = null;
        } else {
            widen(found.pattern);
            matrix.assign(found);
        }
    }

    /** Entries that are zero now may not stay so, and the pattern only grows. */
    private void widen(Pattern pattern) {
        Pattern both = matrix == null ? pattern : matrix.pattern.union(pattern);
        if (matrix == null || both.entries() > matrix.pattern.entries()) {
            matrix = new SparseMatrix(both);
            coloring = new Coloring(both, size <= SMALL);
        }
    }

    /** Writes its product with a vector. Without stored entries, that takes a call of the equations. */
    void multiply(double[] vector, double[] product) {
        if (matrix != null) {
            for (int i = 0; i < size; i++) {
                product[i] = matrix.rowTimes(i, vector);
            }
            return;
        }
        double length = differences.length(vector);
        if (!(length > 0 && differences.respond(vector, 1 / length, product))) {
            Arrays.fill(product, 0);
        }
    }

    /** About the largest magnitude of an eigenvalue, from the diagonal and a few powers. */
    double radius(double[] first, double[] second) {
        differences.randomDirection(first);
        for (int i = 0; i < size; i++) {
            // A smooth direction would miss the fast modes of a grid.
            first[i] -= 1.5 * differences.increment(i);
        }
        double radius = 0;
        for (int pair = 0; pair < 2; pair++) {
            double before = differences.length(first);
            multiply(first, second);
            multiply(second, first);
            radius = before > 0 ? Math.sqrt(differences.length(first) / before) : 0;
        }
        for (int i = 0; i < size && matrix != null; i++) {
            radius = Math.max(radius, Math.abs(matrix.diagonal(i)));
        }
        return radius;
    }
}
