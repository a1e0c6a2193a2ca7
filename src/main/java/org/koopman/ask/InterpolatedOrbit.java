package org.koopman.ask;

import java.util.Arrays;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.exception.NumberIsTooSmallException;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.events.EventHandler;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.paper.Generator;
import org.koopman.ask.internal.spectral.TensorGrid;

/** Follows the field that a generator has sampled, in the unit coordinates of its box, to see if an orbit leaves it. */
final class InterpolatedOrbit implements FirstOrderDifferentialEquations, EventHandler {
    /** An orbit along the box's edge may stray by this share of the radius. */
    static final double STRAY = 1e-6;

    /** The steps are far more accurate than that, and the search gives up after so many calls. */
    private static final double TOLERANCE = STRAY / 1000;
    private static final int MAX_CALLS = 100_000;
    /** The orbit is tested at least so many times. */
    private static final int TESTS = 256;

    private final Generator generator;
    private final TensorGrid grid;

    InterpolatedOrbit(Generator generator, TensorGrid grid) {
        this.generator = generator;
        this.grid = grid;
    }

    /** Tells whether the orbit from a state is seen to leave the box within some time. */
    boolean leaves(double[] start, double time) {
        double[] point = new double[start.length];
        generator.box.toUnit(start, point);
        double span = Math.abs(time);
        AskIntegrator integrator = new AskIntegrator(0, span, TOLERANCE, 0);
        integrator.setMaxEvaluations(MAX_CALLS);
        integrator.addEventHandler(this, span / TESTS, span * TOLERANCE, TESTS);
        try {
            return integrator.integrate(this, 0, point, time, point) != time || g(time, point) < 0;
        } catch (MathIllegalStateException | NumberIsTooSmallException e) {
            return false;
        }
    }

    @Override
    public int getDimension() {
        return grid.dimension();
    }

    /** Outside the box, where the interpolant says nothing, the field is that of the nearest face. */
    @Override
    public void computeDerivatives(double t, double[] y, double[] yDot) {
        generator.velocityAt(grid.weightsAt(Arrays.stream(y).map(x -> Math.max(-1, Math.min(1, x))).toArray()), yDot);
    }

    @Override
    public void init(double t0, double[] y0, double t) {
    }

    @Override
    public double g(double t, double[] y) {
        return 1 + STRAY - Vectors.normMax(y);
    }

    @Override
    public Action eventOccurred(double t, double[] y, boolean increasing) {
        return Action.STOP;
    }

    @Override
    public void resetState(double t, double[] y) {
    }
}
