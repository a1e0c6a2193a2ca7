package org.koopman.ask;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.ensemble.NormalInputs;
import org.koopman.ask.internal.ensemble.Program;
import org.koopman.ask.internal.ensemble.Refinement;
import org.koopman.ask.internal.ensemble.Request;
import org.koopman.ask.internal.ensemble.Snapshot;
import org.koopman.ask.internal.ensemble.Subject;
import org.koopman.ask.internal.ensemble.Trajectories;
import org.koopman.ask.internal.ensemble.UniformInputs;

/**
 * The result of a run as a function of its uncertain inputs. The run is a program of the user's, or the flow of
 * equations, whose inputs are the initial state and whose outputs are the final one. Building a map makes the run on a
 * sparse grid; using it makes no more. It serves ensembles, scans, fits, sensitivities, moments and quantiles.
 *
 * <p>For inputs in a box, the tolerances bound the error of each output y at absolute + relative &middot; |y|. For
 * normal inputs they bound its root mean square error, with the root mean square of y in place of |y|. If y reaches
 * zero in the box and the absolute tolerance is 0, |y| counts as at least the standard deviation of y. The build tests
 * that on further runs, also in the tails, and refines the map until it holds. A feature that no run meets is missed.
 *
 * <p>A map is immutable, thread-safe and serializable, and holds no reference to the equations or the program. It takes
 * up to 4096 inputs, 128 of them uncertain, and 65,536 outputs. A matrix that it returns has at most 2<sup>24</sup>
 * entries, and a larger one is refused.
 *
 * @since 1.0.0
 */
public final class FlowMap extends MapStatistics implements Serializable {
    private static final long serialVersionUID = 1L;

    private FlowMap(Snapshot snapshot) {
        super(snapshot);
    }

    /**
     * Builds a map of equations with the default options.
     *
     * @param equations the equations, which may depend on time and may be stiff
     * @param t0 the initial time
     * @param lower the lower corner of the region of initial states
     * @param upper the upper corner; an axis along which the corners agree costs nothing
     * @param t the final time, before or after the initial one
     * @param absTol the absolute error allowed in a mapped component
     * @param relTol the relative error allowed in a mapped component
     * @return the map from t0 to t
     * @throws MathIllegalArgumentException if an argument is null or out of range, or a size is past its limit
     * @throws MathIllegalStateException if the region cannot be resolved, or the thread is interrupted
     */
    public static FlowMap build(FirstOrderDifferentialEquations equations, double t0, double[] lower, double[] upper,
                                double t, double absTol, double relTol) {
        return builder(equations, t0, lower, upper, t, absTol, relTol).build();
    }

    /**
     * Starts the build of a map of equations.
     *
     * @param equations the equations, which may depend on time and may be stiff
     * @param t0 the initial time
     * @param lower the lower corner of the region of initial states
     * @param upper the upper corner; an axis along which the corners agree costs nothing
     * @param t the final time, before or after the initial one
     * @param absTol the absolute error allowed in a mapped component
     * @param relTol the relative error allowed in a mapped component
     * @return the builder
     * @throws MathIllegalArgumentException if an argument is null or not finite, or the corners make no box
     */
    public static Builder builder(FirstOrderDifferentialEquations equations, double t0, double[] lower, double[] upper,
                                  double t, double absTol, double relTol) {
        Require.corners(lower, upper, Require.present("the equations", equations).getDimension());
        Require.finiteProblem(t0, lower, t);
        Request request = new Request(new UniformInputs(lower, upper), absTol, relTol, t0, t);
        return new Builder(() -> new Trajectories(() -> HostEquations.field(equations), request), request);
    }

