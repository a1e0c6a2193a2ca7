/**
 * Tolerances, the pace, the error budget, the bounds on a step, and the state of a run.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.control;
