package org.koopman.ask.studies;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.koopman.ask.ClassicalAskIntegrator;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Systems;

/** One setting of the classical method, on one of the paper's systems. */
final class Trial {
    /** The settings from which the paper varies one parameter at a time. */
    static final Trial COSINE = new Trial(Systems.COSINE, 200, 9, 0.2, Math.PI / 20);
    static final Trial LOTKA_VOLTERRA = new Trial(Systems.LOTKA_VOLTERRA, 200, 5, 0.5, 1.5);
    static final Trial PENDULUM = new Trial(Systems.PENDULUM, 200, 7, 0.2, Math.PI / 8, Math.PI / 12);
    static final Trial LIMIT_CYCLE = new Trial(Systems.LIMIT_CYCLE, 200, 7, 0.2, Math.sqrt(2) / 6);
    static final Trial KRAICHNAN_ORSZAG = new Trial(Systems.KRAICHNAN_ORSZAG, 400, 3, 0.15, 1);
    static final Trial LORENZ = new Trial(Systems.LORENZ, 500, 5, 0.5, 4);

    final Ivp system;
    final int checkPoints;
    final double[] radius;
    private final int points;
    private final double gamma;

    Trial(Ivp system, int checkPoints, int points, double gamma, double... radius) {
        this.system = system;
        this.checkPoints = checkPoints;
        this.points = points;
        this.gamma = gamma;
        this.radius = radius;
    }

    Trial withPoints(double count) {
        return new Trial(system, checkPoints, (int) count, gamma, radius);
    }

    Trial withCheckPoints(double count) {
        return new Trial(system, (int) count, points, gamma, radius);
    }

    Trial withRadius(double... value) {
        return new Trial(system, checkPoints, points, gamma, value);
    }

    ClassicalAskIntegrator integrator() {
        return new ClassicalAskIntegrator(system.end / checkPoints, points, radius, gamma);
    }

    /** The final state, or NaNs where the integrator refuses to go on. */
    static double[] solve(FirstOrderDifferentialEquations equations, Ivp system, FirstOrderIntegrator integrator) {
        double[] y = system.start();
        try {
            integrator.integrate(equations, 0, y, system.end, y);
        } catch (MathIllegalStateException | MathIllegalArgumentException e) {
            Arrays.fill(y, Double.NaN);
        }
        return y;
    }

    /** The root mean square of the components' absolute errors, as in the paper's comparisons. */
    static double error(double[] y, double[] exact) {
        return Math.sqrt(IntStream.range(0, y.length).mapToDouble(i -> Math.pow(y[i] - exact[i], 2)).sum() / y.length);
    }

    double error() {
        return error(solve(system.equations(), system, integrator()), system.reference());
    }
}
