/**
 * One run: it chooses a neighborhood, takes its step, and carries on.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.run;
