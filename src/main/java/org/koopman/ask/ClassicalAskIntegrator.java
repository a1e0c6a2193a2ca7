package org.koopman.ask;

import java.util.Arrays;
import java.util.concurrent.Executor;
import org.apache.commons.math3.analysis.solvers.UnivariateSolver;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.ode.AbstractIntegrator;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.events.EventHandler;
import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.koopman.ExpansionInterpolator;
import org.koopman.ask.internal.paper.ClassicalBox;
import org.koopman.ask.internal.paper.EigenvectorRoute;
import org.koopman.ask.internal.paper.MatrixFreeRoute;
import org.koopman.ask.internal.paper.Spectrum;
import org.koopman.ask.internal.spectral.Grid;
import org.koopman.ask.internal.spectral.LobattoRule;
import org.koopman.ask.internal.spectral.SmolyakGrid;
import org.koopman.ask.internal.spectral.TensorGrid;

/**
 * The Adaptive Spectral Koopman method as published: Algorithm 1 of Li, Ma, Kutz and Yang, arXiv:2202.09501.
 *
 * <p>It collocates the Koopman generator on a grid in a box around the state and reads off
 * x(t) = &Sigma; c<sub>j</sub> &phi;<sub>j</sub>(x<sub>0</sub>) exp(&lambda;<sub>j</sub> t). At evenly spaced check
 * points, each the end of a step, it builds a new box if the state has left the inner 1 &minus; &gamma; of the old one.
 *
 * <p>There is <strong>no error control</strong>; {@link AskIntegrator} has it. The equations must not depend on time,
 * which costs one call per step to watch, must be defined in the whole of every box, and must have no secondary
 * equations. A grid may hold 2<sup>20</sup> numbers, counted as nodes times equations.
 *
 * @since 1.0.0
 */
public class ClassicalAskIntegrator extends AbstractIntegrator {
    /** Where the points of a tensor grid lie along each axis. */
    public enum NodeFamily {
        /** Chebyshev-Gauss-Lobatto points, as in the paper's experiments. The default. */
        CHEBYSHEV,
        /** Legendre-Gauss-Lobatto points. */
        LEGENDRE
    }

    /** How the solution is obtained from the generator. Both routes compute the same function. */
    public enum Route {
        /** By the series of the generator's exponential: faster, and more accurate. The default. */
        MATRIX_FREE,
        /** By eigenvalues, eigenfunctions and Koopman modes, as published. For at most 1000 nodes. */
        EIGENVECTORS
    }

    /** Keeps the samples and the longest series within a few hundred megabytes at the very worst. */
    private static final int MAX_NUMBERS = 1 << 20;
    /** A check point this close to the final time, as a share of the interval, is moved onto it. */
    private static final double SNAP = 1e-9;

    private final double checkInterval;
    private final double[] radius;
    private int[] points;
    private double[] gamma;
    private NodeFamily family = NodeFamily.CHEBYSHEV;
    private Route route = Route.MATRIX_FREE;
    private int sparseLevel;
    private Executor executor;
    private int boxes;
    private int evaluations;

    /**
     * Creates an integrator with a radius for each axis.
     *
     * @param checkInterval the time between check points; positive in either direction of integration
     * @param points the number of points along each axis: odd, from 3 to 65
     * @param radius half the box's width along each axis, or one value for all
     * @param gamma the outer share of the radius in which the box is rebuilt, in (0, 1]
     * @throws MathIllegalArgumentException if an argument is null or out of range
     */
    public ClassicalAskIntegrator(double checkInterval, int points, double[] radius, double gamma) {
        super("Adaptive Spectral Koopman (classical)");
        this.checkInterval = Require.positive("the check interval", checkInterval);
        this.points = checkedPoints(points);
        this.gamma = checkedGamma(gamma);
        this.radius = Require.present("the radius", radius).clone();
        for (double value : this.radius) {
            Require.positive("the radius", value);
        }
    }

    /**
     * Creates an integrator with one radius for all axes.
     *
     * @param checkInterval the time between check points; positive in either direction of integration
     * @param points the number of points along each axis: odd, from 3 to 65
     * @param radius half the box's width
     * @param gamma the outer share of the radius in which the box is rebuilt, in (0, 1]
     * @throws MathIllegalArgumentException if an argument is out of range
     */
    public ClassicalAskIntegrator(double checkInterval, int points, double radius, double gamma) {
        this(checkInterval, points, new double[] {radius}, gamma);
    }

