package org.koopman.ask.examples;

import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.KoopmanSpectrum;

/** The Koopman spectrum of a system with a slow manifold, from the paper's appendix A. */
public final class Eigenpairs implements FirstOrderDifferentialEquations {
    @Override
    public int getDimension() {
        return 2;
    }

    @Override
    public void computeDerivatives(double t, double[] x, double[] xDot) {
        xDot[0] = -0.3 * x[0];
        xDot[1] = x[0] * x[0] - x[1];
    }

    public static void main(String[] args) {
        KoopmanSpectrum spectrum = KoopmanSpectrum.of(new Eigenpairs(), new double[] {-2, -2}, new double[] {2, 2}, 3);
        for (int j = 0; j < spectrum.size(); j++) {
            String verdict = spectrum.getResidual(j) < 1e-8 ? "real" : "artifact";
            System.out.printf("lambda %5.2f %s%n", spectrum.getEigenvalue(j).getReal(), verdict);
        }
        double later = spectrum.value(x -> x[0] * x[0] + x[1], new double[] {1, 1}, 2);
        System.out.printf("observable at t = 2: %.8f%n", later);
    }
}
