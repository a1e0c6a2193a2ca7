package org.koopman.ask.studies;

import java.util.Locale;
import java.util.function.DoubleFunction;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Systems;

/** Solves the paper's six systems with both integrators, and prints error, calls and time. */
public final class Demo {
    private static final double TOLERANCE = 1e-10;

    private Demo() {
    }

    public static void main(String[] args) {
        System.out.println("ASK is AskIntegrator and DP853 is DormandPrince853Integrator, both at " + TOLERANCE + ".");
        System.out.println("These equations cost only nanoseconds, so the times show the integrators' own work.\n");
        for (int round = 0; round < 3; round++) {
            Systems.PAPER.forEach(system -> microseconds(system, Solvers::ask));
            Systems.PAPER.forEach(system -> microseconds(system, Solvers::dp853));
        }
        Table table = new Table("system", "ASK error", "DP853 error", "ASK calls", "DP853 calls", "ASK us", "DP853 us");
        for (Ivp system : Systems.PAPER) {
            double[] exact = system.reference();
            table.add(system, error(system, Solvers::ask, exact), error(system, Solvers::dp853, exact),
                    system.calls(Solvers.ask(TOLERANCE)), system.calls(Solvers.dp853(TOLERANCE)),
                    microseconds(system, Solvers::ask), microseconds(system, Solvers::dp853));
        }
        table.print();
    }

    private static String error(Ivp system, DoubleFunction<FirstOrderIntegrator> method, double[] exact) {
        return String.format(Locale.ROOT, "%.1e", Near.distance(system.solve(method.apply(TOLERANCE)), exact));
    }

    private static long microseconds(Ivp system, DoubleFunction<FirstOrderIntegrator> method) {
        return Math.round(1e6 * Stopwatch.fastest(0.1, () -> system.solve(method.apply(TOLERANCE))));
    }
}
