package org.koopman.ask.internal.ensemble;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Scatter;

/** A program of the user's, from inputs to a fixed number of outputs. It refuses one that no map could follow. */
public final class Program implements Subject {
    /** When a fit is in trouble, jumps and noise of this many tolerances are held to be the cause. */
    private static final double HARMFUL = 0.03;
    /** A program may branch anywhere, so it is tested at more points than smooth equations are. */
    private static final int TESTS = 25;
    /** A normal axis is searched this many deviations out, or as far as the test that has failed. */
    private static final double SEARCHED = 5;

    private final UnaryOperator<double[]> program;
    private final Request request;
    /** The number of outputs, or 0 before the first run, which has no other beside it. */
    private int outputs;
    private int searches;

    /** The program must be thread-safe if the request has an executor. */
    public Program(UnaryOperator<double[]> program, Request request) {
        this.program = program;
        this.request = request;
    }

    @Override
    public double[] prepare(Sampler sampler, Tolerances tolerances, IntToDoubleFunction allowed) {
        double[] central = sampler.atCenter(false);
        if (outputs == 0) {
            outputs = central.length;
            Require.that(!request.forEach || request.absolute.length == outputs, "the number of tolerances",
                    "that of the program's outputs, " + outputs, request.absolute.length);
            searchAcross(sampler, tolerances, 1);
        }
        return central;
    }

    @Override
    public double[] run(double[] inputs, boolean test) {
        double[] result = program.apply(inputs.clone());
        if (result == null || result.length == 0) {
            throw bad(result == null ? "null" : "no outputs", inputs);
        }
        if (outputs > 0 && result.length != outputs) {
            throw bad(result.length + " outputs, where the number was " + outputs + " before", inputs);
        }
        Require.atMost("the number of outputs", result.length, Request.MAX_OUTPUTS);
        result = result.clone();
        int first = Vectors.firstNonFinite(result);
        if (first >= 0) {
            throw bad(result[first] + " as output " + first, inputs);
        }
        return result;
    }

    private static Failure bad(String what, double[] inputs) {
        return Message.BAD_PROGRAM.failure(Arrays.toString(inputs), what);
    }

    @Override
    public int tests() {
        return request.inputs.axes.length == 0 ? 1 : TESTS;
    }

    @Override
    public double examine(Sampler sampler, Tolerances tolerances, double[] suspect, int axis) {
        if (suspect == null || sampler.axes == 0) {
            searchAcross(sampler, tolerances, HARMFUL);
            return Double.NaN;
        }
        double[] from = suspect.clone();
        double[] to = suspect.clone();
        double[] far = new double[sampler.axes];
        far[axis] = -SEARCHED;
        from[axis] = Math.min(suspect[axis], sampler.cell.place(far)[axis]);
        far[axis] = SEARCHED;
        to[axis] = Math.max(suspect[axis], sampler.cell.place(far)[axis]);
        JumpSearch search = new JumpSearch(sampler, from, to, tolerances, HARMFUL);
        if (search.findsJump() && !request.bestEffort) {
            throw search.verdict();
        }
        return search.hasFoundKink() ? sampler.cell.box.fromUnit(axis, search.middle()[axis]) : Double.NaN;
    }

    /** Searches a new line through the center of the piece, from face to face. */
    private void searchAcross(Sampler sampler, Tolerances tolerances, double share) {
        if (sampler.axes > 0 && !request.bestEffort) {
            double[] direction = Scatter.points(++searches, sampler.axes)[searches - 1];
            double[] to = Arrays.stream(direction).map(x -> x / Vectors.normMax(direction)).toArray();
            double[] from = Arrays.stream(to).map(x -> -x).toArray();
            JumpSearch search = new JumpSearch(sampler, from, to, tolerances, share);
            if (search.findsJump()) {
                throw search.verdict();
            }
        }
    }

    @Override
    public Failure refusal(String how) {
        return Message.PROGRAM_UNRESOLVED.failure(how);
    }
}
