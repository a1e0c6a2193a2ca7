/**
 * Linear algebra: vector kernels, eigenvalues, and dense, sparse and iterative shifted solves.
 *
 * <p>Internal: not part of the public API, and free to change in any release.
 */
package org.koopman.ask.internal.linear;
