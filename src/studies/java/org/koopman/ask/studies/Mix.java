package org.koopman.ask.studies;

import static org.koopman.ask.support.Ivp.vector;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Five families of models like those of real programs, each model in one call with no handler. */
enum Mix {
    OSCILLATORS("oscillators and orbits", Systems.PENDULUM, Systems.DUFFING, Systems.KEPLER, Systems.ORBIT.until(60),
            Systems.PLEIADES),
    POLYNOMIAL("polynomial models", Systems.EPIDEMIC, Systems.REACTION_NETWORK, Systems.LOTKA_VOLTERRA,
            Systems.LORENZ),
    SETTLING("other models that settle", drug(), chemostat(), tanks(), toggle()),
    STIFF("stiff models", Systems.HIRES, Systems.burgers(100, 0.05, 1, 2)),
    LARGE("large systems that are not stiff", Systems.pendulumChain(200).until(50), Systems.pendulumChain(5000));

    private static final double[] TOLERANCES = {1e-4, 1e-7, 1e-10};

    private final String label;
    private final Ivp[] models;

    Mix(String label, Ivp... models) {
        this.label = label;
        this.models = models;
    }

    private static Ivp drug() {
        return new Ivp("a drug with saturating clearance", 72, vector(100, 0, 0), (t, y, v) -> {
            v[0] = -0.9 * y[0];
            v[2] = 0.3 * y[1] - 0.12 * y[2];
            v[1] = -v[0] - v[2] - 6 * y[1] / (8 + y[1]);
        });
    }

    private static Ivp chemostat() {
        return new Ivp("a chemostat", 120, vector(0.05, 10), (t, y, v) -> {
            double growth = 0.6 * y[0] * y[1] / (1.5 + y[1]);
            v[0] = growth - 0.2 * y[0];
            v[1] = 0.2 * (10 - y[1]) - growth / 0.45;
        });
    }

    private static Ivp tanks() {
        return new Ivp("five tanks in a row", 200, vector(3, 0.2, 1, 0.1, 2), (t, y, v) -> {
            double inflow = 0.4;
            for (int i = 0; i < y.length; i++) {
                double outflow = (0.3 + 0.05 * i) * Math.sqrt(Math.max(0, y[i]));
                v[i] = inflow - outflow;
                inflow = outflow;
            }
        });
    }

    private static Ivp toggle() {
        return new Ivp("two genes that repress each other", 100, vector(1, 0.8, 0, 0), (t, y, v) -> {
            for (int i = 0; i < 2; i++) {
                v[i] = 4 / (1 + y[3 - i] * y[3 - i]) - y[i];
                v[i + 2] = 0.25 * (y[i] - y[i + 2]);
            }
        });
    }

    /** Calls and time are ratios to DP853, as geometric means over a family. */
    static Table compare() {
        Table table = null;
        // The first passes warm up the JIT.
        for (int pass = 0; pass < 3; pass++) {
            table = new Table("family", "tolerance", "calls", "time", "time of the slowest");
            for (Mix family : values()) {
                for (double tolerance : TOLERANCES) {
                    family.compare(tolerance, table);
                }
            }
        }
        return table;
    }

    private void compare(double tolerance, Table table) {
        double[] calls = Arrays.stream(models).mapToDouble(
                model -> model.calls(Solvers.ask(tolerance)) / (double) model.calls(Solvers.dp853(tolerance)))
                .toArray();
        double[] times = Arrays.stream(models).mapToDouble(model -> StatUtils.percentile(Ivp.tabulate(5,
                turn -> Stopwatch.fastest(0.015, () -> model.solve(Solvers.ask(tolerance)))
                        / Stopwatch.fastest(0.015, () -> model.solve(Solvers.dp853(tolerance)))), 50)).toArray();
        table.add(label, tolerance, StatUtils.geometricMean(calls), StatUtils.geometricMean(times),
                StatUtils.max(times));
    }
}