    /**
     * Starts the build of a program's map over a box. Its outputs must depend smoothly on its inputs, and its own error
     * must be well below the map's tolerances. A NaN, a null, a changing number of outputs, a jump or noise ends the
     * build with an exception that names the inputs. What the program throws comes through unchanged.
     *
     * @param program takes the inputs, which it may keep or overwrite, and returns a fixed number of outputs
     * @param lower the lower corner of the region of inputs
     * @param upper the upper corner; an axis along which the corners agree costs nothing
     * @param absTol the absolute error allowed in an output
     * @param relTol the relative error allowed in an output
     * @return the builder
     * @throws MathIllegalArgumentException if an argument is null or out of range, or the corners make no box
     * @since 1.2.0
     */
    public static Builder builder(UnaryOperator<double[]> program, double[] lower, double[] upper, double absTol,
                                  double relTol) {
        Require.corners(lower, upper, Require.present("the lower corner", lower).length);
        return of(program, new Request(new UniformInputs(lower, upper), absTol, relTol, 0));
    }

    /**
     * Starts the build of a program's map for normal inputs. The program must be as for a box, and defined wherever the
     * build runs it, which at a high degree is nine standard deviations out. So let it take the logarithm of a
     * parameter that must stay positive. Only a test over four deviations out may fail, and is then left out.
     *
     * @param program takes the inputs, which it may keep or overwrite, and returns a fixed number of outputs
     * @param mean the mean of the inputs
     * @param covariance their covariance, which must be symmetric and positive semidefinite
     * @param absTol the root mean square error allowed in an output
     * @param relTol the same as a share of that output's own root mean square
     * @return the builder
     * @throws MathIllegalArgumentException if an argument is null or out of range, or the matrix is no covariance
     * @since 1.3.0
     */
    public static Builder gaussianBuilder(UnaryOperator<double[]> program, double[] mean, double[][] covariance,
                                          double absTol, double relTol) {
        return of(program, new Request(NormalInputs.of(mean, covariance), absTol, relTol, 0));
    }

    private static Builder of(UnaryOperator<double[]> program, Request request) {
        Require.present("the program", program);
        request.requireTolerances();
        return new Builder(() -> new Program(program, request), request);
    }

    /**
     * Maps one member.
     *
     * @param y0 its inputs; refused outside the box, or over eight standard deviations from where they are expected
     * @return its outputs, as a new array
     * @throws MathIllegalArgumentException if the inputs are null, wrong in number or refused
     */
    public double[] apply(double[] y0) {
        return snapshot.apply(y0);
    }

    /**
     * Maps many members, several times faster than one by one and with the same results.
     *
     * @param y0s their inputs, one member to a row, as for {@link #apply}
     * @return their outputs, as new arrays
     * @throws MathIllegalArgumentException if {@link #apply} would refuse a member, or the result is too large
     */
    public double[][] applyAll(double[][] y0s) {
        return snapshot.applyAll(Require.present("the states", y0s));
    }

    /**
     * Differentiates the map. Column j is accurate to some tens of tolerances over the spread of input j, so give an
     * input some spread if its column matters.
     *
     * @param y0 the inputs, as for {@link #apply}
     * @return the derivative of output i by input j at [i][j]; NaN for an input that cannot change by itself
     * @throws MathIllegalArgumentException if {@link #apply} would refuse the inputs, or the result is too large
     */
    public double[][] getJacobian(double[] y0) {
        return snapshot.jacobian(y0);
    }

    /**
     * {@return the final time, or the time given to {@link #at}}
     *
     * @throws MathIllegalStateException if the map is a program's, which has no times
     */
    public double getTime() {
        return snapshot.time();
    }

    /**
     * Selects another time of the same build, at no cost.
     *
     * @param time the final time, or one of those given to {@link Builder#times}
     * @return the map from the initial time to that one
     * @throws MathIllegalArgumentException if the map was not built for that time
     * @throws MathIllegalStateException if the map is a program's, which has no times
     */
    public FlowMap at(double time) {
        return new FlowMap(snapshot.at(time));
    }

