/**
 * The Adaptive Spectral Koopman method for Hipparchus 3.1 to 4.0, and so for Orekit 12 and 13.
 * {@link org.koopman.ask.hipparchus.AskIntegrator} replaces {@code DormandPrince853Integrator}. Nothing here loads a
 * class of Commons Math.
 */
package org.koopman.ask.hipparchus;
