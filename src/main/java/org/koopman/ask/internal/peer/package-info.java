/**
 * All that we assume of DP853, the peer: its step, the error that it would make, and how densely it looks.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.peer;
