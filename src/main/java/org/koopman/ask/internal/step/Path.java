package org.koopman.ask.internal.step;

import org.koopman.ask.internal.koopman.Expansion;

/** The solution over the latest step. It holds only until the next attempt. */
public interface Path {
    /** The same as a lasting function of time. */
    Expansion expansion();

    /** Its degree. */
    int order();
}
