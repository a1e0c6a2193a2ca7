package org.koopman.ask.internal.koopman;

/** Keeps the dense output of the step that is being shown from carrying an amount across zero by its own error. */
public interface SignKeeper {
    /** Corrects the leading components of a state that has been read from that output at a time. */
    void keepSigns(double time, double[] state);
}
