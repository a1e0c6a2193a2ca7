/**
 * The review of a trial: checks, switches of an input, zero crossings and stalls.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.guard;
