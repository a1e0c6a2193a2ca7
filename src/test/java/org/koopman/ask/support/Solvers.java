package org.koopman.ask.support;

import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.koopman.ask.AskIntegrator;

/** Integrators with no bounds on the step, and one number for both tolerances. */
public final class Solvers {
    private Solvers() {
    }

    public static AskIntegrator ask(double tolerance) {
        return new AskIntegrator(0, Double.POSITIVE_INFINITY, tolerance, tolerance);
    }

    public static AskIntegrator ask(double tolerance, AskIntegrator.Neighborhoods kind) {
        AskIntegrator integrator = ask(tolerance);
        integrator.setNeighborhoods(kind);
        return integrator;
    }

    public static AskIntegrator costly(double tolerance) {
        AskIntegrator integrator = ask(tolerance);
        integrator.setCostly(true);
        return integrator;
    }

    public static AskIntegrator autonomous(double tolerance) {
        AskIntegrator integrator = ask(tolerance);
        integrator.setAutonomous(true);
        return integrator;
    }

    public static DormandPrince853Integrator dp853(double tolerance) {
        return new DormandPrince853Integrator(0, Double.POSITIVE_INFINITY, tolerance, tolerance);
    }

    public static DormandPrince853Integrator reference() {
        return dp853(1e-15);
    }
}
