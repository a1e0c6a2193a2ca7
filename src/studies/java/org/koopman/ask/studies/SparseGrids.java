package org.koopman.ask.studies;

import static org.koopman.ask.support.Ivp.vector;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.koopman.ask.ClassicalAskIntegrator;
import org.koopman.ask.FlowMap;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Smolyak grids: the classical method on 100 unknowns beside RK4, and the flow map of an orbit in six dimensions. */
final class SparseGrids {
    private static final int UNKNOWNS = 100;
    private static final double VISCOSITY = 0.05;
    private static final double SPREAD = 1e-3;
    private static final double TOLERANCE = 1e-9;
    private static final int MEMBERS = 20_000;
    /** Members that are also integrated one by one. */
    private static final int TESTED = 500;

    private SparseGrids() {
    }

    static void run(Path folder) throws IOException {
        Table table = new Table("equation", "method", "error", "calls", "time over RK4");
        for (double steepening : vector(0, 1)) {
            Ivp system = Systems.burgers(UNKNOWNS, VISCOSITY, steepening, 0.2);
            double[] exact = system.reference();
            // Stability bounds the step of RK4 at about 1.4e-3.
            FirstOrderIntegrator rk4 = FixedStep.RK4.withStep(1.25e-3);
            double unit = Stopwatch.fastest(1, () -> system.solve(rk4));
            table.add(system, "RK4; steps: 160", Trial.error(system.solve(rk4), exact), rk4.getEvaluations(), 1.0);
            for (int checkPoints : steepening == 0 ? new int[] {1} : new int[] {10, 100}) {
                ClassicalAskIntegrator sparse = new ClassicalAskIntegrator(system.end / checkPoints, 3, 1, 1);
                sparse.setSparseGridLevel(1);
                table.add(system, "level 1; boxes: " + checkPoints, Trial.error(system.solve(sparse), exact),
                        sparse.getEvaluations(), Stopwatch.fastest(1, () -> system.solve(sparse)) / unit);
            }
        }
        table.printAndSave(folder, "sparse-pde");
        orbit().printAndSave(folder, "sparse-orbit");
    }

    private static Table orbit() {
        Ivp orbit = Systems.ORBIT;
        int[] trajectories = {0};
        FlowMap.Builder builder = FlowMap.builder(orbit.equations(), 0, shifted(() -> -SPREAD), shifted(() -> SPREAD),
                orbit.end, TOLERANCE, TOLERANCE).listener((share, count) -> trajectories[0] = count);
        Random random = new Random(1);
        double[][] starts = new double[MEMBERS][];
        Arrays.setAll(starts, k -> shifted(() -> SPREAD * (2 * random.nextDouble() - 1)));
        double[][] ends = builder.build().applyAll(starts);
        double worst = IntStream.range(0, TESTED)
                .mapToDouble(k -> Near.distance(ends[k], orbit.from(starts[k]).reference())).max().orElse(0);
        FirstOrderIntegrator peer = Solvers.dp853(TOLERANCE);
        double oneByOne = Stopwatch.fastest(1,
                () -> IntStream.range(0, TESTED).forEach(k -> orbit.from(starts[k]).solve(peer))) * MEMBERS / TESTED;
        Table table = new Table("members", "trajectories", "worst error", "time over DP853");
        table.add(MEMBERS, trajectories[0], worst,
                Stopwatch.fastest(2, () -> builder.build().applyAll(starts)) / oneByOne);
        return table;
    }

    private static double[] shifted(DoubleSupplier offset) {
        return Arrays.stream(Systems.ORBIT.start()).map(x -> x + offset.getAsDouble()).toArray();
    }
}
