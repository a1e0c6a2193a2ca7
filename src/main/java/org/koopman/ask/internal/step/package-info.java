/**
 * What passes through a step: the position, the limits, the trial, and the interface of a scheme.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.step;
