package org.koopman.ask.studies;

import static org.koopman.ask.support.Ivp.vector;

import java.util.Arrays;
import java.util.List;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Systems of positions and velocities, whose exact rows the plain tube finds and uses. */
final class Mechanics {
    private static final double TOLERANCE = 1e-6;
    private static final List<Ivp> SYSTEMS = Arrays.asList(Systems.DUFFING, Systems.ORBIT.until(60), Systems.KEPLER,
            new Ivp("Henon-Heiles", 100, vector(0, 0.1, 0.4, 0), (t, x, v) -> {
                v[0] = x[2];
                v[1] = x[3];
                v[2] = -x[0] * (1 + 2 * x[1]);
                v[3] = x[1] * (x[1] - 1) - x[0] * x[0];
            }), Systems.PLEIADES, Systems.pendulumChain(40).until(50));

    private Mechanics() {
    }

    /** The last three columns are ratios to DP853. */
    static Table run() {
        // The first pass warms up the JIT.
        compareAll();
        return compareAll();
    }

    private static Table compareAll() {
        Table table = new Table("system", "pairs", "calls at 1e-6", "time at 1e-6", "calls at equal error");
        for (Ivp system : SYSTEMS) {
            AskIntegrator ours = Solvers.ask(TOLERANCE);
            double calls = system.calls(ours) / (double) system.calls(Solvers.dp853(TOLERANCE));
            table.add(system.name, ours.getStatistics().getPairs(), calls,
                    Stopwatch.fastest(0.2, () -> system.solve(Solvers.ask(TOLERANCE)))
                            / Stopwatch.fastest(0.2, () -> system.solve(Solvers.dp853(TOLERANCE))),
                    WorkPrecision.atEqualError(system, Contender.ASK));
        }
        return table;
    }
}
