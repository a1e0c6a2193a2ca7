package org.koopman.ask.hipparchus;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.hipparchus.ode.DenseOutputModel;
import org.hipparchus.ode.ExpandableODE;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.ODEStateAndDerivative;
import org.hipparchus.ode.events.ODEEventDetector;
import org.hipparchus.ode.events.ODEStepEndHandler;
import org.hipparchus.ode.nonstiff.AdaptiveStepsizeIntegrator;
import org.hipparchus.ode.nonstiff.StepsizeHelper;
import org.hipparchus.ode.sampling.ODEStepHandler;
import org.hipparchus.ode.sampling.StepNormalizer;
import org.koopman.ask.AskOptions;
import org.koopman.ask.AskStatistics;
import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.run.Engine;
import org.koopman.ask.internal.run.Run;
import org.koopman.ask.trace.Attempt;

/**
 * The Adaptive Spectral Koopman method under error control, as a drop-in for Hipparchus's
 * {@link org.hipparchus.ode.nonstiff.DormandPrince853Integrator}, and so for Orekit. It mostly needs fewer calls of
 * the equations, and also solves stiff systems. It runs the same engine as {@link org.koopman.ask.AskIntegrator}: the
 * Taylor series of the Koopman generator, and Lobatto and Radau collocation. That class says who gains, and
 * {@link AskOptions} tells of the tolerances and of calls off the solution. It needs no Commons Math.
 *
 * <p>The derivative in the state at a step's end is the slope of the dense output, and costs no call. An integrator is
 * not thread-safe. There is no counterpart of the field integrators.
 *
 * @since 1.1.0
 */
public class AskIntegrator extends AdaptiveStepsizeIntegrator implements AskOptions {
    /** The kinds of neighborhood that a run may use. */
    public enum Neighborhoods {
        /** The default: boxes where they repay their samples, and tubes elsewhere. */
        AUTOMATIC,
        /** Only boxes, which sample the field in space. A run that they cannot carry fails. */
        BOX,
        /** Only tubes, which follow the flow. */
        TUBE
    }

    private final Engine engine = new Engine();
    private final Settings settings = engine.settings();
    /** The step size control that the settings were read from. A handler may replace it during the run. */
    private StepsizeHelper control;
    /** The calls of the latest run that has ended. */
    private int endedEvaluations;
    private boolean hasStepEndHandlers;

    /**
     * Creates an integrator with one pair of tolerances. Its arguments are checked by {@code integrate}.
     *
     * @param minStep the magnitude of the shortest step, but for the last
     * @param maxStep the magnitude of the longest step
     * @param scalAbsoluteTolerance the absolute error allowed in a step, for every primary component
     * @param scalRelativeTolerance the relative error allowed in a step, for every primary component
     */
    public AskIntegrator(double minStep, double maxStep, double scalAbsoluteTolerance, double scalRelativeTolerance) {
        super(Engine.NAME, minStep, maxStep, scalAbsoluteTolerance, scalRelativeTolerance);
    }

    /**
     * Creates an integrator with a pair for each primary component. Its arguments are checked by {@code integrate}.
     *
     * @param minStep the magnitude of the shortest step, but for the last
     * @param maxStep the magnitude of the longest step
     * @param vecAbsoluteTolerance the absolute errors allowed in a step
     * @param vecRelativeTolerance the relative errors allowed in a step
     * @throws org.hipparchus.exception.NullArgumentException if a tolerance is null
     */
    public AskIntegrator(double minStep, double maxStep, double[] vecAbsoluteTolerance, double[] vecRelativeTolerance) {
        super(Engine.NAME, minStep, maxStep, Exceptions.present("the absolute tolerance", vecAbsoluteTolerance),
                Exceptions.present("the relative tolerance", vecRelativeTolerance));
    }

    /**
     * {@inheritDoc}
     *
     * @throws org.hipparchus.exception.MathIllegalArgumentException if the times, the state or the tolerances are
     *     unusable, a dimension does not match, or the minimal step cannot meet the tolerances
     * @throws org.hipparchus.exception.MathIllegalStateException if the equations give NaN on the solution, the run
     *     stalls, or the calls pass their limit
     */
    @Override
    public ODEStateAndDerivative integrate(ExpandableODE equations, ODEState initialState, double finalTime) {
        double start = initialState.getTime();
        double[] y0 = initialState.getCompleteState();
        HostEquations host = new HostEquations(equations, this::incrementEvaluations);
        try {
            host.requireFit(initialState);
            Message.requireOpenProblem(start, y0, finalTime);
            readSettings(initialState, finalTime);
            Run run = engine.start(host, equations.getPrimary(), start, y0, finalTime);
            boolean normally = false;
            try {
                begin(run, equations, initialState, finalTime);
                do {
                    consult(run, initialState, finalTime);
                    accept(run, run.advance(engine.handlers()), finalTime);
                } while (!isLastStep());
                normally = true;
            } finally {
                setStepSize(getCurrentSignedStepsize());
                endedEvaluations = getEvaluations();
                engine.finish(run, normally);
            }
        } catch (Failure failure) {
            throw Exceptions.of(failure);
        }
        ODEStateAndDerivative finalState = getStepStart();
        resetInternalState();
        return finalState;
    }

