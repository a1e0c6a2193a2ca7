package org.koopman.ask;

import java.util.Collection;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.apache.commons.math3.analysis.solvers.UnivariateSolver;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.events.EventHandler;
import org.apache.commons.math3.ode.nonstiff.AdaptiveStepsizeIntegrator;
import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.koopman.ExpansionInterpolator;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.run.Engine;
import org.koopman.ask.internal.run.Run;
import org.koopman.ask.trace.Attempt;

/**
 * The Adaptive Spectral Koopman method under error control, as a drop-in for
 * {@link org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator} (DP853). It mostly needs fewer calls of the
 * equations, and also solves stiff systems. Polynomial models, oscillators, and large or stiff systems gain time too.
 * Cheap equations that settle, very short runs and a fresh JVM lose time.
 *
 * <p>It chooses among three schemes during a run, by counting calls and arithmetic. In a <em>box</em> it reads the
 * field from samples and steps by the Taylor series of the Koopman generator K = f &middot; &nabla;, which serves
 * polynomial fields of degree up to three. In a <em>tube</em> it uses Lobatto IIIA collocation, or Radau IIA
 * collocation with a Jacobian where the system is stiff.
 *
 * <p>The equations are called at <strong>states well off the solution</strong>. {@link AskOptions} tells of that and of
 * the tolerances. An integrator is not thread-safe.
 *
 * @since 1.0.0
 */
public class AskIntegrator extends AdaptiveStepsizeIntegrator implements AskOptions {
    /** The kinds of neighborhood that a run may use. */
    public enum Neighborhoods {
        /** Boxes where they repay their samples, and tubes elsewhere. The default. */
        AUTOMATIC,
        /** Boxes only. What a box cannot do ends in an exception. */
        BOX,
        /** Tubes only. They take no samples far from the solution, though a step that fails can stray. */
        TUBE
    }

