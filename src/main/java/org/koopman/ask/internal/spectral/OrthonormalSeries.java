package org.koopman.ask.internal.spectral;

import java.util.function.IntBinaryOperator;
import java.util.function.IntPredicate;
import org.koopman.ask.internal.linear.Vectors;

/**
 * A polynomial in the basis that is orthonormal for the density of its variables, such as Legendre's or Hermite's.
 * Averages then need no sampling, since the mean of a product is the dot product of the coefficients.
 */
public final class OrthonormalSeries {
    /** One row for each output, with the constant first. */
    public final double[][] coefficients;

    private final NestedNodes[] nodes;
    private final IndexSet set;

    private OrthonormalSeries(NestedNodes[] nodes, IndexSet set, double[][] coefficients) {
        this.nodes = nodes;
        this.set = set;
        this.coefficients = coefficients;
    }

    /** Converts consecutive outputs of a polynomial. */
    public static OrthonormalSeries of(SparsePolynomial polynomial, int firstOutput, int count) {
        IndexSet set = new IndexSet(polynomial.dimension);
        int[] place = new int[polynomial.terms()];
        for (int m = 1; m < place.length; m++) {
            place[m] = set.raise(place[polynomial.parent[m]], polynomial.axis[m]);
        }
        OrthonormalSeries series = new OrthonormalSeries(polynomial.nodes, set, Vectors.matrix(count, set.size()));
        for (int i = 0; i < count; i++) {
            for (int m = 0; m < place.length; m++) {
                series.coefficients[i][place[m]] += polynomial.coefficients[firstOutput + i][m];
            }
        }
        for (int axis = 0; axis < set.dimension(); axis++) {
            series.transform(axis, polynomial.nodes[axis].toOrthonormal());
        }
        return series;
    }

    /** Replaces polynomial k along an axis by the series in row k. */
    private void transform(int axis, double[][] rows) {
        int[][] lines = set.lines(axis);
        for (double[] values : coefficients) {
            for (int[] line : lines) {
                for (int j = 0; j < line.length; j++) {
                    double sum = 0;
                    for (int k = j; k < line.length; k++) {
                        sum += rows[k][j] * values[line[k]];
                    }
                    values[line[j]] = sum;
                }
            }
        }
    }

    /** Its mean over all variables but those that are kept. */
    public OrthonormalSeries averaged(IntPredicate kept) {
        IndexSet fewer = new IndexSet(set.dimension());
        int[] place = places((member, axis) -> kept.test(axis) ? fewer.raise(member, axis) : -1);
        double[][] rows = Vectors.matrix(coefficients.length, fewer.size());
        for (int i = 0; i < rows.length; i++) {
            for (int m = 0; m < place.length; m++) {
                if (place[m] >= 0) {
                    rows[i][place[m]] = coefficients[i][m];
                }
            }
        }
        return new OrthonormalSeries(nodes, fewer, rows);
    }

    /** The number that each term has in another set, or -1, given the way from a member of it to the one above. */
    private int[] places(IntBinaryOperator above) {
        int[] place = new int[set.size()];
        for (int m = 1; m < place.length; m++) {
            int axis = set.lastAxis(m);
            int below = place[set.neighbor(m, axis, -1)];
            place[m] = below < 0 ? -1 : above.applyAsInt(below, axis);
        }
        return place;
    }

    /** The same function on a part of a variable's range. There it is shift + scale x, and x has the given nodes. */
    public OrthonormalSeries narrowed(int axis, NestedNodes inner, double shift, double scale) {
        OrthonormalSeries part = new OrthonormalSeries(nodes.clone(), set,
                Vectors.copy(coefficients, 0, coefficients.length));
        part.nodes[axis] = inner;
        part.transform(axis, nodes[axis].substitution(inner, shift, scale, set.degree(axis)));
        return part;
    }

    /** Adds a multiple of the mean of its product with another, for each output. */
    public void addMeanProduct(OrthonormalSeries other, double factor, double[] sums) {
        int[] place = places((member, axis) -> other.set.neighbor(member, axis, 1));
        for (int i = 0; i < sums.length; i++) {
            for (int m = 0; m < place.length; m++) {
                sums[i] += place[m] < 0 ? 0 : factor * coefficients[i][m] * other.coefficients[i][place[m]];
            }
        }
    }
}
