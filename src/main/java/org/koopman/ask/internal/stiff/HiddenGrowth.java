package org.koopman.ask.internal.stiff;

import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.linear.SparseMatrix;

/**
 * Finds an outbreak or an ignition while it is still too small for the tolerances. The candidates are small components
 * that grow fast. Those are struck out whose growth does not come from the other candidates, until the rest sustain
 * each other. By the Collatz-Wielandt bound, their least rate is then about an eigenvalue.
 */
final class HiddenGrowth {
    /** Above this many tolerances, the estimate of the error resolves a component. */
    private static final double VISIBLE = 1000;
    /** A set that is still shrinking after this many passes is the tip of a front, which is fed from behind. */
    private static final int MAX_PASSES = 12;

    private HiddenGrowth() {
    }

    /** The rate, or 0 if it is below the least one. {@code mode} is scratch space. */
    static double rate(SparseMatrix jacobian, RunState run, double[][] states, double[][] rates, int last,
                       double least, double[] mode) {
        double[] state = states[last];
        double[] rate = rates[last];
        int primary = run.settings().tolerance().dimension();
        boolean any = false;
        for (int i = 0; i < mode.length; i++) {
            double size = Math.abs(state[i]);
            boolean grows = i < primary && run.direction() * (state[i] > 0 ? rate[i] : -rate[i]) > least * size
                    && size < VISIBLE * run.budget().scale(i)
                    && isSteady(rate[i] / state[i] * (states[last - 1][i] / rates[last - 1][i]));
            mode[i] = grows ? state[i] : 0;
            any |= grows;
        }
        return any ? sustained(jacobian, run.direction(), rate, least, mode) : 0;
    }

    /** Whether the ratio of a component's rates of growth at two nodes is that of a mode, and not of noise. */
    private static boolean isSteady(double ratio) {
        return ratio > 0.5 && ratio < 2;
    }

    private static double sustained(SparseMatrix jacobian, double direction, double[] rate, double least,
                                    double[] mode) {
        for (int pass = 0; pass < MAX_PASSES; pass++) {
            double fastest = 0;
            boolean struck = false;
            for (int k = 0; k < mode.length; k++) {
                int i = pass % 2 == 0 ? k : mode.length - 1 - k;
                double own = mode[i] == 0 ? 0 : direction * jacobian.rowTimes(i, mode) / mode[i];
                if (own > least) {
                    fastest = Math.max(fastest, Math.min(own, direction * rate[i] / mode[i]));
                } else if (mode[i] != 0) {
                    mode[i] = 0;
                    struck = true;
                }
            }
            if (!struck) {
                return fastest;
            }
        }
        return 0;
    }
}
