/**
 * The Adaptive Spectral Koopman (ASK) method for Apache Commons Math 3. This package, {@code hipparchus} and
 * {@code trace} are the whole public API; the packages under {@code internal} are not part of it.
 *
 * <p>The Koopman generator K = f &middot; &nabla; acts linearly on functions of the state, however nonlinear the field
 * f is. ASK gives K a finite form on a neighborhood of the state, and reads the solution off exp(tK).
 *
 * <ul>
 * <li>{@link org.koopman.ask.AskIntegrator} replaces {@code DormandPrince853Integrator}. Start here.</li>
 * <li>{@link org.koopman.ask.ClassicalAskIntegrator} is the algorithm as published, with no error control.</li>
 * <li>{@link org.koopman.ask.FlowMap} moves a whole region of initial states at once.</li>
 * <li>{@link org.koopman.ask.KoopmanSpectrum} gives the eigenvalues, eigenfunctions and modes in a box.</li>
 * </ul>
 *
 * <p>Reference: B. Li, Y.-A. Ma, J. N. Kutz and X. Yang, <i>The Adaptive Spectral Koopman Method for Dynamical
 * Systems</i>, arXiv:2202.09501.
 */
package org.koopman.ask;

