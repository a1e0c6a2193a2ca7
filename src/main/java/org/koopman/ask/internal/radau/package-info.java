/**
 * The stiff tube: collocation at Radau nodes, found by Newton's iteration.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.radau;
