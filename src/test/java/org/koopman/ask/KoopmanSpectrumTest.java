package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.exception.OutOfRangeException;
import org.junit.Test;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Systems;

/** Spectra whose eigenpairs are known. */
public class KoopmanSpectrumTest {
    private static final double MU = -0.7;
    private static final double ALPHA = -0.3;
    private static final double BETA = -1.1;
    private static final Ivp LINEAR = Ivp.of(1, vector(1), (t, x, v) -> v[0] = MU * x[0]);
    /** The system of the paper's appendix A. */
    private static final Ivp APPENDIX = Ivp.of(1, vector(1, 1), (t, x, v) -> {
        v[0] = ALPHA * x[0];
        v[1] = BETA * (x[1] - x[0] * x[0]);
    });

    private static KoopmanSpectrum onSquare(Ivp system, int... points) {
        return KoopmanSpectrum.of(system.equations(), vector(-1.5, -1.5), vector(1.5, 1.5), points);
    }

    private static int nearest(KoopmanSpectrum spectrum, Complex lambda) {
        int j = IntStream.range(0, spectrum.size()).boxed()
                .min(Comparator.comparingDouble(k -> spectrum.getEigenvalue(k).subtract(lambda).abs())).get();
        assertThat(spectrum.getEigenvalue(j).subtract(lambda).abs(), lessThan(1e-8));
        return j;
    }

    @Test
    public void linearDecayHasTheEigenvaluesNMuAndThePowersAsEigenfunctions() {
        KoopmanSpectrum spectrum = KoopmanSpectrum.of(LINEAR.equations(), vector(-1), vector(2), 8);
        for (int n = 0; n < 8; n++) {
            assertThat(nearest(spectrum, new Complex(n * MU)), is(n));
            assertThat(spectrum.eigenfunction(n, vector(1.3)).getReal(), closeTo(Math.pow(0.65, n), 1e-9));
            assertThat(spectrum.getResidual(n), lessThan(1e-9));
            assertThat(spectrum.getMode(n)[0].abs(), closeTo(n == 1 ? 2 : 0, 1e-9));
        }
    }

    @Test
    public void findsTheEigenfunctionAndTheSolutionOfAppendixA() {
        KoopmanSpectrum spectrum = onSquare(APPENDIX, 5, 3);
        double bend = BETA / (BETA - 2 * ALPHA);
        int fast = nearest(spectrum, new Complex(BETA));
        Complex ratio = spectrum.eigenfunction(fast, vector(0.8, 0.2))
                .divide(spectrum.eigenfunction(fast, vector(0, 1)));
        assertThat(ratio.getReal(), closeTo(0.2 - bend * 0.64, 1e-10));
        for (double t : vector(-0.2, 0, 1, 10)) {
            double exact = (1 - bend) * Math.exp(BETA * t) + bend * Math.exp(2 * ALPHA * t);
            assertThat(spectrum.value(x -> x[1], vector(1, 1), t), closeTo(exact, 1e-10));
            assertThat(spectrum.value(x -> x[1] * x[1], vector(1, 1), t), closeTo(exact * exact, 1e-9));
        }
    }

    @Test
    public void residualsTellRealEigenpairsFromArtifacts() {
        KoopmanSpectrum spectrum = onSquare(APPENDIX, 3, 3);
        // The eigenfunction of 2 beta has degree 4 in the first variable, which three points cannot hold.
        assertThat(spectrum.getResidual(nearest(spectrum, new Complex(BETA))), lessThan(1e-12));
        assertThat(spectrum.getResidual(nearest(spectrum, new Complex(2 * BETA))), greaterThan(1e-2));
    }

    @Test
    public void complexModesSumToTheRealObservable() {
        Ivp spiral = Systems.ROTATION.then((t, x, v) -> Arrays.setAll(v, i -> v[i] - 0.2 * x[i]));
        KoopmanSpectrum spectrum = onSquare(spiral, 4);
        assertThat(spectrum.getResidual(nearest(spectrum, new Complex(-0.2, 1))), lessThan(1e-12));
        MultivariateFunction g = x -> x[0] * x[1] + x[0];
        Complex[] modes = spectrum.getModes(g);
        Complex observable = Complex.ZERO;
        Complex second = Complex.ZERO;
        for (int j = 0; j < spectrum.size(); j++) {
            Complex term = spectrum.eigenfunction(j, spiral.start())
                    .multiply(spectrum.getEigenvalue(j).multiply(2).exp());
            observable = observable.add(modes[j].multiply(term));
            second = second.add(spectrum.getMode(j)[1].multiply(term));
        }
        double[] exact = spiral.until(2).reference();
        assertThat(vector(observable.getReal(), observable.getImaginary(), second.getReal(), second.getImaginary()),
                closeToVector(vector(g.value(exact), 0, exact[1], 0), 1e-11));
    }

    @Test
    public void anExpansionThatStraysIsNotTakenForAnOrbitThatLeaves() {
        Ivp logistic = Ivp.of(1, vector(0.1), (t, x, v) -> v[0] = x[0] * (1 - x[0]));
        KoopmanSpectrum spectrum = KoopmanSpectrum.of(logistic.equations(), vector(0), vector(1.2), 17);
        assertRefuses(() -> spectrum.value(x -> x[0], vector(0.1), 20), "the expansion is wrong");
        // This orbit leaves the square near a corner, and is back inside at the end.
        assertRefuses(() -> onSquare(Systems.ROTATION, 3).value(x -> x[0], vector(1.2, 1.2), 2 * Math.PI),
                "the orbit leaves the box");
    }

    @Test
    public void refusesWhatItCannotAnswer() {
        KoopmanSpectrum spectrum = onSquare(APPENDIX, 3);
        assertRefuses(() -> spectrum.eigenfunction(0, vector(2, 0)), "outside the region");
        assertRefuses(() -> spectrum.value(x -> x[0], vector(1, 1), -5), "leaves the box");
        assertRefuses(() -> spectrum.getModes(x -> Math.log(x[0])), "observable");
        assertThrows(OutOfRangeException.class, () -> spectrum.getEigenvalue(9));
        assertRefuses(() -> onSquare(APPENDIX, 40), "1600", "1000");
        assertRefuses(() -> onSquare(APPENDIX, 1), "points");
        assertRefuses(() -> onSquare(Systems.DUFFING, 3), "depend on time");
        assertRefuses(() -> KoopmanSpectrum.of(LINEAR.equations(), vector(1), vector(1), 5), "width");
    }
}
