package org.koopman.ask.internal.jacobian;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Pattern;
import org.koopman.ask.internal.linear.SparseMatrix;

/** The two ways to find where a Jacobian has entries. Each returns null if it fails. */
final class PatternSearch {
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

    /** Narrows the entries down by group tests near the center, and sorts out the rest. */
    Pattern byGroups() {
        differences.displace();
        Pattern candidates = new GroupTests(differences).candidates();
        if (candidates == null) {
            return null;
        }
        Coloring coloring = new Coloring(candidates, false);
        double[] values = new double[candidates.entries()];
        coloring.estimate(differences, values);
        Pattern.Builder kept = new Pattern.Builder(size);
        for (int i = 0; i < size; i++) {
            for (int p = candidates.start[i]; p < candidates.start[i + 1]; p++) {
                if (values[p] != 0 || coloring.isDense(i)) {
                    kept.add(candidates.columns[p]);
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
