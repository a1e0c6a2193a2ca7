package org.koopman.ask;

import java.util.Arrays;
import java.util.concurrent.Executor;
import org.apache.commons.math3.analysis.solvers.UnivariateSolver;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.events.EventHandler;
import org.apache.commons.math3.ode.nonstiff.AdaptiveStepsizeIntegrator;
import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.box.Atlas;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.control.Counters;
import org.koopman.ask.internal.control.Settings;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.control.Tolerance;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.koopman.ExpansionInterpolator;
import org.koopman.ask.internal.run.Run;

/**
 * The Adaptive Spectral Koopman method under error control, as a drop-in for
 * {@link org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator}. It needs fewer calls of the equations, and
 * also solves stiff systems of up to 1000 equations.
 *
 * <p>Each step is x(t) = exp(tK) x, for a finite form of the Koopman generator K = f &middot; &nabla; on a
 * neighborhood of the state. A <em>box</em> samples the field in space and keeps the samples; it serves smooth,
 * autonomous systems of up to three equations. A <em>tube</em> follows the flow and serves all others. The integrator
 * chooses between them, and changes over during a run, by counting calls.
 *
 * <p>The tolerances mean what they do in Commons Math: each step keeps the root mean square of
 * error / (absolute + relative &middot; |y|) over the primary equations below 1.
 *
 * <p>The equations are called at <strong>states well off the solution</strong>, though never at a time outside the
 * interval. A NaN or a runtime exception there is taken to mean "outside the domain" and is worked around. On the
 * solution, the exception comes through unchanged. An integrator is not thread-safe.
 */
public class AskIntegrator extends AdaptiveStepsizeIntegrator {
    /** The kinds of neighborhood that a run may use. */
    public enum Neighborhoods {
        /** Boxes where they repay their samples, and tubes elsewhere. The default. */
        AUTOMATIC,
        /** Boxes only. What a box cannot do ends in an exception. */
        BOX,
        /** Tubes only, which keep all calls of the equations close to the solution. */
        TUBE
    }

    private static final String NAME = "Adaptive Spectral Koopman";
    /** The order for which the first step is sized. */
    private static final int STARTING_ORDER = 8;

    private final Settings settings = new Settings();
    /** The first step, or 0 to have it estimated. The superclass keeps its own copy private. */
    private double initialStep;
    /** Whether a handler has set the step size control anew during the run. */
    private boolean controlChanged;
    private Executor executor;
    private long atlasLimit = Atlas.DEFAULT_BYTES;
    private Atlas keptAtlas;
    private FirstOrderDifferentialEquations keptEquations;
    private AskStatistics statistics = new AskStatistics();
    private int order = STARTING_ORDER;
    private int evaluations;
    /** The run in progress, or null. */
    private Run run;

    /**
     * Creates an integrator with the same tolerances for all components. They are checked by {@code integrate}.
     *
     * @param minStep the shortest step, but for the last; its sign does not count
     * @param maxStep the longest step; its sign does not count
     * @param scalAbsoluteTolerance the absolute error allowed in a step
     * @param scalRelativeTolerance the relative error allowed in a step
     */
    public AskIntegrator(double minStep, double maxStep, double scalAbsoluteTolerance, double scalRelativeTolerance) {
        super(NAME, minStep, maxStep, scalAbsoluteTolerance, scalRelativeTolerance);
    }

    /**
     * Creates an integrator with tolerances for each primary component. They are checked by {@code integrate}.
     *
     * @param minStep the shortest step, but for the last; its sign does not count
     * @param maxStep the longest step; its sign does not count
     * @param vecAbsoluteTolerance the absolute error allowed in a step
     * @param vecRelativeTolerance the relative error allowed in a step
     */
    public AskIntegrator(double minStep, double maxStep, double[] vecAbsoluteTolerance, double[] vecRelativeTolerance) {
        super(NAME, minStep, maxStep, Require.present("the absolute tolerance", vecAbsoluteTolerance),
                Require.present("the relative tolerance", vecRelativeTolerance));
    }

    @Override
    public void integrate(ExpandableStatefulODE equations, double t) {
        double start = equations.getTime();
        double[] y0 = equations.getCompleteState();
        Require.finiteProblem(start, y0, t);
        sanityChecks(equations, t);
        try {
            readSettings(start);
            settings.tolerance().requireFeasible(y0, start);
            integrate(equations, start, y0, t);
        } catch (Failure failure) {
            throw Exceptions.of(failure);
        }
        resetInternalState();
    }

