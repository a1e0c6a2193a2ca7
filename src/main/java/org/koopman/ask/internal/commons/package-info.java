/**
 * The argument checks and exceptions of the Commons Math front end.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.commons;
