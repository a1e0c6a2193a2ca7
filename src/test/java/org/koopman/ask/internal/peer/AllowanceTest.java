package org.koopman.ask.internal.peer;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.koopman.ask.support.Ivp.vector;

import org.junit.Test;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.options.Tolerance;

/** The allowed error follows DP853's as its steps are kept shorter than the pace. */
public class ErrorBudgetTest {
    private static ErrorBudget budget(double room) {
        ErrorBudget budget = new ErrorBudget(0, 1);
        budget.setTolerance(Tolerance.uniform(1, 1e-4, 0, 0));
        budget.weigh(vector(0.5), vector(1));
        budget.observePace(1, 1);
        budget.allot(room, Settings.USUAL_SAFETY);
        return budget;
    }

    @Test
    public void aFreeStepMaySpendTheTolerance() {
        assertThat(budget(Double.POSITIVE_INFINITY).allowed(), closeTo(1, 1e-12));
    }

    @Test
    public void halfTheStepIsAllowedTheEighthPowerLess() {
        assertThat(budget(0.5).allowed() / budget(1).allowed(), closeTo(1.0 / 256, 1e-12));
    }

    @Test
    public void roundOffIsTheFloor() {
        ErrorBudget budget = budget(1e-9);
        assertThat(budget.allowed() * budget.scale(0), closeTo(4 * Math.ulp(1.0), 1e-20));
    }
}
