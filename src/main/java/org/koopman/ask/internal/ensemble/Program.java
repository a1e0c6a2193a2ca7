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
    public double[] prepare(Sampler sampler, IntToDoubleFunction sizes) {
        double[] central = sampler.atCenter(false);
        if (outputs == 0) {
            outputs = central.length;
            search(sampler, 1);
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
    public void examine(Sampler sampler) {
        search(sampler, HARMFUL);
    }

    private void search(Sampler sampler, double tolerances) {
        if (sampler.axes > 0 && !request.bestEffort) {
            double[] direction = Scatter.points(++searches, sampler.axes)[searches - 1];
            new JumpSearch(sampler, direction, request, tolerances).run();
        }
    }

    @Override
    public Failure refusal(String how) {
        return Message.PROGRAM_UNRESOLVED.failure(how);
    }
}
