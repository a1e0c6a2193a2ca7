package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.ErrorBudget;
import org.koopman.ask.internal.koopman.Expansion;

/**
 * What a tube knows across the flow, and the path that follows from it. With a linear part J, the generator acts on
 * the state as K x = J (x - x0) + R(s), where R interpolates the rest of the field at the {@link Nodes}.
 */
interface Section {
    /** Prepares for the nodes that have just been laid, which will be predicted {@code block} at a time. */
    void begin(int block);

    /** Writes the path at a node, with R extrapolated from the nodes before. */
    void predict(int node, double[] state);

    /** Writes the path at a node, with R from all nodes. */
    void follow(int node, double[] state);

    /** Takes in the derivative that has just been evaluated at a node. */
    void absorb(int node);

    /** Writes the effect on the path of R's Legendre coefficient of a degree, were it wrong by its own size. */
    void effect(int degree, double[] error);

    /** Writes the norms of the path's Taylor terms over the step, 1, and 3 to {@link Pace#DEGREE}. */
    void measure(ErrorBudget budget, double[] terms);

    /** The path as a lasting function of time. */
    Expansion expansion();
}
