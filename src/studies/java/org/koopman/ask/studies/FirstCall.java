package org.koopman.ask.studies;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Paths;
import java.util.Arrays;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.apache.commons.math3.stat.StatUtils;
import org.koopman.ask.AskIntegrator;

/** The time of the first call in a fresh JVM, most of which goes into loading classes. It has no lambda of its own. */
public final class FirstCall implements FirstOrderDifferentialEquations {
    private static final int LAUNCHES = 11;

    private final int dimension;
    private final double friction;

    private FirstCall(int dimension, double friction) {
        this.dimension = dimension;
        this.friction = friction;
    }

    @Override
    public int getDimension() {
        return dimension;
    }

    @Override
    public void computeDerivatives(double t, double[] y, double[] yDot) {
        for (int i = 0; i < dimension; i += 2) {
            yDot[i] = y[i + 1];
            yDot[i + 1] = -Math.sin(y[i]) - friction * y[i + 1];
        }
    }

    /** Solves once and prints the nanoseconds. The arguments: whether with ours, the dimension and the friction. */
    public static void main(String[] args) {
        FirstCall pendulums = new FirstCall(Integer.parseInt(args[1]), Integer.parseInt(args[2]));
        double[] y = new double[pendulums.dimension];
        Arrays.fill(y, 1);
        long start = System.nanoTime();
        FirstOrderIntegrator integrator = Boolean.parseBoolean(args[0]) ? new AskIntegrator(0, 100, 1e-10, 1e-10)
                : new DormandPrince853Integrator(0, 100, 1e-10, 1e-10);
        integrator.integrate(pendulums, 0, y, 20, y);
        System.out.println(System.nanoTime() - start);
    }

    /** The medians of several launches. */
    static Table compare() throws IOException {
        Table table = new Table("steps", "time over DP853's", "added ms");
        for (String[] kind : new String[][] {{"boxes", "2", "0"}, {"tubes", "4", "0"}, {"stiff", "4", "100"}}) {
            double[][] times = new double[2][LAUNCHES];
            for (int k = 0; k < 2 * LAUNCHES; k++) {
                times[k % 2][k / 2] = launch(k % 2 == 0, kind);
            }
            double ours = StatUtils.percentile(times[0], 50);
            double peer = StatUtils.percentile(times[1], 50);
            table.add(kind[0], ours / peer, (ours - peer) / 1e6);
        }
        return table;
    }

    private static double launch(boolean ours, String[] kind) throws IOException {
        Process process = new ProcessBuilder(Paths.get(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp", System.getProperty("java.class.path"), FirstCall.class.getName(), String.valueOf(ours), kind[1],
                kind[2]).start();
        try (BufferedReader output = new BufferedReader(
                new InputStreamReader(process.getInputStream(), StandardCharsets.UTF_8))) {
            return Double.parseDouble(output.readLine());
        }
    }
}
