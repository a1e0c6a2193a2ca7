/**
 * The box, the tube, the atlas of samples, and the choice between them.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.neighborhood;
