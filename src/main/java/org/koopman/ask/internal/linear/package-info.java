/**
 * Dense linear algebra on rows of doubles.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.linear;