    /**
     * Sets the number of points of the tensor grid.
     *
     * @param points one odd number from 3 to 65 for each axis, or one for all
     * @throws MathIllegalArgumentException if a number is even or out of range, or the array is null
     */
    public void setPoints(int... points) {
        this.points = checkedPoints(points);
    }

    /**
     * Sets how early a box is rebuilt.
     *
     * @param gamma one value in (0, 1] for each axis, or one for all; 1 rebuilds at every check point
     * @throws MathIllegalArgumentException if a value is out of range, or the array is null
     */
    public void setGamma(double... gamma) {
        this.gamma = checkedGamma(gamma);
    }

    /**
     * Sets where the points of the tensor grid lie.
     *
     * @param family the family of points
     * @throws MathIllegalArgumentException if it is null
     */
    public void setNodeFamily(NodeFamily family) {
        this.family = Require.present("the node family", family);
    }

    /**
     * Sets how the solution is obtained from the generator.
     *
     * @param route the route
     * @throws MathIllegalArgumentException if it is null
     */
    public void setRoute(Route route) {
        this.route = Require.present("the route", route);
    }

    /**
     * Replaces the tensor grid with a Smolyak grid of nested Chebyshev points, for which the number of points and the
     * node family do not count. In d dimensions, level 1 has 2d + 1 nodes and is exact for linear equations, and
     * level 2 has 2d<sup>2</sup> + 2d + 1.
     *
     * @param level from 1 to 5, or 0 for the tensor grid
     * @throws MathIllegalArgumentException if it is out of range
     */
    public void setSparseGridLevel(int level) {
        Require.that(level >= 0 && level <= SmolyakGrid.MAX_LEVEL, "the sparse grid's level", "from 0 to 5", level);
        sparseLevel = level;
    }

    /**
     * Shares the nodes of each grid between the calling thread and an executor's. The equations must be thread-safe.
     * Results do not change.
     *
     * @param executor the threads, which stay the caller's to shut down, or null for none
     */
    public void setExecutor(Executor executor) {
        this.executor = executor;
    }

    /**
     * Counts the boxes.
     *
     * @return the number of boxes built in the latest run that has ended
     */
    public int getBoxes() {
        return boxes;
    }

    /**
     * Integrates from the time and the state that the equations hold, and leaves the last ones reached in them.
     *
     * @param equations the equations, with no secondary ones
     * @param t the final time, before or after the initial one
     * @throws MathIllegalArgumentException if a time, the state or a derivative is not finite, the span is empty, an
     *     option has values for another dimension, the grid is too large, or the equations depend on time or have
     *     secondary ones
     * @throws MathIllegalStateException if the calls pass their limit, the eigenvalue iteration does not converge, or
     *     the expansion is lost to round-off
     */
    @Override
    public void integrate(ExpandableStatefulODE equations, double t) {
        double start = equations.getTime();
        double[] y = equations.getCompleteState();
        Require.finiteProblem(start, y, t);
        sanityChecks(equations, t);
        Require.atMost("the number of check points", Math.ceil(Math.abs(t - start) / checkInterval), Integer.MAX_VALUE);
        if (equations.getSecondaryMappers().length > 0) {
            throw Exceptions.of(Message.NO_SECONDARY.badInput());
        }
        double interval = Math.copySign(checkInterval, t - start);
        ClassicalBox box = new ClassicalBox(new Field(new HostEquations(equations, this::count), executor),
                grid(y.length), perAxis(radius, y.length), perAxis(gamma, y.length),
                route == Route.EIGENVECTORS ? EigenvectorRoute::new : k -> new MatrixFreeRoute(k, interval));
        setEquations(equations);
        stepStart = start;
        evaluations = 0;
        ExpansionInterpolator interpolator = new ExpansionInterpolator(equations, t > start, box::expansion);
        try {
            initIntegration(start, y.clone(), t);
            run(box, interpolator, y, interval, t);
        } catch (Failure failure) {
            throw Exceptions.of(failure);
        } finally {
            equations.setTime(stepStart);
            equations.setCompleteState(y);
            boxes = box.built();
        }
        stepStart = Double.NaN;
        stepSize = Double.NaN;
    }

