package org.koopman.ask.internal.peer;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;

import org.junit.Test;

/** The allowed error follows DP853's as its steps are kept shorter than the pace. */
public class AllowanceTest {
    private static final double SIZE = 1e4;

    private static double allowed(double longestStep) {
        Allowance allowance = new Allowance();
        allowance.observe(1, 0, SIZE);
        allowance.hold(longestStep, 1);
        return allowance.allowed();
    }

    @Test
    public void aFreeStepMaySpendTheTolerance() {
        assertThat(allowed(Double.POSITIVE_INFINITY), closeTo(1, 1e-12));
    }

    @Test
    public void halfTheStepIsAllowedTheEighthPowerLess() {
        assertThat(allowed(0.5) / allowed(1), closeTo(1.0 / 256, 1e-12));
    }

    @Test
    public void roundOffIsTheFloor() {
        assertThat(allowed(1e-9) / SIZE, closeTo(4 * Math.ulp(1.0), 1e-20));
    }
}
