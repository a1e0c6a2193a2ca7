package org.koopman.ask.studies;

import java.util.Arrays;
import org.apache.commons.math3.exception.MaxCountExceededException;
import org.apache.commons.math3.ode.nonstiff.AdaptiveStepsizeIntegrator;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Grids;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;

/** Large stiff systems on grids, beside DP853. */
final class LargeStiff {
    private static final double TOLERANCE = 1e-6;
    /** DP853 is stopped after this many calls times equations, and its cost for the whole span is extrapolated. */
    private static final double PEER_WORK = 1e9;

    private LargeStiff() {
    }

    static Table run() {
        Table table = new Table("problem", "equations", "calls", "factorizations", "MB kept",
                "time per equation over the first's", "calls over DP853's", "time over DP853's",
                "share of the span that DP853 ran");
        double unit = 0;
        for (Ivp problem : Arrays.asList(Grids.brusselator(1000), Grids.brusselator(3000), Grids.brusselator(10_000),
                Grids.brusselator(30_000), Grids.brusselator(100_000), Grids.allenCahn(64), Grids.allenCahn(128))) {
            double seconds = Stopwatch.fastest(3, () -> problem.solve(Solvers.ask(TOLERANCE)));
            unit = unit > 0 ? unit : seconds / problem.dimension();
            long before = heapInUse();
            AskIntegrator ours = Solvers.ask(TOLERANCE);
            problem.solve(ours);
            double kept = (heapInUse() - before) / 1e6;

            AdaptiveStepsizeIntegrator peer = Solvers.dp853(TOLERANCE);
            long start = System.nanoTime();
            double share = shareReached(problem, peer);
            double peerSeconds = (System.nanoTime() - start) * 1e-9;
            table.add(problem.name, problem.dimension(), ours.getEvaluations(),
                    ours.getStatistics().getFactorizations(), kept, seconds / problem.dimension() / unit,
                    share * ours.getEvaluations() / peer.getEvaluations(), share * seconds / peerSeconds, share);
        }
        return table;
    }

    private static double shareReached(Ivp problem, AdaptiveStepsizeIntegrator peer) {
        // Its own first step overflows on the Brusselator.
        peer.setInitialStepSize(1e-10);
        peer.setMaxEvaluations((int) (PEER_WORK / problem.dimension()));
        try {
            problem.solve(peer);
            return 1;
        } catch (MaxCountExceededException e) {
            return peer.getCurrentStepStart() / problem.end;
        }
    }

    private static long heapInUse() {
        System.gc();
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }
}
