package org.koopman.ask;

import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;

/**
 * Equations that are cheaper to evaluate at many points together. The library then passes all nodes of a grid, of a
 * round of its refinement or of a sweep in one call, and lone points still go to the one-point method. Each point
 * counts as one evaluation.
 *
 * <p>The batch form takes precedence over an executor, and is not used together with secondary equations.
 *
 * @since 1.0.0
 */
public interface BatchEquations extends FirstOrderDifferentialEquations {
    /**
     * Computes what the one-point method would, for every point. A NaN or a runtime exception says that some point
     * lies outside the equations' domain.
     *
     * @param t the time of each point; may be overwritten
     * @param y the state at each point, one to a row; may be overwritten
     * @param yDot receives the derivative at each point, one to a row; starts as zeros
     */
    void computeDerivatives(double[] t, double[][] y, double[][] yDot);
}
