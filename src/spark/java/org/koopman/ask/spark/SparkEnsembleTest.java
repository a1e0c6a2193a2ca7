package org.koopman.ask.spark;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;

import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.Test;
import org.koopman.ask.FlowMap;
import org.koopman.ask.support.Systems;

/** Runs the example in local mode, bound to the loopback address. */
public class SparkEnsembleTest {
    @Test
    public void tenMillionMembersAgreeWithTheQuadrature() {
        double[] lower = {0.9, -0.1};
        double[] upper = {1.1, 0.1};
        FlowMap map = FlowMap.build(Systems.PENDULUM.equations(), 0, lower, upper, 20, 1e-9, 1e-9);
        SparkConf conf = new SparkConf().setAppName("ensemble").setMaster("local[2]").set("spark.ui.enabled", "false")
                .set("spark.driver.host", "127.0.0.1").set("spark.driver.bindAddress", "127.0.0.1")
                .set("spark.log.level", "WARN");
        try (JavaSparkContext spark = new JavaSparkContext(conf)) {
            SparkEnsemble.Summary summary = SparkEnsemble.summarize(spark, map, lower, upper, 1, 1000);
            System.out.println(summary);
            double variance = map.getCovariance()[0][0];
            assertThat(summary.count(), is(10_000_000L));
            assertThat(summary.mean(), closeTo(map.getMean()[0], 5 * Math.sqrt(variance / summary.count())));
            assertThat(summary.variance(), closeTo(variance, 0.003 * variance));
            assertThat(summary.above(), allOf(greaterThan(0L), lessThan(summary.count())));
        }
    }
}
