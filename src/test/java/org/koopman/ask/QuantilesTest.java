package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.is;
import static org.koopman.ask.TailsTest.standard;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.util.Arrays;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.distribution.LogNormalDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.RealDistribution;
import org.apache.commons.math3.distribution.TriangularDistribution;
import org.junit.Test;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.support.Ivp;

/** Quantiles and probabilities of exceedance, against closed forms. */
public class QuantilesTest {
    private static final double[] PROBABILITIES = {0.001, 0.05, 0.5, 0.95, 0.999};

    /** Both methods must be right to a share of the probability of the nearer tail. */
    private static void assertFollows(FlowMap map, RealDistribution exact, double share, double... probabilities) {
        double[] quantiles = map.getQuantiles(0, probabilities);
        double[] exceedances = map.getExceedanceProbabilities(0,
                Arrays.stream(probabilities).map(exact::inverseCumulativeProbability).toArray());
        for (int k = 0; k < probabilities.length; k++) {
            double p = probabilities[k];
            assertThat(exact.cumulativeProbability(quantiles[k]), closeTo(p, share * Math.min(p, 1 - p)));
            assertThat(exceedances[k], closeTo(1 - p, share * Math.min(p, 1 - p)));
        }
    }

    @Test
    public void correlatedNormalInputsGiveALogNormalOutput() {
        FlowMap map = FlowMap.gaussianBuilder(x -> vector(Math.exp(x[0] + x[1])), vector(1, -0.5),
                new double[][] {{0.04, 0.06}, {0.06, 0.2}}, 0, 1e-7).build();
        assertFollows(map, new LogNormalDistribution(0.5, 0.6), 0.01, 1e-6, 0.001, 0.05, 0.5, 0.999, 1 - 1e-6);
        assertThat(map.getQuantiles(0, 0.999, 0.3)[1], is(map.getQuantiles(0, 0.3)[0]));
    }

    @Test
    public void tailsThatNoTrendLeadsToAreFoundToo() {
        assertFollows(standard(z -> Vectors.dot(z, z, 0, 5), 5, 1e-8, 0).build(), new ChiSquaredDistribution(5), 0.02,
                PROBABILITIES);
    }

    @Test
    public void uniformInputsGiveATriangularSum() {
        assertFollows(FlowMap.builder(x -> vector(x[0] + x[2]), vector(0, 7, 1), vector(2, 7, 3), 1e-9, 0).build(),
                new TriangularDistribution(1, 3, 5), 0.01, PROBABILITIES);
    }

    @Test
    public void aFlowInPiecesHasQuantilesAtEachTime() {
        Ivp quadratic = Ivp.of(1, vector(1), (t, y, v) -> v[0] = -y[0] * y[0]);
        FlowMap map = FlowMap.builder(quadratic.equations(), 0, vector(0), vector(50), 1, 1e-9, 0).times(0.5).build();
        assertThat(map.at(0.5).getQuantiles(0, PROBABILITIES),
                closeToVector(Arrays.stream(PROBABILITIES).map(p -> 50 * p / (1 + 25 * p)).toArray(), 1e-4));
        assertThat(map.getExceedanceProbabilities(0, -1, 0.5, 1), closeToVector(vector(1, 0.98, 0), 1e-5));
    }

    @Test
    public void aTankIsEmptyInSomeOfTheCases() {
        FlowMap map = standard(z -> Math.max(0, 1 + z[0] / 2), 1, 1e-7, 0).build();
        assertThat(map.getQuantiles(0, 0.001, 0.02, 0.5), closeToVector(vector(0, 0, 1), 1e-4));
        assertThat(map.getExceedanceProbabilities(0, 1e-6)[0],
                closeTo(new NormalDistribution().cumulativeProbability(2), 1e-5));
    }

    @Test
    public void whatDoesNotVaryHasOneValue() {
        for (double upper : vector(0, 1)) {
            FlowMap map = FlowMap.builder(x -> vector(x[0], 3), vector(0), vector(upper), 1e-9, 0).build();
            assertThat(map.getQuantiles(1, 1e-6, 1 - 1e-6), is(vector(3, 3)));
            assertThat(map.getExceedanceProbabilities(1, Double.NEGATIVE_INFINITY, 2.9, 3), is(vector(1, 1, 0)));
        }
    }

    @Test
    public void badArgumentsAreRefused() {
        FlowMap map = standard(z -> z[0], 1, 1e-3, 0).build();
        assertRefuses(() -> map.getQuantiles(1, 0.5), "the output", "from 0 to 0");
        assertRefuses(() -> map.getExceedanceProbabilities(-1, 0), "the output");
        for (double bad : vector(0, 1, 95, 1e-7, Double.NaN)) {
            assertRefuses(() -> map.getQuantiles(0, 0.5, bad), "probability");
        }
        assertRefuses(() -> map.getQuantiles(0, (double[]) null), "probabilities");
        assertRefuses(() -> map.getExceedanceProbabilities(0, Double.NaN), "level");
    }
}
