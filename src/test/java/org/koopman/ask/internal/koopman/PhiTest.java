package org.koopman.ask.internal.koopman;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;

import org.apache.commons.math3.complex.Complex;
import org.junit.Test;

/** The integrals behind the stiff tube. */
public class PhiTest {
    /** Simpson's rule on a fine grid. */
    private static Complex byQuadrature(Complex z, int k) {
        int cells = 20_000;
        Complex sum = Complex.ZERO;
        for (int j = 0; j <= cells; j++) {
            double s = (double) j / cells;
            int weight = j % cells == 0 ? 1 : 2 + 2 * (j % 2);
            sum = sum.add(z.multiply(1 - s).exp().multiply(weight * Math.pow(s, k)));
        }
        return sum.divide(3 * cells);
    }

    @Test
    public void agreesWithQuadratureOnBothSidesOfTheTurningPoint() {
        double[] real = new double[9];
        double[] imaginary = new double[9];
        for (double size : vector(0, 1e-9, 0.5, 2.99, 3.01, 20)) {
            for (double angle : vector(Math.PI, 2, Math.PI / 2)) {
                Complex z = new Complex(size * Math.cos(angle), size * Math.sin(angle));
                Phi.evaluate(z.getReal(), z.getImaginary(), 9, real, imaginary);
                for (int k : new int[] {0, 3, 8}) {
                    assertThat(byQuadrature(z, k).subtract(new Complex(real[k], imaginary[k])).abs(), lessThan(1e-13));
                }
            }
        }
    }

    @Test
    public void tendsToMinusOneOverZForVeryFastDecay() {
        double[] real = new double[9];
        Phi.evaluate(-1e14, 0, 9, real, new double[9]);
        assertThat(real[8] * 1e14, closeTo(1, 1e-12));
    }
}
