/**
 * The neighborhood along the flow: nodes, sweeps and the step size.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.tube;
