package org.koopman.ask.examples;

import java.util.Random;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.trace.AttemptSummary;

/** Three models that take more calls than they need, each before and after its remedy. */
public final class SlowModels {
    private SlowModels() {
    }

    /** Equations of two components, as a lambda. */
    private interface Model extends FirstOrderDifferentialEquations {
        @Override
        default int getDimension() {
            return 2;
        }
    }

    private static void report(String title, AskIntegrator integrator, Model model, double end) {
        double[] y = {1, 0};
        AttemptSummary summary = new AttemptSummary();
        integrator.setAttemptListener(summary);
        integrator.integrate(model, 0, y, end, y);
        System.out.printf("%s%n%s%n%n", title, summary);
    }

    public static void main(String[] args) {
        Model drug = (t, y, yDot) -> {
            yDot[0] = -0.8 * y[0];
            yDot[1] = 0.8 * y[0] - 0.2 * y[1] / (0.5 + y[1]);
        };
        report("A drug, with a maximal step for the plot", new AskIntegrator(0, 0.05, 1e-6, 1e-6), drug, 48);
        report("With none", new AskIntegrator(0, 48, 1e-6, 1e-6), drug, 48);

        Model binding = (t, y, yDot) -> {
            yDot[1] = 1e4 * (y[0] / (1 + y[0]) - y[1]);
            yDot[0] = -yDot[1] - 0.01 * y[0];
        };
        report("Fast binding", new AskIntegrator(0, 500, 1e-4, 1e-4), binding, 500);
        AskIntegrator promised = new AskIntegrator(0, 500, 1e-4, 1e-4);
        promised.setAutonomous(true);
        report("With a promise of autonomy", promised, binding, 500);

        double[] inflows = new Random(1).doubles(101).toArray();
        Model stairs = (t, y, yDot) -> drain(inflows[(int) t], y, yDot);
        report("Tanks with an hourly table", new AskIntegrator(0, 100, 1e-8, 1e-8), stairs, 100);
        AskIntegrator hourly = new AskIntegrator(0, 100, 1e-8, 1e-8);
        AttemptSummary summary = new AttemptSummary();
        hourly.setAttemptListener(summary);
        double[] levels = {1, 0};
        for (int hour = 0; hour < 100; hour++) {
            double inflow = inflows[hour];
            Model held = (t, y, yDot) -> drain(inflow, y, yDot);
            hourly.integrate(held, hour, levels, hour + 1, levels);
        }
        System.out.printf("With one call for each hour%n%s%n", summary);
    }

    private static void drain(double inflow, double[] y, double[] yDot) {
        yDot[0] = inflow - 0.3 * Math.sqrt(y[0]);
        yDot[1] = 0.3 * Math.sqrt(y[0]) - 0.1 * y[1];
    }
}
