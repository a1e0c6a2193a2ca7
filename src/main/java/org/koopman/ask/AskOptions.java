package org.koopman.ask;

import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.koopman.ask.trace.Attempt;

/**
 * The options and reports that the integrators for Commons Math and for Hipparchus share. It names no class of either
 * library. It is not for users to implement, since a later release may add to it. A refusal is the host's own
 * {@code MathIllegalArgumentException}.
 *
 * <p>The tolerances mean what they do in the host: each step keeps the root mean square of
 * error / (absolute + relative &middot; |y|) over the primary equations below 1. Where a maximal step or short calls
 * would make DP853 more accurate than that, they make these integrators so too. A call that starts at the time where
 * the last one ended carries on with what that had learned, as far as calls of the equations confirm it.
 *
 * <p>The equations are called at states well off the solution, though never at a time outside the interval. A NaN
 * there, or a runtime exception or a failed assertion that a second call repeats, is taken to mean "outside the domain"
 * and is worked around. Any other exception comes through unchanged.
 *
 * @since 1.1.0
 */
public interface AskOptions {
    /**
     * Gets the order, which varies with the tolerances and the neighborhood.
     *
     * @return the order of the latest step's dense output, or 8 before the first step
     */
    int getOrder();

    /**
     * Gets the safety factor.
     *
     * @return the share of the estimated longest step that is tried
     */
    double getSafety();

    /**
     * Sets the safety factor. A lower one gives shorter steps, and checks that lie closer together.
     *
     * @param safety the share of the estimated longest step that is tried: positive, and 0.9 by default
     * @throws RuntimeException the host's refusal, if it is not positive and finite
     */
    void setSafety(double safety);

    /**
     * Gets the minimal reduction.
     *
     * @return the least share of a step in a tube that is tried after it
     */
    double getMinReduction();

    /**
     * Sets the minimal reduction. A box finds its step without trials, and is not bound by it.
     *
     * @param minReduction the least share of a step in a tube that is tried after it: in [0, 1), and 0.2 by default
     * @throws RuntimeException the host's refusal, if it lies outside that range
     */
    void setMinReduction(double minReduction);

    /**
     * Gets the maximal growth.
     *
     * @return the greatest multiple of a step that is tried after it
     */
    double getMaxGrowth();

    /**
     * Sets the maximal growth.
     *
     * @param maxGrowth the greatest multiple of a step that is tried after it: at least 1, and 10 by default
     * @throws RuntimeException the host's refusal, if it is below 1 or NaN
     */
    void setMaxGrowth(double maxGrowth);

    /**
     * Promises that the equations depend on the state alone, between events that reset the state or the derivatives.
     * No calls then go into watching for inputs, even from a clock in the state. In boxes, on a cycle or an attractor,
     * the calls all but stop. <strong>A false promise can give a wrong result without warning.</strong>
     *
     * @param autonomous whether the promise is made; false by default
     */
    void setAutonomous(boolean autonomous);

    /**
     * Says that calls of the equations are what costs. By default a box is taken only where it saves time with cheap
     * equations too. With this option it is taken wherever it saves calls, which can halve them again for smooth,
     * autonomous systems of up to three equations. It also admits polynomials of many terms. A promise of autonomy, a
     * kept atlas, an executor and batch equations imply it.
     *
     * @param costly whether calls count for more than arithmetic; false by default
     * @since 1.3.0
     */
    void setCostly(boolean costly);

    /**
     * Keeps the atlas, the samples of the field, from one {@code integrate} call to the next, wherever that starts,
     * while the equations are the same object and the tolerances stay the same. If you have also declared the equations
     * autonomous, call {@link #clearAtlas} whenever you change them.
     *
     * @param keep whether to keep it; false by default
     */
    void setKeepAtlas(boolean keep);

    /** Drops the atlas and all else that is kept, so that the next {@code integrate} call starts afresh. */
    void clearAtlas();

    /**
     * Caps the atlas's memory, and drops all that is kept. At the cap, the samples that have gone unused for longest
     * are forgotten. The patch in use, which takes at most 40 kB, is always held.
     *
     * @param bytes the cap; 32 MiB by default
     * @throws RuntimeException the host's refusal, if it is negative
     */
    void setAtlasMemoryLimit(long bytes);

    /**
     * Shares calls of the equations between the calling thread and an executor's. The equations must be thread-safe,
     * and should cost tens of microseconds or more. Results and counts are the same for any executor and any number
     * of threads; in tubes they differ from a run without one, within the tolerances. An interrupt of the calling
     * thread ends the run in an exception. The executor is not used with secondary equations, nor with Commons Math's
     * {@code FirstOrderConverter} or a subclass of its {@code ExpandableStatefulODE}, whose buffers are shared.
     *
     * @param executor the threads, which stay the caller's to shut down, or null for none
     */
    void setExecutor(Executor executor);

    /**
     * Sets a listener that is told of each attempt at a step, on the calling thread and before any handler sees the
     * step. It changes no result, and costs nothing when none is set. {@link org.koopman.ask.trace.AttemptSummary} is
     * one that adds the attempts up. What a listener throws ends the run and comes through unchanged.
     *
     * @param listener the listener, or null for none
     * @since 1.4.0
     */
    void setAttemptListener(Consumer<? super Attempt> listener);

    /**
     * Tells what happened in the latest run.
     *
     * @return the counts of the latest run that has ended, normally or in an exception
     */
    AskStatistics getStatistics();
}