    private void integrate(ExpandableStatefulODE equations, double start, double[] y0, double end) {
        Field field = new Field(new HostEquations(equations, this::count), executor);
        Atlas atlas = atlasFor(equations.getPrimary());
        Counters counters = new Counters();
        run = new Run(field, settings, atlas, counters, start, y0, end);
        ExpansionInterpolator interpolator = new ExpansionInterpolator(equations, end > start, run::expansion);
        setEquations(equations);
        stepStart = start;
        evaluations = 0;
        try {
            initIntegration(start, y0, end);
            takeSteps(interpolator, end);
        } finally {
            interpolator.release(false);
            stepSize = getCurrentSignedStepsize();
            equations.setTime(run.state().time());
            equations.setCompleteState(run.state().state());
            statistics = new AskStatistics(counters, field::calls, evaluations, atlas.bytes());
            run = null;
        }
    }

    private void takeSteps(ExpansionInterpolator interpolator, double end) {
        double[] yDot = new double[run.state().dimension()];
        boolean subclassed = getClass() != AskIntegrator.class;
        boolean forward = end > stepStart;
        readSettings(stepStart);
        if (subclassed) {
            run.setFirstStep(askForFirstStep(forward));
        }
        isLastStep = false;
        do {
            if (controlChanged || subclassed) {
                readSettings(stepStart);
            }
            if (subclassed) {
                double longest = Math.min(getMaxStep(), Math.max(getMinStep(), run.reach()));
                double filtered = Math.abs(filterStep(forward ? longest : -longest, forward, true));
                settings.setStepRange(getMinStep(), filtered > 0 && filtered < longest ? filtered : getMaxStep());
            }
            Step step = run.advance();
            order = step.order();
            stepSize = step.end() - step.start();
            interpolator.cover(step.start(), step.end(), step.state());
            if (stepStart == end) {
                interpolator.conclude(stepHandlers);
                interpolator.release(true);
                return;
            }
            resetOccurred = false;
            try {
                stepStart = acceptStep(interpolator, step.state(), yDot, end);
            } catch (RuntimeException e) {
                interpolator.release(true);
                throw e;
            }
            if (isLastStep && !stepHandlers.isEmpty()) {
                interpolator.release(true);
            }
            run.accept(stepStart, step.state(), resetOccurred);
        } while (!isLastStep);
    }

    private double askForFirstStep(boolean forward) {
        double[] y = run.state().state().clone();
        double[] scale = new double[mainSetDimension];
        Arrays.setAll(scale, i -> settings.tolerance().scale(i, Math.abs(y[i])));
        return Require.positive("the first step", Math.abs(initializeStep(forward, STARTING_ORDER, scale, stepStart, y,
                run.state().rate().clone(), new double[y.length], new double[y.length])));
    }

    @Override
    public double initializeStep(boolean forward, int order, double[] scale, double t0, double[] y0, double[] yDot0,
                                 double[] y1, double[] yDot1) {
        if (run == null) {
            return super.initializeStep(forward, order, scale, t0, y0, yDot0, y1, yDot1);
        }
        return forward ? run.reach() : -run.reach();
    }

    private void readSettings(double time) {
        settings.setStepRange(getMinStep(), getMaxStep());
        Require.that(mainSetDimension > 0, "the dimension", "positive", mainSetDimension);
        if (vecAbsoluteTolerance != null) {
            Require.length(vecAbsoluteTolerance.length, mainSetDimension);
            Require.length(vecRelativeTolerance.length, mainSetDimension);
        }
        controlChanged = false;
        settings.setTolerance(vecAbsoluteTolerance == null
                ? Tolerance.uniform(mainSetDimension, scalAbsoluteTolerance, scalRelativeTolerance, time)
                : new Tolerance(vecAbsoluteTolerance, vecRelativeTolerance, time));
        settings.setInitialStep(initialStep);
        settings.setEvents(!getEventHandlers().isEmpty());
    }

    private void count(int calls) {
        evaluations = HostEquations.add(evaluations, calls, getMaxEvaluations());
    }

    @Override
    public int getEvaluations() {
        return evaluations;
    }

    @Override
    public double getCurrentSignedStepsize() {
        double attempted = run == null ? 0 : run.state().bounds().attempted();
        return attempted == 0 ? stepSize : attempted;
    }

    @Override
    public void addEventHandler(EventHandler handler, double maxCheckInterval, double convergence,
                                int maxIterationCount, UnivariateSolver solver) {
        super.addEventHandler(handler, maxCheckInterval, convergence, maxIterationCount,
                new EventRootSolver(solver, convergence));
    }

    private Atlas atlasFor(FirstOrderDifferentialEquations equations) {
        if (!settings.keepAtlas()) {
            return new Atlas(atlasLimit);
        }
        if (equations != keptEquations) {
            keptAtlas = new Atlas(atlasLimit);
            keptEquations = equations;
        }
        return keptAtlas;
    }

    /** Evaluates and counts the equations. It is final because most calls do not pass through it. */
    @Override
    public final void computeDerivatives(double t, double[] y, double[] yDot) {
        count(1);
        getExpandable().computeDerivatives(t, y, yDot);
    }

    @Override
    public void setStepSizeControl(double minimalStep, double maximalStep, double absoluteTolerance,
                                   double relativeTolerance) {
        super.setStepSizeControl(minimalStep, maximalStep, absoluteTolerance, relativeTolerance);
        initialStep = 0;
        controlChanged = true;
    }

