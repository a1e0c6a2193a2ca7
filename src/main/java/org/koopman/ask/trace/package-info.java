/**
 * Shows each attempt at a step, under either host. It names no class of Commons Math or Hipparchus.
 *
 * @since 1.4.0
 */
package org.koopman.ask.trace;
