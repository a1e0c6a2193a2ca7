/**
 * Lobatto and Radau rules, tensor and sparse grids, and interpolation. Knows nothing of differential equations.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.spectral;
