package org.koopman.ask.examples;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.ClassicalAskIntegrator;

/** The options for costly equations, and the paper's own algorithm for comparison. */
public final class FewerCalls {
    private FewerCalls() {
    }

    public static void main(String[] args) {
        ExecutorService pool = Executors.newFixedThreadPool(3);

        AskIntegrator integrator = new AskIntegrator(0, 100, 1e-10, 1e-10);
        integrator.setAutonomous(true);
        integrator.setKeepAtlas(true);
        integrator.setExecutor(pool);

        Pendulum pendulum = new Pendulum();
        double[] y = {1, 0};
        try {
            for (int leg = 0; leg < 3; leg++) {
                integrator.integrate(pendulum, 1000 * leg, y, 1000 * (leg + 1), y);
                System.out.printf("leg %d: %d calls%n", leg, integrator.getEvaluations());
            }
        } finally {
            pool.shutdown();
        }

        ClassicalAskIntegrator classical = new ClassicalAskIntegrator(0.1, 7, new double[] {0.4, 0.25}, 0.2);
        classical.setRoute(ClassicalAskIntegrator.Route.EIGENVECTORS);
        classical.integrate(pendulum, 0, new double[] {1, 0}, 20, y);
        System.out.printf("classical: angle %.6f from %d boxes%n", y[0], classical.getBoxes());
    }
}