    private void begin(Run run, ExpandableODE equations, ODEState initialState, double end) {
        setStepStart(initIntegration(equations, initialState, end));
        setIsLastStep(false);
        run.position().supplyRate(getStepStart().getCompleteDerivative());
        readSettings(initialState, end);
        if (isSubclass()) {
            double[] y = initialState.getPrimaryState();
            double[] scale = new double[y.length];
            Arrays.setAll(scale, i -> control.getTolerance(i, Math.abs(y[i])));
            boolean forward = end > initialState.getTime();
            run.setFirstStep(Math.abs(initializeStep(forward, Engine.STARTING_ORDER, scale, getStepStart())));
        }
    }

    /** A subclass may override the first step, or supply a helper that filters the steps. */
    private boolean isSubclass() {
        return getClass() != AskIntegrator.class;
    }

    /** Takes in what handlers and subclasses have to say about the next step. */
    private void consult(Run run, ODEState initialState, double end) {
        describeStepHandlers();
        if (control != getStepSizeHelper() || isSubclass()) {
            readSettings(initialState, end);
        }
        if (isSubclass()) {
            settings.setStepRange(settings.minStep(), run.planFilteredStep(h -> control.filterStep(h, h > 0, true)));
        }
    }

    /** The host's stored model and its normalizer read dense output, so the length of a step is nothing to them. */
    private void describeStepHandlers() {
        boolean called = hasStepEndHandlers;
        boolean drawing = hasStepEndHandlers;
        for (ODEStepHandler handler : getStepHandlers()) {
            boolean stores = handler.getClass() == DenseOutputModel.class;
            called |= !stores;
            drawing |= !stores && handler.getClass() != StepNormalizer.class;
        }
        engine.handlers().setStepHandlers(called, drawing);
    }

    private void readSettings(ODEState initialState, double end) {
        // This also tells the helper the dimension, and checks its vectors against that.
        sanityChecks(initialState, end);
        control = getStepSizeHelper();
        double[] absolute = new double[initialState.getPrimaryStateDimension()];
        double[] relative = new double[absolute.length];
        for (int i = 0; i < absolute.length; i++) {
            absolute[i] = control.getTolerance(i, 0);
            relative[i] = control.getRelativeTolerance(i);
        }
        settings.setStepRange(getMinStep(), getMaxStep());
        settings.initialStep = control.getInitialStep();
        settings.setTolerance(absolute, relative, initialState.getTime());
    }

    /** Shows a step to the handlers, and moves the run to where they have let it go. */
    private void accept(Run run, double stepEnd, double end) {
        setStepSize(stepEnd - getStepStart().getTime());
        ShownStep step = new ShownStep(run, settings.events);
        ODEStateAndDerivative reached;
        // Step handlers may keep the interpolator, and so may a subclass.
        boolean kept = isSubclass() || !getStepHandlers().isEmpty();
        try {
            reached = acceptStep(AskStateInterpolator.over(step, run, getStepStart(), stepEnd,
                    getEquations().getMapper()), end);
        } finally {
            step.release(kept);
        }
        run.accept(reached.getTime(), reached.getCompleteState(), resetOccurred());
        setStepStart(reached);
        if (resetOccurred()) {
            run.position().supplyRate(reached.getCompleteDerivative());
        }
    }

    @Override
    public double initializeStep(boolean forward, int order, double[] scale, ODEStateAndDerivative state0) {
        return engine.current() == null ? super.initializeStep(forward, order, scale, state0)
                : (forward ? 1 : -1) * engine.current().planLongestStep();
    }

    @Override
    public double getCurrentSignedStepsize() {
        return engine.attemptedStep(getStepSize());
    }

    @Override
    public void addEventDetector(ODEEventDetector detector) {
        super.addEventDetector(new WatchedDetector(detector, engine.handlers().addEvent()));
        settings.events = true;
    }

    @Override
    public List<ODEEventDetector> getEventDetectors() {
        List<ODEEventDetector> detectors = new ArrayList<>();
        for (ODEEventDetector watched : super.getEventDetectors()) {
            detectors.add(((WatchedDetector) watched).detector);
        }
        return detectors;
    }

    @Override
    public void clearEventDetectors() {
        super.clearEventDetectors();
        engine.handlers().clearEvents();
        settings.events = false;
    }

    @Override
    public void addStepEndHandler(ODEStepEndHandler handler) {
        super.addStepEndHandler(handler);
        hasStepEndHandlers = true;
    }

    @Override
    public void clearStepEndHandlers() {
        super.clearStepEndHandlers();
        hasStepEndHandlers = false;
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
     * @throws org.hipparchus.exception.NullArgumentException if that is null
     */
    public void setNeighborhoods(Neighborhoods neighborhoods) {
        Exceptions.present("the kind of neighborhood", neighborhoods);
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
        return AskStatistics.of(engine.summary(), endedEvaluations);
    }
}
