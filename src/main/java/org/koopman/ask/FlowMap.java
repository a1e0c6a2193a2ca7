package org.koopman.ask;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.ensemble.Partition;
import org.koopman.ask.internal.ensemble.Program;
import org.koopman.ask.internal.ensemble.Refinement;
import org.koopman.ask.internal.ensemble.Request;
import org.koopman.ask.internal.ensemble.Snapshot;
import org.koopman.ask.internal.ensemble.Subject;
import org.koopman.ask.internal.ensemble.Trajectories;

/**
 * The result of a run as a function of its inputs, over a whole region of them. The run is a program of the user's, or
 * the flow of equations from an initial state. Building a map makes the run on a sparse grid; using it makes no more.
 * It serves ensembles, scans, fits, sensitivities and moments. Below, a program's inputs stand for the initial state,
 * its outputs for the mapped state, and its runs for trajectories.
 *
 * <p>The tolerances bound the error of the mapped state itself, component by component, at
 * absolute + relative &middot; |y|. The build tests that on independent trajectories, and raises the degree or halves
 * the region until it holds. A feature that no trajectory meets can still be missed.
 *
 * <p>A map is immutable, thread-safe and serializable, and holds no reference to the equations or the program. It takes
 * up to 4096 inputs, 128 of them with a nonzero width, and 65,536 outputs.
 */
public final class FlowMap implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Pieces that cover the region. */
    private final transient Partition partition;
    /** The times that were built, in the order in which they are reached. A program has none. */
    private final transient double[] times;
    /** Which of them this map is for. */
    private final transient int selected;
    /** The flow to that time. */
    private final transient Snapshot snapshot;

    private FlowMap(Partition partition, double[] times, int selected) {
        this.partition = partition;
        this.times = times;
        this.selected = selected;
        snapshot = new Snapshot(partition, selected, times.length);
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
        Request request = new Request(lower, upper, absTol, relTol, t0, t);
        return new Builder(() -> new Trajectories(() -> HostEquations.field(equations), request), request);
    }

    /**
     * Starts the build of a program's map. Its outputs must depend smoothly on its inputs, and its own error must be
     * well below the map's tolerances. A NaN, a null, a changing number of outputs, a jump or noise ends the build with
     * an exception that names the inputs. What the program throws comes through unchanged.
     *
     * @param program takes the inputs, which it may keep or overwrite, and returns a fixed number of outputs
     * @param lower the lower corner of the region of inputs
     * @param upper the upper corner; an axis along which the corners agree costs nothing
     * @param absTol the absolute error allowed in an output
     * @param relTol the relative error allowed in an output
     * @return the builder
     */
    public static Builder builder(UnaryOperator<double[]> program, double[] lower, double[] upper, double absTol,
                                  double relTol) {
        Require.present("the program", program);
        Require.corners(lower, upper, Require.present("the lower corner", lower).length);
        Require.that(absTol >= 0, "the absolute tolerance", "at least 0", absTol);
        Require.that(relTol >= 0 && relTol <= Double.MAX_VALUE, "the relative tolerance", "finite and at least 0",
                relTol);
        Require.that(absTol + relTol > 0, "one of the tolerances", "positive", 0);
        Request request = new Request(lower, upper, absTol, relTol, 0);
        return new Builder(() -> new Program(program, request), request);
    }

    private static void requireTimes(double[] times, String method) {
        if (times.length == 0) {
            throw Exceptions.of(Message.NO_TIMES.failure(method));
        }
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
     * Gets the time that this map is for. A program's map has none, and refuses.
     *
     * @return the final time, or the time given to {@link #at}
     */
    public double getTime() {
        requireTimes(times, "getTime");
        return times[selected];
    }

    /**
     * Selects another time of the same build, at no cost. A program's map has none, and refuses.
     *
     * @param time the final time, or one of those given to {@link Builder#times}
     * @return the map from the initial time to that one
     */
    public FlowMap at(double time) {
        requireTimes(times, "at");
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
        private final Supplier<Subject> subject;
        private final Request request;

        private Builder(Supplier<Subject> subject, Request request) {
            this.subject = subject;
            this.request = request;
        }

        /**
         * Asks for more times, which {@link FlowMap#at} then selects. It is refused for a program.
         *
         * @param intermediate times from the initial to the final one, in any order
         * @return this builder
         */
        public Builder times(double... intermediate) {
            requireTimes(request.times(), "times");
            request.addTimes(Require.present("the times", intermediate));
            return this;
        }

        /**
         * Makes the promise of {@link AskIntegrator#setAutonomous}, which saves calls for up to three equations. It
         * is refused for a program.
         *
         * @param autonomous whether the equations depend on the state alone; false by default
         * @return this builder
         */
        public Builder autonomous(boolean autonomous) {
            requireTimes(request.times(), "autonomous");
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
         * Shares the trajectories between threads. The equations or the program must then be thread-safe. The map is
         * the same to the bit for any executor, and that of a program also with none.
         *
         * @param executor the threads, or null, the default, to use only the thread that builds
         * @return this builder
         */
        public Builder executor(Executor executor) {
            request.setExecutor(executor);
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
         * Builds the map. An interrupt ends the build and leaves the thread's status set. After that or an exception,
         * the executor's threads are interrupted and waited for, so that no run outlives the call.
         *
         * @return the map to the final time
         * @throws org.apache.commons.math3.exception.MathIllegalStateException if the region cannot be resolved within
         *     the budget, or the thread is interrupted
         */
        public FlowMap build() {
            return new FlowMap(Exceptions.compute(() -> new Refinement(subject.get(), request).run()),
                    request.times(), Math.max(0, request.times().length - 1));
        }
    }

    /** The stored form. Streams name this class, so it must keep its name. */
    private static final class Stored implements Serializable {
        private static final long serialVersionUID = 1L;
        /** Format 1 has the same fields, and always has times. */
        private static final int FORMAT = 2;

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
                double[] times = StoredFormat.vector(in, -1);
                StoredFormat.check(times.length == 0 || partition.outputs() == times.length * partition.lower.length,
                        "number of outputs");
                int selected = in.readInt();
                StoredFormat.check(selected >= 0 && selected < Math.max(1, times.length), "choice of time");
                map = new FlowMap(partition, times, selected);
            });
        }

        private Object readResolve() {
            return map;
        }
    }
}
