/**
 * The Jacobian of a stiff system: its pattern, its values, its shifted solves and its growing modes.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.jacobian;
