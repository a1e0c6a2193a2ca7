package org.koopman.ask.internal.linear;

import java.util.Arrays;

/**
 * Orders the unknowns of a symmetric pattern for little fill, by eliminating one of least degree at a time. An
 * eliminated unknown leaves a clique, which is kept as a list of its members and absorbs the cliques that it met.
 * Degrees are the upper bounds of Amestoy, Davis and Duff (SIAM J. Matrix Anal. Appl. 17, 1996). Unknowns that are
 * coupled to very many others are set aside, and come last.
 */
final class MinimumDegree {
    /** An unknown with more neighbors than this multiple of the square root of the size is set aside. */
    private static final double DENSE = 5;

    private final int size;
    /** For each unknown, its neighbors that no clique accounts for, and its cliques, with the counts of both. */
    private final int[][] neighbors;
    private final int[] neighborCount;
    private final int[][] cliques;
    private final int[] cliqueCount;
    /** For each eliminated unknown, its neighbors at that time. */
    private final int[][] members;
    private final boolean[] absorbed;
    /** For each clique, how many of its members lie outside the newest one, and when that was counted. */
    private final int[] outside;
    private final int[] countedAt;
    /** For each unknown, the latest pivot whose clique it is in. */
    private final int[] mark;
    /** The unknowns of each degree, in doubly linked lists whose heads follow the unknowns in these arrays. */
    private final int[] next;
    private final int[] previous;
    private final int[] degree;
    private final int[] dense;
    private final int[] scratch;
    private int least;

    MinimumDegree(Pattern graph) {
        size = graph.size();
        neighbors = new int[size][];
        neighborCount = new int[size];
        cliques = new int[size][];
        cliqueCount = new int[size];
        members = new int[size][];
        absorbed = new boolean[size];
        outside = new int[size];
        countedAt = new int[size];
        mark = new int[size];
        degree = new int[size];
        scratch = new int[size];
        next = new int[2 * size + 1];
        previous = new int[next.length];
        Arrays.fill(mark, -1);
        Arrays.fill(countedAt, -1);
        for (int k = 0; k < next.length; k++) {
            next[k] = k;
            previous[k] = k;
        }
        double limit = DENSE * Math.sqrt(size);
        int aside = 0;
        for (int i = size - 1; i >= 0; i--) {
            if (graph.length(i) > limit) {
                scratch[aside++] = i;
            } else {
                enter(graph, i, limit);
            }
        }
        dense = Arrays.copyOf(scratch, aside);
    }

    private void enter(Pattern graph, int i, double limit) {
        neighbors[i] = new int[graph.length(i)];
        cliques[i] = new int[graph.length(i)];
        for (int p = graph.start[i]; p < graph.start[i + 1]; p++) {
            if (graph.columns[p] != i && graph.length(graph.columns[p]) <= limit) {
                neighbors[i][neighborCount[i]++] = graph.columns[p];
            }
        }
        link(i, neighborCount[i]);
    }

    /**
     * Writes the unknowns in the order of their elimination, and returns the upper triangle of the factors in that
     * order, without the diagonal. Returns null if it would pass a limit on its entries or on the products.
     */
    Pattern eliminate(int[] order, long maxEntries, double maxProducts) {
        int sparse = size - dense.length;
        long entries = (long) dense.length * (dense.length - 1) / 2;
        double products = Math.pow(dense.length, 3) / 3;
        for (int k = 0; k < sparse && entries <= maxEntries && products <= maxProducts; k++) {
            while (next[size + least] >= size) {
                least++;
            }
            order[k] = next[size + least];
            eliminate(order[k], sparse - k - 1);
            int length = members[order[k]].length + dense.length;
            entries += length;
            products += (double) length * length;
        }
        if (entries > maxEntries || products > maxProducts) {
            return null;
        }
        System.arraycopy(dense, 0, order, sparse, dense.length);
        return upperTriangle(order, sparse);
    }

    private Pattern upperTriangle(int[] order, int sparse) {
        int[] place = scratch;
        for (int k = 0; k < size; k++) {
            place[order[k]] = k;
        }
        Pattern.Builder upper = new Pattern.Builder(size);
        for (int k = 0; k < size; k++) {
            for (int m = 0; k < sparse && m < members[order[k]].length; m++) {
                upper.add(place[members[order[k]][m]]);
            }
            for (int j = Math.max(sparse, k + 1); j < size; j++) {
                upper.add(j);
            }
            upper.endRow();
        }
        return upper.build();
    }

    private void eliminate(int pivot, int left) {
        unlink(pivot);
        mark[pivot] = pivot;
        int count = gather(neighbors[pivot], neighborCount[pivot], pivot, 0);
        for (int c = 0; c < cliqueCount[pivot]; c++) {
            int clique = cliques[pivot][c];
            count = gather(members[clique], members[clique].length, pivot, count);
            absorbed[clique] = true;
        }
        members[pivot] = Arrays.copyOf(scratch, count);
        for (int i : members[pivot]) {
            for (int c = 0; c < cliqueCount[i]; c++) {
                int clique = cliques[i][c];
                outside[clique] = (countedAt[clique] == pivot ? outside[clique] : members[clique].length) - 1;
                countedAt[clique] = pivot;
            }
        }
        for (int i : members[pivot]) {
            unlink(i);
            link(i, Math.min(left, count - 1 + Math.min(degree[i] - 1, prune(i, pivot))));
        }
    }

    private int gather(int[] list, int length, int pivot, int count) {
        int filled = count;
        for (int k = 0; k < length; k++) {
            if (mark[list[k]] != pivot) {
                mark[list[k]] = pivot;
                scratch[filled++] = list[k];
            }
        }
        return filled;
    }

    /** Drops what the pivot's clique now accounts for, and bounds the number of neighbors outside that clique. */
    private int prune(int i, int pivot) {
        int kept = 0;
        for (int k = 0; k < neighborCount[i]; k++) {
            if (mark[neighbors[i][k]] != pivot) {
                neighbors[i][kept++] = neighbors[i][k];
            }
        }
        neighborCount[i] = kept;
        int others = kept;
        kept = 0;
        for (int c = 0; c < cliqueCount[i]; c++) {
            int clique = cliques[i][c];
            if (!absorbed[clique] && outside[clique] > 0) {
                cliques[i][kept++] = clique;
                others += outside[clique];
            }
        }
        cliques[i][kept] = pivot;
        cliqueCount[i] = kept + 1;
        return others;
    }

    private void link(int i, int newDegree) {
        degree[i] = Math.max(0, newDegree);
        least = Math.min(least, degree[i]);
        previous[i] = size + degree[i];
        next[i] = next[previous[i]];
        previous[next[i]] = i;
        next[previous[i]] = i;
    }

    private void unlink(int i) {
        next[previous[i]] = next[i];
        previous[next[i]] = previous[i];
    }
}
