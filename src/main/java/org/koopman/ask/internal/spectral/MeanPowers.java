package org.koopman.ask.internal.spectral;

/**
 * A rule's path between its nodes. The motion up to a share s of the step is s M(s), where M is a polynomial in 2 s - 1
 * whose coefficients are weighted sums of values at the nodes. Immutable.
 */
public final class MeanPowers {
    /** Row p has the weights for the power p. */
    public final double[][] rows;

    MeanPowers(double[][] rows) {
        this.rows = rows;
    }

    /** Writes the weights of the motion at s, and those of its derivative by s times a factor. */
    public void weightsAt(double s, double factor, double[] motion, double[] slope) {
        double u = 2 * s - 1;
        for (int j = 0; j < rows.length; j++) {
            double mean = 0;
            double change = 0;
            for (int p = rows.length - 1; p >= 0; p--) {
                change = change * u + mean;
                mean = mean * u + rows[p][j];
            }
            motion[j] = s * mean;
            slope[j] = factor * (mean + 2 * s * change);
        }
    }
}
