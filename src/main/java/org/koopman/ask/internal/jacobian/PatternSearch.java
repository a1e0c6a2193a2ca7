package org.koopman.ask.internal.jacobian;

import java.util.Arrays;
import java.util.stream.IntStream;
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
        GroupTests tests = new GroupTests(differences);
        Pattern candidates = tests.candidates();
        if (candidates == null) {
            return null;
        }
        boolean[] unresolved = new boolean[size];
        Pattern found = sortOut(candidates, unresolved);
        Pattern fewer = tests.narrow(IntStream.range(0, size).filter(i -> unresolved[i]).toArray());
        return fewer == null ? found : sortOut(fewer, unresolved);
    }

    /** Drops the candidates that prove to be zero, and marks the dense rows that have had to keep all of theirs. */
    private Pattern sortOut(Pattern candidates, boolean[] unresolved) {
        Coloring coloring = new Coloring(candidates, false);
        double[] values = new double[candidates.entries()];
        coloring.estimate(differences, values);
        Pattern.Builder kept = new Pattern.Builder(size);
        for (int i = 0; i < size; i++) {
            boolean[] links = coloring.isDense(i) ? likelyLinks(i, candidates, values, coloring) : null;
            unresolved[i] = links != null && !readsOnly(i, links);
            for (int p = candidates.start[i]; p < candidates.start[i + 1]; p++) {
                if (links == null ? values[p] != 0 : unresolved[i] || links[candidates.columns[p]]) {
                    kept.add(candidates.columns[p]);
                }
            }
            kept.endRow();
        }
        return kept.build();
    }

    /**
     * A row with hundreds of entries answers to every group test, and so looks full. If it is the hub of a network, its
     * columns are likely to be the unknowns whose rows read the hub, other hubs, and inputs that many rows share.
     */
    private boolean[] likelyLinks(int hub, Pattern candidates, double[] values, Coloring coloring) {
        int[] readers = new int[size];
        for (int p = 0; p < values.length; p++) {
            readers[candidates.columns[p]] += values[p] != 0 ? 1 : 0;
        }
        boolean[] links = new boolean[size];
        for (int j = 0; j < size; j++) {
            int mirror = candidates.find(j, hub);
            links[j] = mirror >= 0 && values[mirror] != 0 || coloring.isDense(j) || readers[j] > Coloring.DENSE_ROW;
        }
        return links;
    }

    /** Tells by one call whether a row stays exactly the same when all columns but the given ones move. */
    private boolean readsOnly(int row, boolean[] columns) {
        differences.randomDirection(direction);
        for (int j = 0; j < size; j++) {
            direction[j] = columns[j] ? 0 : direction[j];
        }
        return differences.respond(direction, 1, response) && response[row] == 0;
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
