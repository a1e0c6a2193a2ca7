package org.koopman.ask.hipparchus;

import org.hipparchus.ode.OrdinaryDifferentialEquation;

/**
 * Equations that are cheaper to evaluate at many points together, as with {@link org.koopman.ask.BatchEquations}.
 *
 * @since 1.1.0
 */
public interface BatchEquations extends OrdinaryDifferentialEquation {
    /**
     * Computes the derivatives at several points. Each counts as one evaluation.
     *
     * @param t their times, which may be overwritten
     * @param y their states, one to a row, which may be overwritten
     * @param yDot rows of zeros, to be filled with their derivatives
     */
    void computeDerivatives(double[] t, double[][] y, double[][] yDot);
}
