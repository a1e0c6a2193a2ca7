package org.koopman.ask.internal.ensemble;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.koopman.ask.internal.Failure;

/** Runs a {@link Subject} at points of one piece of the region, within the budget, and reports on the progress. */
public final class Sampler {
    /** The most coefficients of a map, and entries of a matrix that it returns: 128 MB. */
    static final int MAX_NUMBERS = 1 << 24;
    /** Halves share nodes with the whole and with each other, so results are kept, up to so many numbers. */
    private static final int KEPT_NUMBERS = 1 << 20;
    /** What a kept result takes besides its inputs and outputs, in numbers. */
    private static final int OVERHEAD = 20;

    /** The number of coordinates of a point. */
    final int axes;
    /** The piece that the points stand for. */
    Cell cell;

    private final Subject subject;
    private final Request request;
    /** It is a tree, since a buffer's hash sees only whole parts. */
    private final Map<DoubleBuffer, double[]> kept = new TreeMap<>();
    private double resolved;
    private int budget;
    private int runs;
    private boolean spent;

    Sampler(Subject subject, Request request) {
        this.subject = subject;
        this.request = request;
        axes = request.inputs.axes.length;
        budget = request.budget;
    }

    int runs() {
        return runs;
    }

    /** The runs that are left of the budget. */
    int left() {
        return budget - runs;
    }

    /** Whether runs have been refused for the budget. */
    boolean isSpent() {
        return spent;
    }

    /** The failure for a build that would pass the budget. */
    Failure overBudget() {
        spent = true;
        return subject.refusal(limit());
    }

    /** The budget, in words. */
    String limit() {
        return "with " + budget + " trajectories";
    }

    /** The inputs at a point. */
    double[] inputsAt(double[] point) {
        double[] coordinates = new double[axes];
        cell.box.fromUnit(point, coordinates);
        return request.inputs.at(coordinates);
    }

    /** The outputs at the first node of the piece, which is its center. */
    double[] atCenter(boolean test) {
        double[][] values = new double[1][];
        run(new double[][] {cell.firstNode()}, values, test);
        budget = Math.min(budget, MAX_NUMBERS / values[0].length);
        return values[0];
    }

    /** Drops the results that are kept. */
    void forget() {
        kept.clear();
    }

    /** Sets the outputs at some points. */
    void run(double[][] points, double[][] values, boolean test) {
        run(k -> inputsAt(points[k]), values, test, false);
    }

    /** Sets the outputs at test points far out in a tail, or null where the run fails. */
    void runFar(double[][] points, double[][] values) {
        run(k -> inputsAt(points[k]), values, true, true);
    }

    /** The outputs of a test at some inputs. */
    double[] runAt(double[] inputs) {
        double[][] values = new double[1][];
        run(k -> inputs.clone(), values, true, false);
        return values[0];
    }

    private void run(IntFunction<double[]> inputs, double[][] values, boolean test, boolean mayFail) {
        boolean apart = test && subject.hasOwnTests();
        IntFunction<DoubleBuffer> key = k -> DoubleBuffer.wrap(inputs.apply(k));
        Arrays.setAll(values, k -> apart ? null : kept.get(key.apply(k)));
        int[] open = IntStream.range(0, values.length).filter(k -> values[k] == null).toArray();
        if (open.length > left()) {
            throw overBudget();
        }
        Arrays.setAll(values, k -> values[k] == null ? null : values[k].clone());
        new Round(request.executor, open.length, j -> values[open[j]] = runOne(inputs.apply(open[j]), apart, mayFail))
                .run(() -> request.progress.report(resolved, ++runs));
        for (int j = 0; !apart && j < open.length; j++) {
            if (values[open[j]] != null) {
                keep(key.apply(open[j]), values[open[j]].clone());
            }
        }
    }

    private double[] runOne(double[] inputs, boolean test, boolean mayFail) {
        try {
            return subject.run(inputs, test);
        } catch (RuntimeException e) {
            if (mayFail) {
                return null;
            }
            throw e;
        }
    }

    private void keep(DoubleBuffer inputs, double[] outputs) {
        if ((long) kept.size() * (request.inputs.dimension + outputs.length + OVERHEAD) > KEPT_NUMBERS) {
            forget();
        }
        kept.put(inputs, outputs);
    }

    /** Records that a share of the region is done. */
    void resolve(double share) {
        resolved = Math.min(1, resolved + share);
        request.progress.report(resolved, runs);
    }
}
