package org.koopman.ask.internal.stiff;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Pattern;
import org.koopman.ask.internal.linear.SparseMatrix;

/** The ways to find where a Jacobian has entries, from the cheapest to the surest. Each returns null if it fails. */
final class PatternSearch {
    /** The entries on each side of the diagonal in the band that is tried. */
    private static final int HALF_BAND = 3;
    /** A product may be off by this share of its terms' magnitudes. */
    private static final double MISMATCH = 0.02;

    private final Differences differences;
    private final int size;
    private final double[] direction;
    private final double[] response;

    PatternSearch(Differences differences) {
        this.differences = differences;
        size = differences.size();
        direction = new double[size];
        response = new double[size];
    }

    /** Supposes a narrow band, which takes eight calls to estimate and test. */
    Pattern band() {
        Pattern.Builder band = new Pattern.Builder(size);
        for (int i = 0; i < size; i++) {
            for (int j = Math.max(0, i - HALF_BAND); j < size && j <= i + HALF_BAND; j++) {
                band.add(j);
            }
            band.endRow();
        }
        Pattern pattern = band.build();
        Coloring coloring = new Coloring(pattern, true);
        double[] values = new double[pattern.entries()];
        coloring.estimate(differences, values);
        return matches(pattern, values, 0) ? pruned(pattern, coloring, values, 0) : null;
    }

    /** Narrows the entries down by group tests, and sorts out the rest. Drops those below a share of their row. */
    Pattern byGroups(double negligible, boolean exact) {
        Pattern candidates = new GroupTests(differences, negligible).candidates();
        if (candidates == null) {
            return null;
        }
        Coloring coloring = new Coloring(candidates, exact);
        double[] values = new double[candidates.entries()];
        coloring.estimate(differences, values);
        return pruned(candidates, coloring, values, negligible);
    }

    private Pattern pruned(Pattern pattern, Coloring coloring, double[] values, double negligible) {
        Pattern.Builder kept = new Pattern.Builder(size);
        for (int i = 0; i < size; i++) {
            double largest = 0;
            for (int p = pattern.start[i]; p < pattern.start[i + 1] && negligible > 0; p++) {
                largest = Math.max(largest, Math.abs(values[p] * differences.increment(pattern.columns[p])));
            }
            for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
                double answer = Math.abs(values[p] * differences.increment(pattern.columns[p]));
                if (answer > negligible * largest || coloring.isDense(i)) {
                    kept.add(pattern.columns[p]);
                }
            }
            kept.endRow();
        }
        return kept.build();
    }

    /** Takes the columns one by one, which gives the values too. It fails past a limit on the entries. */
    SparseMatrix byColumns(int maxEntries) {
        SparseMatrix.Builder columns = new SparseMatrix.Builder(size);
        int[][] singles = new int[size][];
        Arrays.setAll(singles, j -> new int[] {j});
        differences.probe(singles, (j, change) -> columns.addRow(change, 1 / differences.increment(j)),
                () -> columns.entries() > maxEntries);
        return columns.entries() > maxEntries ? null : columns.build().transpose();
    }

    /** Tests a matrix with one random product. Rates far below the given one do not count. */
    boolean matches(Pattern pattern, double[] values, double slowest) {
        differences.randomDirection(direction);
        if (!differences.respond(direction, 1, response)) {
            return false;
        }
        for (int i = 0; i < size; i++) {
            double mismatch = response[i];
            double terms = slowest * direction[i];
            for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
                double term = values[p] * direction[pattern.columns[p]];
                mismatch -= term;
                terms += Math.abs(term);
            }
            if (!(Math.abs(mismatch) <= MISMATCH * terms)) {
                return false;
            }
        }
        return true;
    }
}
