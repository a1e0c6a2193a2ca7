/**
 * The plain tube: collocation at Lobatto nodes, found by sweeps.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.lobatto;
