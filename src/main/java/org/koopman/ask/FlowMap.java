package org.koopman.ask;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.ensemble.Partition;
import org.koopman.ask.internal.ensemble.Refinement;
import org.koopman.ask.internal.ensemble.Request;
import org.koopman.ask.internal.ensemble.Snapshot;

/**
 * The solution at a later time as a function of the initial state, over a whole region. Building it follows a sparse
 * grid of trajectories; using it calls the equations no more. It serves ensembles, sensitivities and moments.
 *
 * <p>The tolerances bound the error of the mapped state itself, component by component, at
 * absolute + relative &middot; |y|. The build tests that on independent trajectories, and raises the degree or halves
 * the region until it holds. A feature that no trajectory meets can still be missed.
 *
 * <p>A map is immutable, thread-safe and serializable, and holds no reference to the equations. It takes up to 4096
 * equations and 128 axes of nonzero width.
 */
public final class FlowMap implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Pieces that cover the region. */
    private final transient Partition partition;
    /** The times that were built, in the order in which they are reached. */
    private final transient double[] times;
    /** Which of them this map is for. */
    private final transient int selected;
    /** The flow to that time. */
    private final transient Snapshot snapshot;

    private FlowMap(Partition partition, double[] times, int selected) {
        this.partition = partition;
        this.times = times;
        this.selected = selected;
        snapshot = new Snapshot(partition, selected);
    }

    /**
     * Builds a map with the default options of {@link #builder}.
     *
     * @param equations the equations, which may depend on time and may be stiff
     * @param t0 the initial time
     * @param lower the lower corner of the region of initial states
     * @param upper the upper corner; an axis along which the corners agree costs nothing
     * @param t the final time, before or after the initial one
     * @param absTol the absolute error allowed in a mapped component
     * @param relTol the relative error allowed in a mapped component
     * @return the map from t0 to t
     * @throws org.apache.commons.math3.exception.MathIllegalStateException if the region cannot be resolved within the
     *     budget, or the thread is interrupted
     */
    public static FlowMap build(FirstOrderDifferentialEquations equations, double t0, double[] lower, double[] upper,
                                double t, double absTol, double relTol) {
        return builder(equations, t0, lower, upper, t, absTol, relTol).build();
    }

    /**
     * Starts a build with options.
     *
     * @param equations the equations, which may depend on time and may be stiff
     * @param t0 the initial time
     * @param lower the lower corner of the region of initial states
     * @param upper the upper corner; an axis along which the corners agree costs nothing
     * @param t the final time, before or after the initial one
     * @param absTol the absolute error allowed in a mapped component
     * @param relTol the relative error allowed in a mapped component
     * @return the builder
     */
    public static Builder builder(FirstOrderDifferentialEquations equations, double t0, double[] lower, double[] upper,
                                  double t, double absTol, double relTol) {
        Require.corners(lower, upper, Require.present("the equations", equations).getDimension());
        Require.finiteProblem(t0, lower, t);
        return new Builder(equations, new Request(lower, upper, t0, t, absTol, relTol));
    }

    /**
     * Maps one initial state.
     *
     * @param y0 a state in the region; one outside is refused
     * @return the state at this map's time, as a new array
     */
    public double[] apply(double[] y0) {
        return snapshot.apply(y0);
    }

    /**
     * Maps many initial states, several times faster than one by one and with the same results.
     *
     * @param y0s states in the region, one to a row; one outside is refused
     * @return the states at this map's time, as new arrays
     */
    public double[][] applyAll(double[][] y0s) {
        return snapshot.applyAll(Require.present("the states", y0s));
    }

    /**
     * Differentiates the map. Column j is accurate to some tens of tolerances over the region's width along axis j, so
     * give an axis some width if its column matters.
     *
     * @param y0 a state in the region; one outside is refused
     * @return the derivative of mapped component i by initial component j at [i][j]; NaN for an axis of zero width
     */
    public double[][] getJacobian(double[] y0) {
        return snapshot.jacobian(y0);
    }

    /**
     * Averages the map, by a quadrature that is exact for its polynomials.
     *
     * @return the mean of the mapped state, for initial states that are uniform in the region
     */
    public double[] getMean() {
        return snapshot.mean();
    }

    /**
     * Computes the spread of the map, by a quadrature that is exact for its polynomials.
     *
     * @return the covariance matrix of the mapped state, for initial states that are uniform in the region
     */
    public double[][] getCovariance() {
        return snapshot.covariance();
    }

    /**
     * Gets the time that this map is for.
     *
     * @return the final time, or the time given to {@link #at}
     */
    public double getTime() {
        return times[selected];
    }

    /**
     * Selects another time of the same build, at no cost.
     *
     * @param time the final time, or one of those given to {@link Builder#times}
     * @return the map from the initial time to that one
     */
    public FlowMap at(double time) {
        int k = 0;
        while (k < times.length && times[k] != time) {
            k++;
        }
        Require.that(k < times.length, "the time", "one that the map was built for", time);
        return new FlowMap(partition, times, k);
    }

    /**
     * Counts the pieces.
     *
     * @return the number of pieces into which the region was split, each with its own polynomial
     */
    public int getPieces() {
        return partition.size();
    }

    /**
     * Stores the map in a form that has a version.
     *
     * @return that form
     */
    private Object writeReplace() {
        return new Stored(this);
    }

    /**
     * Refuses a stream that bypasses the stored form.
     *
     * @param in the stream
     * @throws InvalidObjectException always
     */
    private void readObject(ObjectInputStream in) throws InvalidObjectException {
        throw new InvalidObjectException("a flow map is read through its stored form");
    }

    /** Receives reports on a build, on the thread that builds. What it throws ends the build. */
    @FunctionalInterface
    public interface Listener {
        /**
         * Called after each trajectory and after each resolved piece.
         *
         * @param resolved the share of the region that is done, which is 1 in the last report
         * @param trajectories the trajectories followed so far
         */
        void progress(double resolved, int trajectories);
    }

    /** The options of a build. */
    public static final class Builder {
        /** Some seconds to half a minute with cheap equations. */
        private final FirstOrderDifferentialEquations equations;
        private final Request request;

        private Builder(FirstOrderDifferentialEquations equations, Request request) {
            this.equations = equations;
            this.request = request;
        }

        /**
         * Asks for more times, which {@link FlowMap#at} then selects. Equations times times may be 65,536.
         *
         * @param intermediate times from the initial to the final one, in any order
         * @return this builder
         */
        public Builder times(double... intermediate) {
            request.addTimes(Require.present("the times", intermediate));
            return this;
        }

        /**
         * Makes the promise of {@link AskIntegrator#setAutonomous}, which saves calls for up to three equations.
         *
         * @param autonomous whether the equations depend on the state alone; false by default
         * @return this builder
         */
        public Builder autonomous(boolean autonomous) {
            request.setAutonomous(autonomous);
            return this;
        }

        /**
         * Sets the budget. It is lowered where the map would otherwise pass 2<sup>24</sup> coefficients. A build that
         * would not fit the heap is refused before it takes the memory.
         *
         * @param trajectories the most trajectories to follow before the region is refused; 50,000 by default
         * @return this builder
         */
        public Builder maxTrajectories(int trajectories) {
            Require.positive("the number of trajectories", trajectories);
            request.setBudget(trajectories);
            return this;
        }

        /**
         * Sets who is told of the progress.
         *
         * @param listener the listener
         * @return this builder
         */
        public Builder listener(Listener listener) {
            request.setProgress(Require.present("the listener", listener)::progress);
            return this;
        }

        /**
         * Builds the map on the calling thread. An interrupt ends the build and leaves the thread's status set.
         *
         * @return the map to the final time
         * @throws org.apache.commons.math3.exception.MathIllegalStateException if the region cannot be resolved within
         *     the budget, or the thread is interrupted
         */
        public FlowMap build() {
            return new FlowMap(Exceptions.compute(() -> new Refinement(HostEquations.field(equations), request).run()),
                    request.times(), request.times().length - 1);
        }
    }

    /** The stored form. Streams name this class, so it must keep its name. */
    private static final class Stored implements Serializable {
        private static final long serialVersionUID = 1L;
        private static final int FORMAT = 1;

        private transient FlowMap map;

        Stored(FlowMap map) {
            this.map = map;
        }

        private void writeObject(ObjectOutputStream out) throws IOException {
            out.defaultWriteObject();
            out.writeInt(FORMAT);
            map.partition.write(out);
            out.writeObject(map.times);
            out.writeInt(map.selected);
        }

        private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
            in.defaultReadObject();
            StoredFormat.read(in, "a flow map", FORMAT, () -> {
                Partition partition = Partition.read(in);
                double[] times = StoredFormat.vector(in, partition.times());
                int selected = in.readInt();
                StoredFormat.check(selected >= 0 && selected < times.length, "choice of time");
                map = new FlowMap(partition, times, selected);
            });
        }

        private Object readResolve() {
            return map;
        }
    }
}
