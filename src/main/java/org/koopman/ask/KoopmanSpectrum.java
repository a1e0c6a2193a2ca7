package org.koopman.ask;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.exception.OutOfRangeException;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.paper.Generator;
import org.koopman.ask.internal.paper.Residuals;
import org.koopman.ask.internal.paper.Spectrum;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.LobattoRule;
import org.koopman.ask.internal.spectral.TensorGrid;

/**
 * The eigenpairs of the Koopman generator K = f &middot; &nabla;, collocated on a Chebyshev grid in a box. An
 * observable g then evolves as g(x(t)) = &Sigma; c<sub>j</sub> &phi;<sub>j</sub>(x<sub>0</sub>)
 * exp(&lambda;<sub>j</sub> t), where the c<sub>j</sub> are its Koopman modes.
 *
 * <p>There is one eigenpair for each node, and many are artifacts of the grid: {@link #getResidual} tells them from
 * the real ones. They are numbered by increasing |&lambda;|. Each eigenfunction is scaled so that its largest value at
 * a node is 1. A spectrum is immutable and thread-safe, and has at most 1000 nodes.
 *
 * @since 1.0.0
 */
public final class KoopmanSpectrum {
    /** The times along an orbit at which it is tested for lying in the box. */
    private static final int ORBIT_TESTS = 16;

    private final double[] lower;
    private final double[] upper;
    private final Cuboid box;
    private final TensorGrid grid;
    private final InterpolatedOrbit orbit;
    private final double[][] nodes;
    private final Spectrum spectrum;
    private final double[] residuals;
    /** The place in the decomposition of each eigenpair. */
    private final int[] places;
    /** By place, the value that an eigenfunction is divided by. */
    private final Complex[] peaks;
    /** Found on demand, since the eigenvalues are of use even where the modes fail. */
    private volatile double[][] stateModes;

    private KoopmanSpectrum(Field field, double[] lower, double[] upper, TensorGrid grid) {
        this.lower = lower;
        this.upper = upper;
        this.grid = grid;
        box = Cuboid.between(lower, upper);
        Generator generator = new Generator(field, 0, grid, box);
        nodes = generator.nodes();
        orbit = new InterpolatedOrbit(generator, grid);
        if (!generator.holdsAt(field, Field.PROBE_SHARE)) {
            throw Exceptions.of(Message.TIME_DEPENDENT.badInput(0.0, Field.PROBE_SHARE));
        }
        spectrum = new Spectrum(generator);
        residuals = Residuals.of(spectrum, field, 0, grid, box);
        places = IntStream.range(0, grid.size()).boxed().sorted(Comparator.comparingDouble(j -> eigenvalue(j).abs()))
                .mapToInt(j -> j).toArray();
        peaks = new Complex[places.length];
        double[][] vectors = spectrum.eigenpairs.vectors;
        Arrays.setAll(peaks, j -> IntStream.range(0, nodes.length).mapToObj(node -> complex(j, k -> vectors[k][node]))
                .max(Comparator.comparingDouble(Complex::abs)).get());
    }

    /**
     * Computes the spectrum.
     *
     * @param equations equations that do not depend on time, and are defined in the whole box
     * @param lower the lower corner of the box
     * @param upper the upper corner, above the lower one along every axis
     * @param points the number of points along each axis, or one number for all: from 2 to 65
     * @return the spectrum
     * @throws MathIllegalArgumentException if an argument is null or out of range, there are too many nodes, or the
     *     equations depend on time or are not finite at a node
     * @throws MathIllegalStateException if the eigenvalue iteration does not converge
     */
    public static KoopmanSpectrum of(FirstOrderDifferentialEquations equations, double[] lower, double[] upper,
                                     int... points) {
        int dimension = Require.present("the equations", equations).getDimension();
        Require.corners(lower, upper, dimension);
        if (Require.present("the number of points", points).length != 1) {
            Require.length(points.length, dimension);
        }
        double size = 1;
        for (int axis = 0; axis < dimension; axis++) {
            int count = points[axis % points.length];
            Require.that(count >= 2 && count <= LobattoRule.MAX_POINTS, "the number of points",
                    "from 2 to " + LobattoRule.MAX_POINTS, count);
            Require.positive("the width of the box", upper[axis] - lower[axis]);
            size *= count;
        }
        Require.atMost("the number of nodes", size, Spectrum.MAX_NODES);
        TensorGrid grid = new TensorGrid(IntStream.range(0, dimension)
                .mapToObj(axis -> LobattoRule.chebyshev(points[axis % points.length])).toArray(LobattoRule[]::new));
        Field field = HostEquations.field(equations);
        return Exceptions.compute(() -> new KoopmanSpectrum(field, lower.clone(), upper.clone(), grid));
    }

    /**
     * Counts the eigenpairs.
     *
     * @return the number of eigenpairs, which is the number of nodes
     */
    public int size() {
        return places.length;
    }

    /**
     * Gets an eigenvalue.
     *
     * @param j the number of the eigenpair, from 0
     * @return &lambda;<sub>j</sub>
     * @throws OutOfRangeException if there is no such eigenpair
     */
    public Complex getEigenvalue(int j) {
        return eigenvalue(place(j));
    }

    /**
     * Tells how well an eigenpair holds between the nodes, measured with the real equations. It is in the units of
     * &lambda;, and far below |&lambda;| for a real eigenpair. That it is small says that the pair holds in this box:
     * in a box with no equilibrium or cycle, nearly any &lambda; has such an eigenfunction.
     *
     * @param j the number of the eigenpair, from 0
     * @return the root mean square of K&phi; &minus; &lambda;&phi; over that of &phi;, at points off the grid
     * @throws OutOfRangeException if there is no such eigenpair
     */
    public double getResidual(int j) {
        return residuals[place(j)];
    }

