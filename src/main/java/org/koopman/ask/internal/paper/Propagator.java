package org.koopman.ask.internal.paper;

import org.koopman.ask.internal.koopman.Expansion;

/** One route from a {@link Generator} to the solution that starts at the center of its box. */
public interface Propagator {
    /** The solution from the end of the stretch that was asked for last, or from the start, up to a later time. */
    Expansion until(double time);
}
