package org.koopman.ask.examples;

import org.koopman.ask.AskIntegrator;

/** One call of integrate for each output time. Each starts where the last ended, and so carries on from it. */
public final class OutputLoop {
    private OutputLoop() {
    }

    public static void main(String[] args) {
        AskIntegrator integrator = new AskIntegrator(0, 100, 1e-10, 1e-10);
        double[] y = {1, 0};
        int calls = 0;
        for (int k = 0; k < 200; k++) {
            integrator.integrate(new Pendulum(), k / 10.0, y, (k + 1) / 10.0, y);
            calls += integrator.getEvaluations();
            if (k % 50 == 49) {
                System.out.printf("t = %4.1f: angle %.8f after %d calls%n", (k + 1) / 10.0, y[0], calls);
            }
        }
    }
}
