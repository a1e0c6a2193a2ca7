package org.koopman.ask.internal.lobatto;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.lessThan;
import static org.koopman.ask.support.Ivp.vector;

import org.junit.Test;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;

/** Pairs of a position and its velocity must not cost accuracy or calls where the velocities feed back. */
public class FeedbackTest {
    /** A charge in a magnetic field and a weak trap. With a unit other than 1, no derivative is a component. */
    private static Ivp gyration(double unit) {
        return Ivp.of(60, vector(1, 0, 0, unit), (t, y, v) -> {
            v[0] = y[2] / unit;
            v[1] = y[3] / unit;
            v[2] = 3 * y[3] - unit * Math.sin(y[0]) / 10;
            v[3] = -3 * y[2] - unit * Math.sin(y[1]) / 10;
        });
    }

    private static double error(Ivp problem, double tolerance) {
        return Near.distance(problem.solve(Solvers.ask(tolerance)), problem.reference());
    }

    @Test
    public void aMagneticForceIsFollowedAsWellAsWithoutPairs() {
        for (double tolerance : vector(1e-4, 1e-6, 1e-8)) {
            assertThat(error(gyration(1), tolerance), lessThan(3 * error(gyration(1.01), tolerance) + tolerance));
            assertThat((double) gyration(1).calls(Solvers.ask(tolerance)),
                    lessThan(1.1 * gyration(1.01).calls(Solvers.ask(tolerance))));
        }
    }

    @Test
    public void aChainThatStartsAtRestKeepsItsPairsInAnyOrder() {
        int masses = 150;
        double[] start = new double[2 * masses];
        // Pairs are found by value, so the start must not be symmetric.
        start[masses] = 0.5;
        start[masses + 3] = 0.2;
        Ivp chain = Ivp.of(60, start, (t, y, v) -> {
            for (int i = 0; i < 2 * masses; i += 2) {
                v[i] = y[i + 1];
                v[i + 1] = Math.sin((i > 0 ? y[i - 2] : 0) - y[i]) + Math.sin((i < 298 ? y[i + 2] : 0) - y[i]);
            }
        });
        assertThat((double) chain.calls(Solvers.ask(1e-8)), lessThan(0.85 * chain.calls(Solvers.dp853(1e-8))));
    }
}
