/**
 * Calling the user's equations: counting, batches, threads, and points outside their domain.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.field;