    /** {@return the stored form, which has a version} */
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
         * Called after each run and after each resolved piece.
         *
         * @param resolved the share of the region that is done, which is 1 in the last report
         * @param trajectories the runs made so far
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
         * Gives each output its own tolerances, in place of those that the builder was started with.
         *
         * @param absTol the absolute error allowed in each output, or in each component of the state at all times
         * @param relTol the relative error allowed in each
         * @return this builder
         * @throws MathIllegalArgumentException if a tolerance is negative or NaN, both of an output are 0, or they are
         *     wrong in number, which for a program shows in {@link #build}
         * @since 1.4.0
         */
        public Builder tolerances(double[] absTol, double[] relTol) {
            request.setTolerances(absTol, relTol);
            return this;
        }

        /**
         * Chooses what the relative tolerances are shares of.
         *
         * @param ofDeviation true for each output's standard deviation, so that its mean plays no part and a constant
         *     output needs an absolute tolerance; false, the default, for its magnitude
         * @return this builder
         * @since 1.4.0
         */
        public Builder relativeToDeviation(boolean ofDeviation) {
            request.setOfDeviation(ofDeviation);
            return this;
        }

        /**
         * Asks for more times, which {@link FlowMap#at} then selects.
         *
         * @param intermediate times from the initial to the final one, in any order
         * @return this builder
         * @throws MathIllegalArgumentException if a time lies outside the span, or there are too many
         * @throws MathIllegalStateException if the map is a program's, which has no times
         */
        public Builder times(double... intermediate) {
            request.addTimes(intermediate);
            return this;
        }

        /**
         * Makes the promise of {@link AskIntegrator#setAutonomous}, which saves the calls that watch for inputs.
         *
         * @param autonomous whether the equations depend on the state alone; false by default
         * @return this builder
         * @throws MathIllegalStateException if the map is a program's, which has no times
         */
        public Builder autonomous(boolean autonomous) {
            request.setAutonomous(autonomous);
            return this;
        }

        /**
         * Sets the budget. It is lowered where the map would otherwise pass 2<sup>24</sup> coefficients. A build that
         * would not fit the heap is refused before it takes the memory.
         *
         * @param trajectories the most runs to make; 50,000 by default
         * @return this builder
         * @throws MathIllegalArgumentException if the number is not positive
         */
        public Builder maxTrajectories(int trajectories) {
            Require.positive("the number of trajectories", trajectories);
            request.setBudget(trajectories);
            return this;
        }

        /**
         * Chooses what happens if the tolerances are out of reach, for the budget or for jumps or noise. A budget too
         * small for the first nodes and the tests, some 40 runs and four for each uncertain input, is always refused.
         *
         * @param bestEffort true for the best map so far, whose {@link FlowMap#getErrors} tells how good it is; false,
         *     the default, for an exception
         * @return this builder
         * @since 1.3.0
         */
        public Builder bestEffort(boolean bestEffort) {
            request.setBestEffort(bestEffort);
            return this;
        }

        /**
         * Shares the runs between threads. The equations or the program must then be thread-safe. The map is the same
         * to the bit for any executor, and that of a program also with none.
         *
         * @param executor the threads, or null, the default, to use only the thread that builds
         * @return this builder
         * @since 1.2.0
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
         * @throws MathIllegalArgumentException if it is null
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
         * @throws MathIllegalArgumentException if the tolerances are unusable, or a size is past its limit
         * @throws MathIllegalStateException if the region cannot be resolved within the budget or the heap, a program
         *     jumps or returns bad outputs, or the thread is interrupted
         */
        public FlowMap build() {
            return new FlowMap(Exceptions.compute(() -> new Refinement(subject.get(), request).run()));
        }
    }

    /** The stored form. Streams name this class, so it must keep its name. */
    private static final class Stored implements Serializable {
        private static final long serialVersionUID = 1L;
        private static final int FORMAT = 4;

        private transient FlowMap map;

        Stored(FlowMap map) {
            this.map = map;
        }

        private void writeObject(ObjectOutputStream out) throws IOException {
            out.defaultWriteObject();
            out.writeInt(FORMAT);
            map.snapshot.write(out);
        }

        private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
            in.defaultReadObject();
            StoredFormat.read(in, "a flow map", FORMAT, format -> map = new FlowMap(Snapshot.read(in, format)));
        }

        private Object readResolve() {
            return map;
        }
    }
}
