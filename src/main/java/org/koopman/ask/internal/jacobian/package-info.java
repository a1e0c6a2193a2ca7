/**
 * The Jacobian of a stiff system: when to have one, its pattern, and its shifted solves.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.jacobian;