    @Override
    public void setStepSizeControl(double minimalStep, double maximalStep, double[] absoluteTolerance,
                                   double[] relativeTolerance) {
        super.setStepSizeControl(minimalStep, maximalStep, absoluteTolerance, relativeTolerance);
        initialStep = 0;
        controlChanged = true;
    }

    @Override
    public void setInitialStepSize(double initialStepSize) {
        super.setInitialStepSize(initialStepSize);
        initialStep = initialStepSize >= getMinStep() && initialStepSize <= getMaxStep() ? initialStepSize : 0;
    }

    /**
     * Gets the order, which varies with the tolerances and the neighborhood.
     *
     * @return the order of the latest step's dense output, or 8 before the first step
     */
    public int getOrder() {
        return order;
    }

    /**
     * Gets the safety factor.
     *
     * @return the share of the estimated longest step that is tried
     */
    public double getSafety() {
        return settings.safety();
    }

    /**
     * Sets the safety factor. A lower one gives shorter steps, and checks that lie closer together.
     *
     * @param safety the share of the estimated longest step that is tried: positive, and 0.9 by default
     */
    public void setSafety(double safety) {
        Exceptions.run(() -> settings.setSafety(safety));
    }

    /**
     * Gets the minimal reduction.
     *
     * @return the least share of a step in a tube that is tried after it
     */
    public double getMinReduction() {
        return settings.minReduction();
    }

    /**
     * Sets the minimal reduction. A box finds its step without trials, and is not bound by it.
     *
     * @param minReduction the least share of a step in a tube that is tried after it: in [0, 1), and 0.2 by default
     */
    public void setMinReduction(double minReduction) {
        Exceptions.run(() -> settings.setMinReduction(minReduction));
    }

    /**
     * Gets the maximal growth.
     *
     * @return the greatest multiple of a step that is tried after it
     */
    public double getMaxGrowth() {
        return settings.maxGrowth();
    }

    /**
     * Sets the maximal growth.
     *
     * @param maxGrowth the greatest multiple of a step that is tried after it: at least 1, and 10 by default
     */
    public void setMaxGrowth(double maxGrowth) {
        Exceptions.run(() -> settings.setMaxGrowth(maxGrowth));
    }

    /**
     * Chooses the kinds of neighborhood.
     *
     * @param neighborhoods the kinds that a run may use
     */
    public void setNeighborhoods(Neighborhoods neighborhoods) {
        Require.present("the kind of neighborhood", neighborhoods);
        settings.setNeighborhoods(neighborhoods != Neighborhoods.TUBE, neighborhoods != Neighborhoods.BOX);
    }

    /**
     * Promises that the equations depend on the state alone, between events that reset the state or the derivatives.
     * Boxes then skip their real checks along stretches of orbit that are already confirmed, so that on a cycle or an
     * attractor the calls all but stop. <strong>A false promise can give a wrong result without warning.</strong>
     *
     * @param autonomous whether the promise is made; false by default
     */
    public void setAutonomous(boolean autonomous) {
        settings.setAutonomous(autonomous);
    }

    /**
     * Keeps the atlas, the samples of the field, from one {@code integrate} call to the next while the equations are
     * the same object and the tolerances stay the same. If you have also declared the equations autonomous, call
     * {@link #clearAtlas} whenever you change them.
     *
     * @param keep whether to keep it; false by default
     */
    public void setKeepAtlas(boolean keep) {
        settings.setKeepAtlas(keep);
        if (!keep) {
            clearAtlas();
        }
    }

    /** Drops the kept atlas, so that the next {@code integrate} call samples the equations anew. */
    public void clearAtlas() {
        keptAtlas = null;
        keptEquations = null;
    }

    /**
     * Caps the atlas's memory, and drops a kept one. At the cap, the samples that have gone unused for longest are
     * forgotten. The patch in use, which takes at most 25 kB, is always held.
     *
     * @param bytes the cap; 32 MiB by default
     */
    public void setAtlasMemoryLimit(long bytes) {
        Require.that(bytes >= 0, "the atlas's memory limit", "at least 0", bytes);
        atlasLimit = bytes;
        clearAtlas();
    }

    /**
     * Shares calls of the equations between the calling thread and an executor's. The equations must be thread-safe,
     * and should cost tens of microseconds or more. Results and counts are the same for any executor and any number
     * of threads; in tubes they differ from a run without one, within the tolerances. An interrupt of the calling
     * thread ends the run in an exception. With secondary equations the executor is not used.
     *
     * @param executor the threads, which stay the caller's to shut down, or null for none
     */
    public void setExecutor(Executor executor) {
        this.executor = executor;
    }

    /**
     * Tells what happened in the latest run.
     *
     * @return the counts of the latest run that has ended, normally or in an exception
     */
    public AskStatistics getStatistics() {
        return statistics;
    }
}
