package org.koopman.ask.studies;

import java.util.Arrays;
import java.util.EnumSet;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;

/** Our final error over DP853's, when both get the same tolerances and maximal step. */
final class Accuracy {
    /** Errors below this count as this, since round-off and the reference blur them. */
    private static final double FLOOR = 1e-11;
    private static final double[] TOLERANCES = Ivp.tabulate(9, k -> Math.pow(10, -3 - k));
    /** The maximal step is the span over these. */
    private static final int[] PARTS = {1, 30, 100, 300, 1000};

    private Accuracy() {
    }

    static Table run() {
        Table table = new Table("problem", "runs", "median error", "worst error", "runs past 10", "calls");
        for (Workload workload : EnumSet.range(Workload.COSINE, Workload.HIRES)) {
            Ivp problem = workload.problem;
            double[] exact = problem.reference();
            DescriptiveStatistics errors = new DescriptiveStatistics();
            DescriptiveStatistics calls = new DescriptiveStatistics();
            for (double tolerance : TOLERANCES) {
                for (int parts : PARTS) {
                    FirstOrderIntegrator ours = new AskIntegrator(0, problem.end / parts, tolerance, tolerance);
                    FirstOrderIntegrator peer = new DormandPrince853Integrator(0, problem.end / parts, tolerance,
                            tolerance);
                    double peerError = Near.distance(problem.solve(peer), exact);
                    if (Double.isFinite(peerError)) {
                        errors.addValue(Math.max(FLOOR, Near.distance(problem.solve(ours), exact))
                                / Math.max(FLOOR, peerError));
                        calls.addValue(ours.getEvaluations() / (double) peer.getEvaluations());
                    }
                }
            }
            table.add(workload.label(), errors.getN(), errors.getPercentile(50), errors.getMax(),
                    Arrays.stream(errors.getValues()).filter(ratio -> ratio > 10).count(), calls.getGeometricMean());
        }
        return table;
    }
}
