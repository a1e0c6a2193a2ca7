package org.koopman.ask.internal.lobatto;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.Test;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.spectral.SegmentRule;
import org.koopman.ask.internal.step.Norm;

/** The two layouts of the nodes must do the same arithmetic. */
public class LayoutsTest {
    private static final int[] SIZES = {1, 5, 33, WideNodes.BLOCK, 2 * WideNodes.BLOCK + 7};

    @Test
    public void bothLayoutsGiveTheSameNumbersOverTwoSteps() {
        for (int seed = 0; seed < 30; seed++) {
            int size = SIZES[seed % SIZES.length];
            List<double[]> narrow = twoSteps(new NarrowNodes(size), size, seed);
            List<double[]> wide = twoSteps(WideNodes.create(size), size, seed);
            for (int k = 0; k < narrow.size(); k++) {
                double scale = 1 + Arrays.stream(narrow.get(k)).map(Math::abs).max().getAsDouble();
                assertArrayEquals("seed " + seed + ", result " + k, narrow.get(k), wide.get(k), 1e-10 * scale);
            }
        }
    }

    @Test
    public void aDerivativeThatIsNotFiniteStaysOutOfLaterSums() {
        for (double bad : new double[] {Double.NaN, Double.NEGATIVE_INFINITY}) {
            for (Nodes nodes : Arrays.asList(new NarrowNodes(70), WideNodes.create(70))) {
                double[] rate = new double[70];
                lay(nodes, 7, new double[70], rate);
                Arrays.fill(rate, 1e200);
                assertTrue(nodes.take(1, rate));
                rate[41] = bad;
                assertFalse(nodes.take(1, rate));
                nodes.follow(1, rate);
                assertArrayEquals(new double[70], rate, 0);
            }
        }
    }

    @Test
    public void aClockEndsExactly() {
        for (Nodes nodes : Arrays.asList(new NarrowNodes(40), WideNodes.create(40))) {
            double[] ones = new double[40];
            Arrays.fill(ones, 1);
            lay(nodes, 9, ones, ones);
            for (int node = 1; node < 9; node++) {
                nodes.take(node, ones);
            }
            double[] end = new double[40];
            nodes.end(0, end);
            assertEquals(1 + nodes.length, end[17], 0);
        }
    }

    private static void lay(Nodes nodes, int points, double[] state, double[] rate) {
        nodes.rule = SegmentRule.of(points);
        nodes.length = -0.3;
        nodes.takeStart(state, rate);
    }

    /** Puts random derivatives through every operation, and lists all that comes out. */
    private static List<double[]> twoSteps(Nodes nodes, int size, int seed) {
        Random random = new Random(seed);
        List<double[]> results = new ArrayList<>();
        double[] state = random.doubles(size, -1, 1).toArray();
        double[] rate = random.doubles(size, -1, 1).toArray();
        // There are no pairs, or the positions come first, or each lies beside its velocity.
        for (int k = 0; k < size / 2 && seed % 3 > 0; k++) {
            rate[seed % 3 == 1 ? k : 2 * k + 1] = state[seed % 3 == 1 ? k + size / 2 : 2 * k];
        }
        nodes.pairs.search(state, rate);
        assertEquals(seed % 3 > 0 ? size / 2 : 0, nodes.pairs.count);
        SegmentRule before = null;
        for (int step = 0; step < 2; step++) {
            lay(nodes, random.nextBoolean() ? 7 : 9, state, rate);
            double[] weights = new Predictions().weights(nodes.rule, before, 24, 1, 3 + random.nextInt(7));
            for (int node = 1; node <= nodes.last(); node++) {
                nodes.predict(node, weights, node, add(results, size));
                nodes.take(node, random.doubles(size, -1, 1).toArray());
            }
            nodes.followVelocities();
            for (int node = 1; node < nodes.last(); node += 2) {
                nodes.follow(node, add(results, size));
            }
            read(nodes, new Norm(0, size - size / 3), rate, results);
            read(nodes, new Norm(size / 3, size), rate, results);
            before = nodes.rule;
            nodes.shift();
            double[][] moved = new double[before.points][SegmentRule.MOST];
            for (int j = 0; j < before.points; j++) {
                before.weightsAt(0.8 * before.nodes[j], moved[j]);
            }
            nodes.interpolate(moved, Nodes.ORIGIN - nodes.last(), Nodes.ORIGIN - nodes.last(), before.points);
            nodes.addJump(rate, before.points);
        }
        return results;
    }

    private static void read(Nodes nodes, Norm norm, double[] rate, List<double[]> results) {
        int size = rate.length;
        Arrays.fill(norm.weights, 2);
        nodes.survey(norm.first == 0 ? Tolerance.uniform(size, 0.1, 0.5, 0) : null, norm, add(results, size));
        results.add(norm.weights);
        results.add(new double[] {nodes.largestMoving, nodes.unmoved, nodes.squaresAtEnd, nodes.squaresInside,
            nodes.squaresOffPath(2, norm), nodes.distance(rate, 3, norm)});
        nodes.measureCoefficients(norm, add(results, SegmentRule.MOST));
        nodes.end(norm.first, add(results, size));
        nodes.evaluate(-0.1, add(results, size), add(results, size), new double[2][SegmentRule.MOST]);
        nodes.sumChanges(size - 1, add(results, nodes.rule.points + 1));
    }

    private static double[] add(List<double[]> results, int size) {
        results.add(new double[size]);
        return results.get(results.size() - 1);
    }
}
