/**
 * The messages, failures and stored-format checks that all layers share.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal;
