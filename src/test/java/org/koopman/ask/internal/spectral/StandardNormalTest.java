package org.koopman.ask.internal.spectral;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;

import org.apache.commons.math3.special.Erf;
import org.junit.Test;

/** The normal distribution against the error function. */
public class StandardNormalTest {
    @Test
    public void theLowerTailKeepsItsDigitsAndHasAnInverse() {
        for (double z = -8; z < 4; z += 0.0137) {
            double exact = Erf.erfc(-z / Math.sqrt(2)) / 2;
            assertThat(StandardNormal.below(z), closeTo(exact, 1e-12 * exact));
            assertThat(StandardNormal.quantile(exact), closeTo(z, z > -4 ? 2e-5 : 3e-4));
        }
    }

    @Test
    public void aNarrowIntervalFarOutHasItsMedianInTheMiddle() {
        assertThat(StandardNormal.within(6, 6.00001, 0), closeTo(6.000005, 1e-8));
    }
}
