package org.koopman.ask.internal.paper;

import java.util.function.Function;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.Grid;

/** The paper's neighborhood: a box of fixed size, centered anew on the state when that has come near its edge. */
public final class ClassicalBox {
    private final Field field;
    private final Grid grid;
    private final double[] radius;
    private final double[] gamma;
    private final Function<Generator, Propagator> route;
    private final double[] rate;
    private Generator generator;
    private Propagator propagator;
    private Expansion expansion;
    private int built;

    /** Keeps the arrays, which have a value for each axis. */
    public ClassicalBox(Field field, Grid grid, double[] radius, double[] gamma,
                        Function<Generator, Propagator> route) {
        this.field = field;
        this.grid = grid;
        this.radius = radius;
        this.gamma = gamma;
        this.route = route;
        rate = new double[radius.length];
    }

    /** Writes the state at the next check point, after rebuilding the box if it is no longer valid. */
    public void advance(double time, double[] state, double checkPoint, double[] next) {
        if (!isValid(state)) {
            generator = new Generator(field, time, grid, new Cuboid(state.clone(), radius));
            propagator = route.apply(generator);
            built++;
        }
        expansion = propagator.until(checkPoint);
        expansion.evaluate(checkPoint, next, rate);
        int bad = Vectors.firstNonFinite(next);
        if (bad >= 0) {
            throw Message.NOT_FINITE.failure(bad, "state", next[bad], checkPoint);
        }
    }

    private boolean isValid(double[] state) {
        for (int i = 0; generator != null && i < state.length; i++) {
            if (Math.abs(state[i] - generator.box.center[i]) > (1 - gamma[i]) * radius[i]) {
                return false;
            }
        }
        return generator != null;
    }

    /** The solution over the latest step. */
    public Expansion expansion() {
        return expansion;
    }

    /** Drops the box, because the equations or the state have changed. */
    public void forget() {
        generator = null;
    }

    /**
     * Evaluates one node again, at a time within the step just taken. If the answer is new, and is new at the
     * box's own time as well, a handler has changed the equations and the box is dropped. Otherwise they read the time.
     */
    public void requireAutonomous(double from, double to) {
        double time = from + Field.PROBE_SHARE * (to - from);
        if (!generator.holdsAt(field, time)) {
            if (generator.holdsAt(field, generator.time)) {
                throw Message.TIME_DEPENDENT.failure(generator.time, time);
            }
            forget();
        }
    }

    /** The number of boxes built. */
    public int built() {
        return built;
    }
}