    private final Engine engine = new Engine();
    private final Settings settings = engine.settings();
    private final HostHandlers handlers = new HostHandlers(engine.handlers());
    private final CallCount counter = new CallCount(this);
    /** The first step, or 0 to have it estimated. The superclass keeps its own copy private. */
    private double initialStep;
    /** Whether a handler has set the step size control anew during the run. */
    private boolean controlChanged;
    /** A subclass may override the hooks of DP853, or write to the protected tolerances at any time. */
    private final boolean subclass = getClass() != AskIntegrator.class;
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
        super(Engine.NAME, minStep, maxStep, scalAbsoluteTolerance, scalRelativeTolerance);
    }

    /**
     * Creates an integrator with tolerances for each primary component. They are checked by {@code integrate}.
     *
     * @param minStep the shortest step, but for the last; its sign does not count
     * @param maxStep the longest step; its sign does not count
     * @param vecAbsoluteTolerance the absolute error allowed in a step
     * @param vecRelativeTolerance the relative error allowed in a step
     * @throws org.apache.commons.math3.exception.NullArgumentException if a tolerance is null
     */
    public AskIntegrator(double minStep, double maxStep, double[] vecAbsoluteTolerance, double[] vecRelativeTolerance) {
        super(Engine.NAME, minStep, maxStep, Require.present("the absolute tolerance", vecAbsoluteTolerance),
                Require.present("the relative tolerance", vecRelativeTolerance));
    }

    /**
     * {@inheritDoc}
     *
     * @throws org.apache.commons.math3.exception.MathIllegalArgumentException if the times, the state or the tolerances
     *     are unusable, a dimension does not match, or the minimal step cannot meet the tolerances
     * @throws org.apache.commons.math3.exception.MathIllegalStateException if the equations give NaN on the solution,
     *     the run stalls, or the calls pass their limit
     */
    @Override
    public void integrate(ExpandableStatefulODE equations, double t) {
        double start = equations.getTime();
        double[] y0 = equations.getCompleteState();
        try {
            Message.requireProblem(start, y0, t);
            sanityChecks(equations, t);
            readSettings(start);
            Run run = engine.start(new HostEquations(equations, counter), equations.getPrimary(), start, y0, t);
            boolean normally = false;
            try {
                begin(run, equations, y0, t);
                do {
                    consult(run);
                    accept(run, run.advance(engine.handlers()), t);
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
        stepStart = run.position().time();
        counter.beginRun();
        isLastStep = false;
        if (handlers.beginCall(stepStart)) {
            super.clearEventHandlers();
            for (WatchedHandler handler : handlers.watched) {
                register(handler);
            }
        }
        initIntegration(stepStart, y0, end);
        settings.initialStep = initialStep;
        if (subclass) {
            readSettings(stepStart);
            double[] y = run.position().state.clone();
            double[] scale = settings.tolerance().scales(y, mainSetDimension);
            run.setFirstStep(Math.abs(initializeStep(end > stepStart, Engine.STARTING_ORDER, scale, stepStart, y,
                    run.position().rate().clone(), new double[y.length], new double[y.length])));
        }
    }

    /** Takes in what handlers and subclasses have to say about the next step. */
    private void consult(Run run) {
        handlers.describe(stepHandlers);
        if (controlChanged || subclass) {
            readSettings(stepStart);
        }
        if (subclass) {
            settings.setStepRange(settings.minStep(), run.planFilteredStep(h -> filterStep(h, h > 0, true)));
        }
    }

    /** Shows a step to the handlers, and moves the run to where they have let it go. */
    private void accept(Run run, double stepEnd, double end) {
        double[] state = run.endState();
        stepSize = stepEnd - stepStart;
        resetOccurred = false;
        // Commons Math would fire the events that coincided with a reset at the final time once more.
        boolean searched = (settings.events || subclass) && stepSize != 0;
        isLastStep = !searched && stepEnd == end;
        if (searched || !stepHandlers.isEmpty()) {
            show(run, stepEnd, state, searched, end);
        } else {
            stepStart = stepEnd;
        }
        run.accept(stepStart, state, resetOccurred);
        if (resetOccurred) {
            run.position().supplyRate(yDot);
        }
    }

    /** A handler may hold on to the interpolator, so the step in which a run ends is made to stand alone. */
    private void show(Run run, double stepEnd, double[] state, boolean searched, double end) {
        if (interpolator == null) {
            interpolator = new ExpansionInterpolator(expandable(), run.position().direction > 0, run);
            yDot = new double[state.length];
        }
        interpolator.setSignKeeper(searched ? run : null);
        interpolator.cover(stepStart, stepEnd, state);
        try {
            if (searched) {
                stepStart = acceptStep(interpolator, state, yDot, end);
                fireLostEvents(state);
            } else {
                interpolator.report(stepHandlers, isLastStep);
                stepStart = stepEnd;
            }
        } catch (RuntimeException e) {
            interpolator.finalizeStep();
            throw e;
        }
        if (isLastStep && !stepHandlers.isEmpty()) {
            interpolator.finalizeStep();
        }
    }

    private void fireLostEvents(double[] state) {
        EventHandler.Action action = handlers.fireLostEvents(interpolator, stepStart, Math.abs(stepSize), state);
        if (action == EventHandler.Action.STOP && !isLastStep) {
            isLastStep = true;
            interpolator.setSoftPreviousTime(stepStart);
            interpolator.report(stepHandlers, true);
        } else if (action != EventHandler.Action.CONTINUE && !isLastStep) {
            resetOccurred = true;
            computeDerivatives(stepStart, state.clone(), yDot);
        }
    }

    private void end(Run run, ExpandableStatefulODE equations, boolean normally) {
        if (interpolator != null) {
            interpolator.release();
            interpolator = null;
            yDot = null;
        }
        stepSize = getCurrentSignedStepsize();
        equations.setTime(run.position().time());
        equations.setCompleteState(run.position().state);
        counter.endRun();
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
        return (forward ? 1 : -1) * engine.current().planLongestStep();
    }

    @Override
    public int getEvaluations() {
        return counter.current();
    }

    @Override
    public double getCurrentSignedStepsize() {
        return engine.attemptedStep(stepSize);
    }

    @Override
    public void addEventHandler(EventHandler handler, double maxCheckInterval, double convergence,
                                int maxIterationCount, UnivariateSolver solver) {
        register(handlers.add(handler, maxCheckInterval, convergence, maxIterationCount, solver));
        settings.events = true;
    }

    private void register(WatchedHandler wrapped) {
        super.addEventHandler(wrapped, wrapped.maxCheckInterval, wrapped.convergence, wrapped.maxIterationCount,
                wrapped.solver);
    }

    @Override
    public Collection<EventHandler> getEventHandlers() {
        return handlers.originals();
    }

    @Override
    public void clearEventHandlers() {
        super.clearEventHandlers();
        handlers.clear();
        settings.events = false;
    }

    /** Evaluates and counts the equations. It is final because most calls do not pass through it. */
    @Override
    public final void computeDerivatives(double t, double[] y, double[] yDot) {
        counter.accept(1);
        expandable().computeDerivatives(t, y, yDot);
    }

    private ExpandableStatefulODE expandable() {
        try {
            return getExpandable();
        } catch (NoSuchMethodError e) {
            throw HostEquations.tooOld();
        }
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

    @Override
    public int getOrder() {
        return engine.order();
    }

    @Override
    public double getSafety() {
        return settings.safety();
    }

    @Override
    public void setSafety(double safety) {
        Exceptions.run(() -> settings.setSafety(safety));
    }

    @Override
    public double getMinReduction() {
        return settings.minReduction();
    }

    @Override
    public void setMinReduction(double minReduction) {
        Exceptions.run(() -> settings.setMinReduction(minReduction));
    }

    @Override
    public double getMaxGrowth() {
        return settings.maxGrowth();
    }

    @Override
    public void setMaxGrowth(double maxGrowth) {
        Exceptions.run(() -> settings.setMaxGrowth(maxGrowth));
    }

    /**
     * Chooses the kinds of neighborhood.
     *
     * @param neighborhoods the kinds that a run may use, from the next call on
     * @throws org.apache.commons.math3.exception.NullArgumentException if that is null
     */
    public void setNeighborhoods(Neighborhoods neighborhoods) {
        Require.present("the kind of neighborhood", neighborhoods);
        engine.setNeighborhoods(neighborhoods != Neighborhoods.TUBE, neighborhoods != Neighborhoods.BOX);
    }

    @Override
    public void setAutonomous(boolean autonomous) {
        settings.autonomous = autonomous;
    }

    @Override
    public void setCostly(boolean costly) {
        settings.costly = costly;
    }

    @Override
    public void setKeepAtlas(boolean keep) {
        engine.setKeepAtlas(keep);
    }

    @Override
    public void clearAtlas() {
        engine.clear();
    }

    @Override
    public void setAtlasMemoryLimit(long bytes) {
        Exceptions.run(() -> engine.setAtlasLimit(bytes));
    }

    @Override
    public void setExecutor(Executor executor) {
        engine.setExecutor(executor);
    }

    @Override
    public void setAttemptListener(Consumer<? super Attempt> listener) {
        settings.listener = listener;
    }

    @Override
    public AskStatistics getStatistics() {
        return AskStatistics.of(engine.summary(), counter.ended());
    }
}
