/**
 * The Koopman generator, its spectrum and its exponential, and the expansions that serve as dense output.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.koopman;
