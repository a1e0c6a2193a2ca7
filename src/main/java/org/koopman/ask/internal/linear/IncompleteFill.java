package org.koopman.ask.internal.linear;

/**
 * The symbolic half of an incomplete factorization with no fill, ILU(0): an order of the unknowns, and the pattern of
 * the matrix plus its transpose and its diagonal in that order. It serves all matrices with one pattern.
 *
 * <p>The order is that of a breadth-first search, reversed. It does not depend much on how the user has numbered a
 * grid, it is exact for a tree, and successive rows of a triangular solve seldom wait for each other.
 */
public final class IncompleteFill {
    /** The unknowns in the order of their elimination. */
    final int[] order;
    final Pattern pattern;
    /** The number of each row's diagonal entry, and of each entry's mirror image. */
    final int[] diagonal;
    final int[] twin;
    /** For each entry of the matrix, its number here. */
    final int[] slots;

    /** Orders the unknowns of a pattern. */
    public IncompleteFill(Pattern matrix) {
        Pattern graph = matrix.union(matrix.transpose());
        order = byLevels(graph);
        int[] place = new int[order.length];
        for (int k = 0; k < order.length; k++) {
            place[order[k]] = k;
        }
        Pattern.Builder rows = new Pattern.Builder(order.length);
        for (int row : order) {
            rows.add(place[row]);
            for (int p = graph.start[row]; p < graph.start[row + 1]; p++) {
                if (graph.columns[p] != row) {
                    rows.add(place[graph.columns[p]]);
                }
            }
            rows.endRow();
        }
        pattern = rows.build();
        twin = new int[pattern.entries()];
        pattern.transpose(twin);
        diagonal = new int[order.length];
        slots = new int[matrix.entries()];
        for (int row = 0; row < order.length; row++) {
            diagonal[row] = pattern.find(row, row);
            for (int p = matrix.start[row]; p < matrix.start[row + 1]; p++) {
                slots[p] = pattern.find(place[row], place[matrix.columns[p]]);
            }
        }
    }

    /** Long rows come last and take no part in the search, since they would put all their neighbors on one level. */
    private static int[] byLevels(Pattern graph) {
        int size = graph.size();
        int[] order = new int[size];
        boolean[] placed = new boolean[size];
        int free = size;
        double longest = Math.max(Math.sqrt(size), 2.0 * graph.entries() / size);
        for (int i = 0; i < size; i++) {
            if (graph.length(i) > longest) {
                placed[i] = true;
                order[--free] = i;
            }
        }
        for (int root = 0; root < size; root++) {
            if (!placed[root]) {
                placed[root] = true;
                order[--free] = root;
                free = search(graph, order, placed, free);
            }
        }
        return order;
    }

    /** Fills the order downwards with all that the latest unknown reaches, and returns how many places are left. */
    private static int search(Pattern graph, int[] order, boolean[] placed, int root) {
        int free = root;
        for (int k = root; k >= free; k--) {
            for (int p = graph.start[order[k]]; p < graph.start[order[k] + 1]; p++) {
                if (!placed[graph.columns[p]]) {
                    placed[graph.columns[p]] = true;
                    order[--free] = graph.columns[p];
                }
            }
        }
        return free;
    }

    /** The entries of both factors. */
    public int entries() {
        return pattern.entries();
    }
}
