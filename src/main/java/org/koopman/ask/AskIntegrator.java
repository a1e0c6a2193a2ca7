package org.koopman.ask;

import java.util.Arrays;
import java.util.concurrent.Executor;
import org.apache.commons.math3.analysis.solvers.UnivariateSolver;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.events.EventHandler;
import org.apache.commons.math3.ode.nonstiff.AdaptiveStepsizeIntegrator;
import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.control.Settings;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.koopman.ExpansionInterpolator;
import org.koopman.ask.internal.run.Engine;
import org.koopman.ask.internal.run.Run;

/**
 * The Adaptive Spectral Koopman method under error control, as a drop-in for
 * {@link org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator}. It needs fewer calls of the equations, and
 * also solves stiff systems, of any size.
 *
 * <p>Each step is x(t) = exp(tK) x, for a finite form of the Koopman generator K = f &middot; &nabla; on a
 * neighborhood of the state. A <em>box</em> samples the field in space and keeps the samples; it serves smooth,
 * autonomous systems of up to three equations. A <em>tube</em> follows the flow and serves all others. The integrator
 * chooses between them, and changes over during a run, by counting calls.
 *
 * <p>The tolerances mean what they do in Commons Math: each step keeps the root mean square of
 * error / (absolute + relative &middot; |y|) over the primary equations below 1. Where a maximal step or short calls
 * would make DP853 more accurate than that, they make this integrator so too. A call that starts where the last one
 * ended carries on with what that had learned, as far as real calls confirm it.
 *
 * <p>The equations are called at <strong>states well off the solution</strong>, though never at a time outside the
 * interval. A NaN there, or a runtime exception that a second call repeats, is taken to mean "outside the domain" and
 * is worked around. Any other exception comes through unchanged. An integrator is not thread-safe.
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

    private final Engine engine = new Engine();
    private final Settings settings = engine.settings();
    /** The first step, or 0 to have it estimated. The superclass keeps its own copy private. */
    private double initialStep;
    /** Whether a handler has set the step size control anew during the run. */
    private boolean controlChanged;
    /** The calls of the latest run, and of the latest that has ended. */
    private int evaluations;
    private int endedEvaluations;
    /** The run's dense output, once a handler has needed it, and the derivative after an event that resets. */
    private ExpansionInterpolator interpolator;
    private double[] yDot;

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
        try {
            Message.requireProblem(start, y0, t);
            sanityChecks(equations, t);
            readSettings(start);
            Run run = engine.start(new HostEquations(equations, this::count), equations.getPrimary(), start, y0, t);
            boolean normally = false;
            try {
                begin(run, equations, y0, t);
                do {
                    consult(run);
                    accept(run, run.advance(), t);
                } while (!isLastStep);
                normally = true;
            } finally {
                end(run, equations, normally);
            }
        } catch (Failure failure) {
            throw Exceptions.of(failure);
        }
        resetInternalState();
    }

    private void begin(Run run, ExpandableStatefulODE equations, double[] y0, double end) {
        setEquations(equations);
        stepStart = run.state().time();
        evaluations = 0;
        isLastStep = false;
        initIntegration(stepStart, y0, end);
        settings.setInitialStep(initialStep);
        if (isSubclass()) {
            readSettings(stepStart);
            double[] y = run.state().state().clone();
            double[] scale = new double[mainSetDimension];
            Arrays.setAll(scale, i -> settings.tolerance().scale(i, Math.abs(y[i])));
            run.setFirstStep(Math.abs(initializeStep(end > stepStart, Engine.STARTING_ORDER, scale, stepStart, y,
                    run.state().rate().clone(), new double[y.length], new double[y.length])));
        }
    }

    /** A subclass may override the hooks of DP853, or write to the protected tolerances at any time. */
    private boolean isSubclass() {
        return getClass() != AskIntegrator.class;
    }

    /** Takes in what handlers and subclasses have to say about the next step. */
    private void consult(Run run) {
        if (controlChanged || isSubclass()) {
            readSettings(stepStart);
        }
        if (isSubclass()) {
            run.filterStep(h -> filterStep(h, h > 0, true));
        }
    }

    /** Shows a step to the handlers, and moves the run to where they have let it go. */
    private void accept(Run run, Step step, double end) {
        stepSize = step.end() - step.start();
        resetOccurred = false;
        // Commons Math would fire the events that coincided with a reset at the final time once more.
        boolean searched = (settings.events() || isSubclass()) && stepSize != 0;
        if (!searched && stepHandlers.isEmpty()) {
            isLastStep = step.end() == end;
            stepStart = step.end();
            run.accept(stepStart, step.state(), false);
            return;
        }
        if (interpolator == null) {
            interpolator = new ExpansionInterpolator(getExpandable(), run.state().direction() > 0, run::expansion);
            yDot = new double[step.state().length];
        }
        interpolator.cover(step.start(), step.end(), step.state());
        try {
            isLastStep = !searched && step.end() == end;
            if (searched) {
                stepStart = acceptStep(interpolator, step.state(), yDot, end);
            } else {
                interpolator.report(stepHandlers, isLastStep);
                stepStart = step.end();
            }
        } catch (RuntimeException e) {
            interpolator.finalizeStep();
            throw e;
        }
        if (isLastStep && !stepHandlers.isEmpty()) {
            // A handler may hold on to the interpolator.
            interpolator.finalizeStep();
        }
        run.accept(stepStart, step.state(), resetOccurred);
        if (resetOccurred) {
            run.supplyRate(yDot);
        }
    }

    private void end(Run run, ExpandableStatefulODE equations, boolean normally) {
        if (interpolator != null) {
            interpolator.release();
            interpolator = null;
            yDot = null;
        }
        stepSize = getCurrentSignedStepsize();
        equations.setTime(run.state().time());
        equations.setCompleteState(run.state().state());
        endedEvaluations = evaluations;
        engine.finish(run, normally);
    }

    private void readSettings(double time) {
        controlChanged = false;
        settings.setStepRange(getMinStep(), getMaxStep());
        if (vecAbsoluteTolerance == null) {
            settings.setTolerance(mainSetDimension, scalAbsoluteTolerance, scalRelativeTolerance, time);
        } else {
            Require.length(vecAbsoluteTolerance.length, mainSetDimension);
            Require.length(vecRelativeTolerance.length, mainSetDimension);
            settings.setTolerance(vecAbsoluteTolerance, vecRelativeTolerance, time);
        }
    }

    @Override
    public double initializeStep(boolean forward, int order, double[] scale, double t0, double[] y0, double[] yDot0,
                                 double[] y1, double[] yDot1) {
        if (engine.current() == null) {
            return super.initializeStep(forward, order, scale, t0, y0, yDot0, y1, yDot1);
        }
        return (forward ? 1 : -1) * engine.current().reach();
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
        return engine.attemptedStep(stepSize);
    }

    @Override
    public void addEventHandler(EventHandler handler, double maxCheckInterval, double convergence,
                                int maxIterationCount, UnivariateSolver solver) {
        super.addEventHandler(handler, maxCheckInterval, convergence, maxIterationCount,
                new EventRootSolver(solver, convergence));
        settings.setEvents(true);
    }

    @Override
    public void clearEventHandlers() {
        super.clearEventHandlers();
        settings.setEvents(false);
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
        return engine.order();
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
        engine.setNeighborhoods(neighborhoods != Neighborhoods.TUBE, neighborhoods != Neighborhoods.BOX);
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
     * Keeps the atlas, the samples of the field, from one {@code integrate} call to the next, wherever that starts,
     * while the equations are the same object and the tolerances stay the same. If you have also declared the equations
     * autonomous, call {@link #clearAtlas} whenever you change them.
     *
     * @param keep whether to keep it; false by default
     */
    public void setKeepAtlas(boolean keep) {
        engine.setKeepAtlas(keep);
    }

    /** Drops the atlas and all else that is kept, so that the next {@code integrate} call starts afresh. */
    public void clearAtlas() {
        engine.clear();
    }

    /**
     * Caps the atlas's memory, and drops all that is kept. At the cap, the samples that have gone unused for longest
     * are forgotten. The patch in use, which takes at most 25 kB, is always held.
     *
     * @param bytes the cap; 32 MiB by default
     */
    public void setAtlasMemoryLimit(long bytes) {
        Exceptions.run(() -> engine.setAtlasLimit(bytes));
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
        engine.setExecutor(executor);
    }

    /**
     * Tells what happened in the latest run.
     *
     * @return the counts of the latest run that has ended, normally or in an exception
     */
    public AskStatistics getStatistics() {
        return AskStatistics.of(engine.summary(), endedEvaluations);
    }
}
