/**
 * One run: the loop of a step, the choice of scheme, slices for the host, and carrying on.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.run;
