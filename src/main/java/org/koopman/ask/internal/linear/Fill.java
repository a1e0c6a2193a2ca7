package org.koopman.ask.internal.linear;

/**
 * The symbolic half of a sparse LU factorization: an order of the unknowns, and where the factors have entries. Both
 * triangles get one shape, that of the matrix plus its transpose. It serves all matrices with one pattern.
 */
public final class Fill {
    /** The unknowns in the order of their elimination. */
    final int[] order;
    /** Row k of the upper factor and column k of the lower one, without the diagonal. */
    final Pattern upper;
    /** Its transpose, and for each entry of that, the number of its twin. */
    final Pattern lower;
    final int[] twin;
    /** For each matrix entry: twice its number in the upper pattern, plus 1 below the diagonal; or ~row on it. */
    final int[] slots;

    private final double products;

    private Fill(Pattern matrix, int[] order, Pattern upper) {
        this.order = order;
        this.upper = upper;
        twin = new int[upper.entries()];
        lower = upper.transpose(twin);
        int[] place = new int[order.length];
        double sum = 0;
        for (int k = 0; k < order.length; k++) {
            place[order[k]] = k;
            sum += (double) upper.length(k) * upper.length(k);
        }
        products = sum;
        slots = new int[matrix.entries()];
        for (int row = 0; row < order.length; row++) {
            for (int p = matrix.start[row]; p < matrix.start[row + 1]; p++) {
                int i = place[row];
                int j = place[matrix.columns[p]];
                slots[p] = i == j ? ~i : i < j ? 2 * upper.find(i, j) : 2 * upper.find(j, i) + 1;
            }
        }
    }

    /** The fill of exact factors, or null if a triangle would pass a limit on its entries or on the products. */
    public static Fill complete(Pattern matrix, long maxEntries, double maxProducts) {
        int[] order = new int[matrix.size()];
        Pattern upper = new MinimumDegree(matrix.union(matrix.transpose())).eliminate(order, maxEntries, maxProducts);
        return upper == null ? null : new Fill(matrix, order, upper);
    }

    /** The entries of one triangle. */
    public int entries() {
        return upper.entries();
    }

    /** The products that a factorization takes. */
    public double products() {
        return products;
    }
}
