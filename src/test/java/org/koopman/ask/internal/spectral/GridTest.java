package org.koopman.ask.internal.spectral;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.Test;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.support.Ivp;

/** Rules, tensor grids and sparse grids are exact on the polynomials that they span. */
public class GridTest {
    @Test
    public void hasTheKnownNodes() {
        assertThat(LobattoRule.chebyshev(5).nodes, closeToVector(vector(-1, -Math.sqrt(0.5), 0, Math.sqrt(0.5), 1),
                1e-15));
        double inner = Math.sqrt(3.0 / 7);
        assertThat(LobattoRule.legendre(5).nodes, closeToVector(vector(-1, -inner, 0, inner, 1), 1e-15));
    }

    @Test
    public void interpolatesAndDifferentiatesTheTopDegree() {
        for (int n = 2; n <= 21; n++) {
            int degree = n - 1;
            for (LobattoRule rule : Arrays.asList(LobattoRule.chebyshev(n), LobattoRule.legendre(n))) {
                double[] values = Arrays.stream(rule.nodes).map(x -> Math.pow(x, degree)).toArray();
                assertThat(Vectors.dot(rule.weightsAt(0.9), values, 0, n), closeTo(Math.pow(0.9, degree), 1e-13));
                assertThat(Vectors.dot(rule.slopeWeightsAt(0.9), values, 0, n),
                        closeTo(degree * Math.pow(0.9, degree - 1), 1e-12));
            }
        }
    }

    @Test
    public void nestedNodesFillTheChebyshevRules() {
        for (int n : new int[] {3, 5, 9, 17, 33}) {
            assertThat(IntStream.range(0, n).mapToDouble(NestedNodes.UNIFORM::node).sorted().toArray(),
                    closeToVector(LobattoRule.chebyshev(n).nodes, 1e-15));
        }
    }

    @Test
    public void sparseGridsHaveSmolyaksSizes() {
        assertThat(new SmolyakGrid(100, 1).size(), is(201));
        assertThat(new SmolyakGrid(2, 3).size(), is(29));
        assertThat(new SmolyakGrid(6, 2).size(), is(85));
        assertThat(SmolyakGrid.count(10, 3), is((double) new SmolyakGrid(10, 3).size()));
    }

    @Test
    public void bothGridsDifferentiateAMixedPolynomialAtEveryNode() {
        Random random = new Random(3);
        for (Grid grid : Arrays.asList(new SmolyakGrid(3, 3),
                new TensorGrid(LobattoRule.chebyshev(5), LobattoRule.legendre(3), LobattoRule.chebyshev(3)))) {
            int n = grid.size();
            double[] x = grid.coordinates(0);
            double[] y = grid.coordinates(1);
            double[] z = grid.coordinates(2);
            double[][] velocity = new double[3][];
            Arrays.setAll(velocity, axis -> random.doubles(n).toArray());
            double[] values = Ivp.tabulate(n, k -> Math.pow(x[k], 4) * y[k] + x[k] * y[k] * z[k] * z[k]);
            double[] row = new double[n];
            for (int k = 0; k < n; k++) {
                grid.advectTransposed(velocity, Vectors.identity(n)[k], row);
                double expected = velocity[0][k] * y[k] * (4 * Math.pow(x[k], 3) + z[k] * z[k])
                        + velocity[1][k] * (Math.pow(x[k], 4) + x[k] * z[k] * z[k])
                        + velocity[2][k] * 2 * x[k] * y[k] * z[k];
                assertThat(Vectors.dot(row, values, 0, n), closeTo(expected, 1e-12));
            }
            assertThat(vector(x[grid.center()], y[grid.center()], z[grid.center()]), is(vector(0, 0, 0)));
        }
    }

    @Test
    public void predictionsIntegratePolynomialsOfTheirDegree() {
        SegmentRule rule = SegmentRule.of(9);
        double[] points = Ivp.tabulate(12, k -> k < 8 ? rule.nodes[k] - 1 : rule.nodes[k - 8]);
        double[] values = Arrays.stream(points).map(s -> Math.pow(s, 7)).toArray();
        LeastSquares fit = new LeastSquares(8, points.length);
        for (int j = 1; j < 6; j++) {
            double end = rule.nodes[j];
            assertThat(Vectors.dot(fit.integral(points, end, false), values, 0, 12),
                    closeTo(Math.pow(end, 8) / 8, 1e-13));
            assertThat(Vectors.dot(fit.integral(points, end, true), values, 0, 12),
                    closeTo(Math.pow(end, 9) / 72, 1e-13));
        }
    }

    @Test
    public void normalNodesAreWeightedLejaPoints() {
        for (int k = 1; k <= NestedNodes.MAX_DEGREE; k++) {
            // Polynomial k vanishes at the earlier nodes, so it is a multiple of the product of the distances.
            double own = Math.exp(-Math.pow(NestedNodes.NORMAL.node(k), 2) / 4);
            for (double x = -12; x < 12; x += 0.01) {
                assertThat(Math.exp(-x * x / 4) * Math.abs(NestedNodes.NORMAL.basis(k, x)), lessThan(1.01 * own));
            }
        }
    }
}
