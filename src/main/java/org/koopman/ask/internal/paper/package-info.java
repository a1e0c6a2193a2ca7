/**
 * The method as published: the collocated generator, its spectrum, and boxes of a fixed size.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.paper;
