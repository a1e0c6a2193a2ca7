/**
 * The paper's neighborhood: patches, the atlas, the Koopman series and its checks.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.box;
