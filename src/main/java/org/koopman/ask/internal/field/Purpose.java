package org.koopman.ask.internal.field;

/** What a call of the equations is for. */
public enum Purpose {
    /** A node of a grid in state space. */
    SAMPLE,
    /** A comparison of the samples with the real equations. */
    CHECK,
    /** A node along a tube. */
    SWEEP,
    /** A node across a tube. */
    JACOBIAN,
    /** The derivative at the start of a step, or the probe that sizes the first one. */
    START
}