    private void count(int calls) {
        evaluations = HostEquations.add(evaluations, calls, getMaxEvaluations());
    }

    @Override
    public int getEvaluations() {
        return evaluations;
    }

    /**
     * {@inheritDoc}
     *
     * @throws MathIllegalStateException if the calls pass their limit
     */
    @Override
    public void computeDerivatives(double t, double[] y, double[] yDot) {
        count(1);
        ExpandableStatefulODE equations;
        try {
            equations = getExpandable();
        } catch (NoSuchMethodError e) {
            throw HostEquations.tooOld();
        }
        equations.computeDerivatives(t, y, yDot);
    }

    @Override
    public void addEventHandler(EventHandler handler, double maxCheckInterval, double convergence,
                                int maxIterationCount, UnivariateSolver solver) {
        super.addEventHandler(handler, maxCheckInterval, convergence, maxIterationCount,
                new EventRootSolver(solver, convergence));
    }

    private void run(ClassicalBox box, ExpansionInterpolator interpolator, double[] y, double interval, double end) {
        double start = stepStart;
        double[] next = new double[y.length];
        double[] yDot = new double[y.length];
        long passed = 0;
        isLastStep = false;
        do {
            double checkPoint = start + (passed + 1) * interval;
            checkPoint = (end - checkPoint) / interval < SNAP ? end : checkPoint;
            stepSize = checkPoint - stepStart;
            box.advance(stepStart, y, checkPoint, next);
            interpolator.cover(stepStart, checkPoint, next);
            interpolator.finalizeStep();
            if (stepStart == end) {
                // Commons Math would fire the events that coincided with a reset at the final time once more.
                interpolator.report(stepHandlers, true);
                return;
            }
            resetOccurred = false;
            double reached = acceptStep(interpolator, next, yDot, end);
            if (resetOccurred) {
                Message.requireFinite("state after the event", next, reached);
                box.forget();
            } else {
                box.requireAutonomous(stepStart, reached);
            }
            passed += reached == checkPoint ? 1 : 0;
            stepStart = reached;
            System.arraycopy(next, 0, y, 0, y.length);
        } while (!isLastStep);
    }

    private Grid grid(int dimension) {
        Require.that(dimension > 0, "the dimension", "positive", dimension);
        int[] counts = Arrays.stream(perAxis(Arrays.stream(points).asDoubleStream().toArray(), dimension))
                .mapToInt(count -> (int) count).toArray();
        double nodes = sparseLevel > 0 ? SmolyakGrid.count(dimension, sparseLevel)
                : Arrays.stream(counts).asDoubleStream().reduce(1, (a, b) -> a * b);
        Require.atMost("the grid's size, as nodes times equations,", nodes * dimension, MAX_NUMBERS);
        if (route == Route.EIGENVECTORS) {
            Require.atMost("the number of nodes on the eigenvector route", nodes, Spectrum.MAX_NODES);
        }
        if (sparseLevel > 0) {
            return new SmolyakGrid(dimension, sparseLevel);
        }
        return new TensorGrid(Arrays.stream(counts)
                .mapToObj(family == NodeFamily.CHEBYSHEV ? LobattoRule::chebyshev : LobattoRule::legendre)
                .toArray(LobattoRule[]::new));
    }

    private static double[] perAxis(double[] values, int dimension) {
        if (values.length != 1) {
            Require.length(values.length, dimension);
        }
        double[] all = new double[dimension];
        Arrays.setAll(all, axis -> values[axis % values.length]);
        return all;
    }

    private static int[] checkedPoints(int... points) {
        for (int count : Require.present("the number of points", points)) {
            Require.that(count >= 3 && count <= LobattoRule.MAX_POINTS && count % 2 == 1, "the number of points",
                    "odd and from 3 to " + LobattoRule.MAX_POINTS, count);
        }
        return points.clone();
    }

    private static double[] checkedGamma(double... gamma) {
        for (double value : Require.present("gamma", gamma)) {
            Require.that(value > 0 && value <= 1, "gamma", "in (0, 1]", value);
        }
        return gamma.clone();
    }
}
