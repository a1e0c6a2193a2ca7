package org.koopman.ask.examples;

import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresOptimizer;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.FlowMap;

/** Fits an epidemic's rates to weekly counts. The optimizer works on a flow map, and runs no integrator. */
public final class EpidemicFit {
    private static final double PEOPLE = 1e5;

    private EpidemicFit() {
    }

    /** The program: the daily rates of contact and recovery in, and the infected at the end of eight weeks out. */
    static double[] infected(double[] rates) {
        FirstOrderDifferentialEquations epidemic = new FirstOrderDifferentialEquations() {
            @Override
            public int getDimension() {
                return 2;
            }

            @Override
            public void computeDerivatives(double t, double[] y, double[] yDot) {
                yDot[0] = -rates[0] * y[0] * y[1] / PEOPLE;
                yDot[1] = -yDot[0] - rates[1] * y[1];
            }
        };
        AskIntegrator integrator = new AskIntegrator(0, 7, 1e-8, 1e-10);
        double[] y = {PEOPLE - 100, 100};
        double[] counts = new double[8];
        for (int week = 0; week < counts.length; week++) {
            integrator.integrate(epidemic, 7 * week, y, 7 * week + 7, y);
            counts[week] = y[1];
        }
        return counts;
    }

    public static void main(String[] args) {
        // The data are made up: the rates 0.42 and 0.19, with the noise of a count.
        Random random = new Random(1);
        double[] data = Arrays.stream(infected(new double[] {0.42, 0.19}))
                .map(count -> Math.rint(count + Math.sqrt(count) * random.nextGaussian())).toArray();
        double[] lower = {0.3, 0.15};
        double[] upper = {0.5, 0.25};

        FlowMap map = FlowMap.builder(EpidemicFit::infected, lower, upper, 0.5, 0).build();
        LeastSquaresOptimizer.Optimum fit = new LevenbergMarquardtOptimizer().optimize(new LeastSquaresBuilder()
                .model(map::apply, map::getJacobian).target(data).start(new double[] {0.4, 0.2})
                .weight(MatrixUtils.createRealDiagonalMatrix(Arrays.stream(data).map(count -> 1 / count).toArray()))
                .parameterValidator(point -> clamp(point, lower, upper))
                .maxEvaluations(100).maxIterations(100).build());

        RealVector sigma = fit.getSigma(1e-12);
        System.out.printf("contact %.3f +- %.3f, recovery %.3f +- %.3f%n", fit.getPoint().getEntry(0),
                sigma.getEntry(0), fit.getPoint().getEntry(1), sigma.getEntry(1));
    }

    /** A map refuses inputs outside its region, so the optimizer must stay in it. */
    private static RealVector clamp(RealVector point, double[] lower, double[] upper) {
        double[] inside = point.toArray();
        Arrays.setAll(inside, i -> Math.max(lower[i], Math.min(upper[i], inside[i])));
        return new ArrayRealVector(inside);
    }
}
