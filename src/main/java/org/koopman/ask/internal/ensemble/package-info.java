/**
 * Flow maps over a region of initial states: building, evaluation, moments and the stored form.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.ensemble;
