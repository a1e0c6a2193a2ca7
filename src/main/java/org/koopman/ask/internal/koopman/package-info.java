/**
 * The solution over a step as a function of time, its stored forms, and the Koopman series of a polynomial field.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.koopman;
