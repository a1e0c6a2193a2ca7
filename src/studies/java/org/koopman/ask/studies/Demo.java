package org.koopman.ask.studies;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleFunction;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Solves the paper's six systems with both integrators, and prints error, calls and time. */
public final class Demo {
    private static final double TOLERANCE = 1e-10;
    /** The integrators take turns, and the best time counts. The early rounds warm up the JIT. */
    private static final int ROUNDS = 20;

    private Demo() {
    }

    public static void main(String[] args) {
        System.out.println("ASK is AskIntegrator and DP853 is DormandPrince853Integrator, both at " + TOLERANCE + ".");
        System.out.println("These equations cost only nanoseconds, so the times show the integrators' own work.\n");
        Map<Ivp, Double> ours = new HashMap<>();
        Map<Ivp, Double> peer = new HashMap<>();
        for (int round = 0; round < ROUNDS; round++) {
            for (Ivp system : Systems.PAPER) {
                ours.merge(system, seconds(system, Solvers::ask), Math::min);
                peer.merge(system, seconds(system, Solvers::dp853), Math::min);
            }
        }
        Table table = new Table("system", "ASK error", "DP853 error", "ASK calls", "DP853 calls", "ASK/DP853 time");
        for (Ivp system : Systems.PAPER) {
            double[] exact = system.reference();
            table.add(system, error(system, Solvers::ask, exact), error(system, Solvers::dp853, exact),
                    system.calls(Solvers.ask(TOLERANCE)), system.calls(Solvers.dp853(TOLERANCE)),
                    String.format(Locale.ROOT, "%.2f", ours.get(system) / peer.get(system)));
        }
        table.print();
    }

    private static String error(Ivp system, DoubleFunction<FirstOrderIntegrator> method, double[] exact) {
        return String.format(Locale.ROOT, "%.1e", Near.distance(system.solve(method.apply(TOLERANCE)), exact));
    }

    private static double seconds(Ivp system, DoubleFunction<FirstOrderIntegrator> method) {
        return Stopwatch.fastest(0.03, () -> system.solve(method.apply(TOLERANCE)));
    }
}