    /**
     * Evaluates an eigenfunction.
     *
     * @param j the number of the eigenpair, from 0
     * @param x a state in the box
     * @return &phi;<sub>j</sub>(x)
     * @throws OutOfRangeException if there is no such eigenpair
     * @throws MathIllegalArgumentException if the state is null, of another dimension or outside the box
     */
    public Complex eigenfunction(int j, double[] x) {
        double[] weights = weightsAt(x);
        return complex(place(j), k -> Vectors.dot(spectrum.eigenpairs.vectors[k], weights, 0, weights.length))
                .divide(peaks[place(j)]);
    }

    /**
     * Gets a Koopman mode of the state.
     *
     * @param j the number of the eigenpair, from 0
     * @return c<sub>j</sub> for each component of the state
     * @throws MathIllegalStateException if the modes do not reconstruct the state
     * @throws OutOfRangeException if there is no such eigenpair
     */
    public Complex[] getMode(int j) {
        int place = place(j);
        return IntStream.range(0, lower.length).mapToObj(i -> mode(stateModes(), place, i)).toArray(Complex[]::new);
    }

    /**
     * Expands an observable.
     *
     * @param g the observable, which is evaluated at the nodes
     * @return c<sub>j</sub> for each eigenpair
     * @throws MathIllegalStateException if the modes do not reconstruct it
     * @throws MathIllegalArgumentException if the observable is null, or not finite at a node
     */
    public Complex[] getModes(MultivariateFunction g) {
        double[][] modes = modes(sample(g));
        return Arrays.stream(places).mapToObj(place -> mode(modes, place, 0)).toArray(Complex[]::new);
    }

    /**
     * Sums the expansion of an observable. There is no error control: compare two numbers of points.
     *
     * @param g the observable
     * @param x0 the initial state, in the box
     * @param t the time since the start; may be negative
     * @return g(x(t))
     * @throws MathIllegalStateException if the modes do not reconstruct the observable, the orbit leaves the box, or
     *     the expansion goes so wrong that it leaves the box by itself
     * @throws MathIllegalArgumentException if the state is not in the box, the time is not finite, or the observable is
     *     null or not finite at a node
     */
    public double value(MultivariateFunction g, double[] x0, double t) {
        Require.finite("the time", t);
        double[] weights = weightsAt(x0);
        double[] eigenfunctions = spectrum.eigenfunctions(weights);
        double[] extent = new double[lower.length];
        Arrays.setAll(extent, box::extent);
        for (int k = 1; k <= ORBIT_TESTS; k++) {
            double time = t * k / ORBIT_TESTS;
            if (!box.holds(evolve(stateModes(), eigenfunctions, x0, extent, time), 1 + InterpolatedOrbit.STRAY)) {
                // An expansion that leaves the box may only have gone wrong.
                throw Exceptions.of(orbit.leaves(x0, t) ? Message.LEAVES_BOX.failure(t)
                        : Message.STRAYS_FROM_ORBIT.failure(time));
            }
        }
        double[][] values = sample(g);
        double[] atNodes = Vectors.transpose(values)[0];
        double[] initial = {Vectors.dot(atNodes, weights, 0, atNodes.length)};
        double[] size = {Vectors.normMax(atNodes)};
        return evolve(modes(values), eigenfunctions, initial, size, t)[0];
    }

    private double[][] modes(double[][] values) {
        return Exceptions.compute(() -> spectrum.modes(values));
    }

    private double[] evolve(double[][] modes, double[] eigenfunctions, double[] initial, double[] sizes, double time) {
        return Exceptions.compute(() -> spectrum.evolve(modes, eigenfunctions, initial, sizes, time));
    }

    private double[][] stateModes() {
        if (stateModes == null) {
            stateModes = modes(nodes);
        }
        return stateModes;
    }

    private double[][] sample(MultivariateFunction g) {
        Require.present("the observable", g);
        double[][] values = Vectors.matrix(nodes.length, 1);
        for (int node = 0; node < nodes.length; node++) {
            values[node][0] = g.value(nodes[node].clone());
            Require.finite("the observable", values[node][0]);
        }
        return values;
    }

    private int place(int j) {
        if (j < 0 || j >= places.length) {
            throw new OutOfRangeException(j, 0, places.length - 1);
        }
        return places[j];
    }

    private double[] weightsAt(double[] x) {
        Require.inside(x, lower, upper);
        double[] point = new double[x.length];
        box.toUnit(x, point);
        return grid.weightsAt(point);
    }

    private Complex eigenvalue(int place) {
        return new Complex(spectrum.eigenpairs.real[place], spectrum.eigenpairs.imaginary[place]);
    }

    /** Joins the two real numbers that a conjugate pair keeps at its two places. */
    private Complex complex(int place, IntToDoubleFunction parts) {
        int partner = spectrum.eigenpairs.partner(place);
        return new Complex(parts.applyAsDouble(Math.min(place, partner)),
                (partner - place) * parts.applyAsDouble(Math.max(place, partner)));
    }

    private Complex mode(double[][] modes, int place, int observable) {
        double share = spectrum.eigenpairs.partner(place) == place ? 1 : 0.5;
        return complex(place, k -> modes[k][observable]).conjugate().multiply(share).multiply(peaks[place]);
    }
}
