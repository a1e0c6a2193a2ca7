package org.koopman.ask.studies;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Paths;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.apache.commons.math3.stat.StatUtils;
import org.koopman.ask.AskIntegrator;

/** The time of the first calls in a fresh JVM, which goes into loading and compiling. It has no lambda of its own. */
public final class FirstCall implements FirstOrderDifferentialEquations {
    private static final int LAUNCHES = 11;

    private static final int DIMENSION = 4;
    /** Each kind of run: its name, whether its springs are cubic, its friction, and how often it is solved. */
    private static final String[][] KINDS = {{"boxes", "true", "0", "1"}, {"tubes", "false", "0", "1"},
        {"stiff", "false", "100", "1"}, {"1000 runs in boxes", "true", "0", "1000"},
        {"1000 runs in tubes", "false", "0", "1000"}};

    private final boolean cubic;
    private final double friction;

    private FirstCall(boolean cubic, double friction) {
        this.cubic = cubic;
        this.friction = friction;
    }

    @Override
    public int getDimension() {
        return DIMENSION;
    }

    @Override
    public void computeDerivatives(double t, double[] y, double[] yDot) {
        for (int i = 0; i < DIMENSION; i += 2) {
            yDot[i] = y[i + 1];
            yDot[i + 1] = -(cubic ? y[i] * y[i] * y[i] : Math.sin(y[i])) - friction * y[i + 1];
        }
    }

    /** Solves and prints the nanoseconds. The arguments: whether with ours, and the number of the kind. */
    public static void main(String[] args) {
        String[] kind = KINDS[Integer.parseInt(args[1])];
        FirstCall springs = new FirstCall(Boolean.parseBoolean(kind[1]), Integer.parseInt(kind[2]));
        int runs = Integer.parseInt(kind[3]);
        long start = System.nanoTime();
        for (int run = 0; run < runs; run++) {
            FirstOrderIntegrator integrator = Boolean.parseBoolean(args[0]) ? new AskIntegrator(0, 100, 1e-10, 1e-10)
                    : new DormandPrince853Integrator(0, 100, 1e-10, 1e-10);
            double[] y = {1, 0.5, 0.3 + 1e-3 * run, 1};
            integrator.integrate(springs, 0, y, 20, y);
        }
        System.out.println(System.nanoTime() - start);
    }

    /** The medians of several launches. */
    static Table compare() throws IOException {
        Table table = new Table("steps", "time over DP853's", "added ms");
        for (int kind = 0; kind < KINDS.length; kind++) {
            double[][] times = new double[2][LAUNCHES];
            for (int k = 0; k < 2 * LAUNCHES; k++) {
                times[k % 2][k / 2] = launch(k % 2 == 0, kind);
            }
            double ours = StatUtils.percentile(times[0], 50);
            double peer = StatUtils.percentile(times[1], 50);
            table.add(KINDS[kind][0], ours / peer, (ours - peer) / 1e6);
        }
        return table;
    }

    private static double launch(boolean ours, int kind) throws IOException {
        Process process = new ProcessBuilder(Paths.get(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp", System.getProperty("java.class.path"), FirstCall.class.getName(), String.valueOf(ours),
                String.valueOf(kind)).start();
        try (BufferedReader output = new BufferedReader(
                new InputStreamReader(process.getInputStream(), StandardCharsets.UTF_8))) {
            return Double.parseDouble(output.readLine());
        }
    }
}
