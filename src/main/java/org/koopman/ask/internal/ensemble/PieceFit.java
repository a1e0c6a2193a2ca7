package org.koopman.ask.internal.ensemble;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.NestedNodes;
import org.koopman.ask.internal.spectral.Probes;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/** Fits one piece: collocates the Koopman operator of a whole run, by carrying a sparse grid through the subject. */
final class PieceFit implements AdaptiveFit.Target {
    /** A build may take this share of the heap. */
    private static final double HEAP_SHARE = 0.6;
    /** A piece of a box may have this many nodes times 3 to the number of axes, and any piece up to the next number. */
    private static final int NODES = 100;
    private static final int MAX_NODES = 20_000;
    /** Past this many, noise may be what drives the growth. */
    private static final int MANY_NODES = 2000;
    /** The tests are held to this share of the tolerances, since the worst point is not among them. */
    private static final double MARGIN = 0.25;
    /** A root mean square is far better known from a few draws, of which there are so many besides those per axis. */
    private static final double NORMAL_MARGIN = 0.5;
    private static final int DRAWS = 40;
    /** A fit that just passes its tests is estimated to be off by this share of the tolerances. */
    private static final double ESTIMATE = 0.75;

    private final Subject subject;
    private final Request request;
    private final Sampler sampler;
    private final boolean normal;
    /** The memory that other pieces take, in rows of one number for each output. */
    private final long heldRows;
    private AdaptiveFit fit;
    private int outputs;
    private int nodes;
    private int limit;

    PieceFit(Subject subject, Request request, Sampler sampler, long heldRows) {
        this.subject = subject;
        this.request = request;
        this.sampler = sampler;
        this.heldRows = heldRows;
        normal = request.inputs.nodes() == NestedNodes.NORMAL;
    }

    /** Fits the sampler's piece with up to so many runs. Returns null if it has failed and no best effort is wanted. */
    SparsePolynomial run(int runs) {
        limit = sampler.runs() + runs;
        int d = sampler.axes;
        IntToDoubleFunction sizes = output -> Double.POSITIVE_INFINITY;
        while (true) {
            outputs = subject.prepare(sampler, sizes).length;
            Probes probes = normal ? Probes.normal(DRAWS + 2 * d, d) : Probes.ofCube(subject.tests() + 2 * d, d);
            int most = (int) Math.min(MAX_NODES, normal ? MAX_NODES : NODES * Math.pow(3, d));
            fit = new AdaptiveFit(probes, outputs, this);
            nodes = 0;
            // The center has been run already.
            SparsePolynomial flow = request.bestEffort
                    ? fit.runForBest(Math.min(most, limit - sampler.runs() - probes.most(outputs) + 1))
                    : fit.run(Math.min(most, sampler.left() + 1));
            if (!needsBetterRuns()) {
                return flow;
            }
            sizes = fit::size;
        }
    }

    /** An output that nears zero tightens a relative tolerance, for the runs too. A best effort may not afford that. */
    private boolean needsBetterRuns() {
        return nodes > 0 && !subject.isAccurateFor(fit::size)
                && (!request.bestEffort || limit - sampler.runs() > 2 * nodes + DRAWS);
    }

    /** The largest error of the result, as a share of what its tests allow. */
    double excess() {
        return fit.excess();
    }

    /** The estimated error of each output of the result. */
    double[] errors() {
        return IntStream.range(0, outputs).mapToDouble(i -> fit.error(i) * ESTIMATE / margin()).toArray();
    }

    int roughestAxis() {
        return fit.roughestAxis();
    }

    private double margin() {
        return normal ? NORMAL_MARGIN : MARGIN;
    }

    @Override
    public boolean sample(double[][] points, double[][] values) {
        if (needsBetterRuns()) {
            return false;
        }
        if (nodes + points.length > MANY_NODES) {
            subject.examine(sampler);
        }
        sampler.run(points, values, false);
        nodes += points.length;
        return true;
    }

    @Override
    public boolean probe(double[][] points, double[][] values) {
        sampler.run(points, values, true);
        return true;
    }

    @Override
    public void reserve(int rows) {
        long bytes = (heldRows + rows) * outputs * Double.BYTES;
        long heap = Runtime.getRuntime().maxMemory();
        if (bytes > HEAP_SHARE * heap) {
            throw Message.NO_MEMORY.failure(bytes >> 20, heap >> 20);
        }
    }

    @Override
    public double allowedError(int output, double size) {
        return margin() * request.scale(size);
    }
}
