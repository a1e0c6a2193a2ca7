package org.koopman.ask.internal.ensemble;

import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.commons.Exceptions;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.linear.Vectors;

/** A {@link Partition}'s flow at one of its times, which is all that a flow map is. Immutable. */
public final class Snapshot {
    private final Partition partition;
    /** The times that were built, in the order in which they are reached, and the one of them that this is for. */
    private final double[] times;
    private final int selected;
    private final int dimension;
    private final int firstOutput;

    /** The flow to one of some times. A program has none, and all outputs are its own. */
    Snapshot(Partition partition, double[] times, int selected) {
        this.partition = partition;
        this.times = times;
        this.selected = selected;
        dimension = partition.outputs() / Math.max(1, times.length);
        firstOutput = selected * dimension;
    }

    /** Reads the stored form of some format. In format 1 it always has times. */
    public static Snapshot read(ObjectInput in, int format) throws IOException, ClassNotFoundException {
        Partition partition = Partition.read(in, format);
        double[] times = StoredFormat.vector(in, -1);
        StoredFormat.check(times.length == 0 || partition.outputs() == times.length * partition.inputs.dimension,
                "number of outputs");
        int selected = in.readInt();
        StoredFormat.check(selected >= 0 && selected < Math.max(1, times.length), "choice of time");
        return new Snapshot(partition, times, selected);
    }

    /** Writes the latest format. */
    public void write(ObjectOutput out) throws IOException {
        partition.write(out);
        out.writeObject(times);
        out.writeInt(selected);
    }

    /** Its time. */
    public double time() {
        Request.requireTimes(times, "getTime");
        return times[selected];
    }

    /** The flow to another of the times. */
    public Snapshot at(double time) {
        Request.requireTimes(times, "at");
        int k = IntStream.range(0, times.length).filter(j -> times[j] == time).findFirst().orElse(-1);
        Require.that(k >= 0, "the time", "one that the map was built for", time);
        return new Snapshot(partition, times, k);
    }

    /** The number of pieces. */
    public int pieces() {
        return partition.pieces.length;
    }

    /** The runs of the build. */
    public int runs() {
        requireRecord("runs");
        return partition.runs;
    }

    /** The estimated error of each output. */
    public double[] errors() {
        requireRecord("errors");
        return Arrays.copyOfRange(partition.errors, firstOutput, firstOutput + dimension);
    }

    private void requireRecord(String what) {
        if (partition.errors == null) {
            throw Exceptions.of(Message.NOT_STORED.failure(what));
        }
    }

    /** Works out its moments. */
    public Moments moments() {
        return new Moments(partition, firstOutput, dimension);
    }

    /** The quantiles of an output. */
    public double[] quantiles(int output, double[] probabilities) {
        Arrays.stream(Require.present("the probabilities", probabilities)).forEach(Distribution::requireProbability);
        return distribution(output).quantiles(probabilities);
    }

    /** The probability that an output exceeds each of some levels. */
    public double[] exceedances(int output, double[] levels) {
        for (double level : Require.present("the levels", levels)) {
            Require.that(!Double.isNaN(level), "a level", "a number", level);
        }
        return distribution(output).exceedances(levels);
    }

    private Distribution distribution(int output) {
        Require.that(output >= 0 && output < dimension, "the output", "from 0 to " + (dimension - 1), output);
        return new Distribution(partition, firstOutput + output);
    }

    /** Maps one state, to the same bits as {@link #applyAll}. */
    public double[] apply(double[] state) {
        double[] point = new double[partition.inputs.axes.length];
        return locate(state, point).valueAt(point, firstOutput, dimension);
    }

    /** Returns the piece that holds a state, and writes the point that the state is in it. */
    private Piece locate(double[] state, double[] point) {
        partition.inputs.locate(state, point);
        return partition.pieces[partition.locate(point)];
    }

    /** Maps many states. */
    public double[][] applyAll(double[][] states) {
        Require.atMost("the number of members times the number of outputs", (double) states.length * dimension,
                Sampler.MAX_NUMBERS);
        return new Lanes(partition, firstOutput, dimension).map(states.length,
                (point, member) -> partition.inputs.locate(states[member], point));
    }

    /** The derivative of the polynomial; NaN for an input that cannot change by itself. */
    public double[][] jacobian(double[] state) {
        double[] point = new double[partition.inputs.axes.length];
        Piece piece = locate(state, point);
        Require.atMost("the size of the Jacobian", (double) dimension * state.length, Sampler.MAX_NUMBERS);
        double[][] columns = piece.flow.derivativesAt(point, piece.cell.box, firstOutput, dimension);
        double[][] jacobian = Vectors.matrix(dimension, state.length);
        double[] column = new double[dimension];
        for (int j = 0; j < state.length; j++) {
            double[] direction = partition.inputs.direction(j);
            if (direction != null) {
                Vectors.combine(direction, columns, 0, column);
            }
            for (int i = 0; i < dimension; i++) {
                jacobian[i][j] = direction == null ? Double.NaN : column[i];
            }
        }
        return jacobian;
    }
}
