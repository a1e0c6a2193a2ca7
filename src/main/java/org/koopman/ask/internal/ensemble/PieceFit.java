package org.koopman.ask.internal.ensemble;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.NormalProbes;
import org.koopman.ask.internal.spectral.Probes;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/** Fits one piece: collocates the Koopman operator of a whole run, by carrying a sparse grid through the subject. */
final class PieceFit implements AdaptiveFit.Target {
    /** A fit that just passes its tests is estimated to be off by this share of the tolerances. */
    static final double ESTIMATE = 0.75;

    /** A build may take this share of the heap. */
    private static final double HEAP_SHARE = 0.6;
    /** A piece may have this many nodes times 3 to the number of axes, and uncut normal inputs the next number. */
    private static final int NODES = 100;
    private static final int MAX_NODES = 20_000;
    /** Past this many, noise may be what drives the growth. */
    private static final int MANY_NODES = 2000;
    /** The tests are held to this share of the tolerances, since the worst point is not among them. */
    private static final double MARGIN = 0.25;
    /** A root mean square is far better known from a few draws, of which there are so many besides those per axis. */
    private static final double NORMAL_MARGIN = 0.5;
    private static final int DRAWS = 40;
    /** A best effort gives up to one run in so many to the tails, and holds back at most the next number per axis. */
    private static final int TAIL_SHARE = 3;
    private static final int TAIL_TESTS = 50;

    private final Subject subject;
    private final Request request;
    private final Sampler sampler;
    private final Tolerances tolerances;
    private final boolean normal;
    /** The share of the tolerances that the tests are held to. */
    private final double margin;
    /** The memory that other pieces take, in rows of one number for each output. */
    private final long heldRows;
    private AdaptiveFit fit;
    private Probes probes;
    private int outputs;
    private int nodes;
    private int limit;
    /** The tests that a best effort for normal inputs may still make. */
    private int testsLeft;

    PieceFit(Subject subject, Request request, Sampler sampler, Tolerances tolerances, int depth, long heldRows) {
        this.subject = subject;
        this.request = request;
        this.sampler = sampler;
        this.heldRows = heldRows;
        this.tolerances = tolerances;
        normal = request.inputs instanceof NormalInputs;
        // Half of the mean square error is shared out by probability and half by cuts, which spares the rare pieces.
        margin = normal ? NORMAL_MARGIN * Math.sqrt((1 + Math.scalb(1 / sampler.cell.share, -depth)) / 2) : MARGIN;
    }

    /**
     * Fits the sampler's piece with up to so many runs. A fit that fails is still returned for normal inputs or a best
     * effort, if it has been tested. Otherwise the result is null.
     *
     * @param suspect for normal inputs, the coordinates at which the fit before the cut was worst, or zeros
     */
    SparsePolynomial run(int runs, double[] suspect) {
        limit = sampler.runs() + runs;
        int d = sampler.axes;
        IntToDoubleFunction allowed = null;
        while (true) {
            outputs = subject.prepare(sampler, tolerances, allowed).length;
            probes = normal ? new NormalProbes(sampler.cell.nodes, DRAWS + 2 * d, sampler.cell::place,
                    sampler.cell.standardize(suspect)) : Probes.ofCube(subject.tests() + 2 * d, d);
            int most = normal && sampler.cell.share == 1 ? MAX_NODES
                    : (int) Math.min(MAX_NODES, NODES * Math.pow(3, d));
            fit = new AdaptiveFit(probes, outputs, this);
            nodes = 0;
            // The center has been run already.
            int left = limit - sampler.runs() + 1;
            SparsePolynomial flow;
            if (request.bestEffort) {
                left -= probes.most(outputs);
                int tails = normal ? Math.max(0, left - 2 * d - 1) / TAIL_SHARE : 0;
                testsLeft = probes.most(outputs) + tails;
                flow = fit.runForBest(Math.min(most, left - Math.min(tails, TAIL_TESTS * d)));
            } else {
                flow = normal ? fit.runForAny(Math.min(most, left)) : fit.run(Math.min(most, left));
            }
            if (!needsBetterRuns()) {
                return flow;
            }
            AdaptiveFit rough = fit;
            allowed = output -> tolerances.of(output, rough.size(output), rough.deviation(output));
        }
    }

    private double tolerance(int output) {
        return tolerances.of(output, fit.size(output), fit.deviation(output));
    }

    /** An output that nears zero tightens a relative tolerance, for the runs too. A best effort may not afford that. */
    private boolean needsBetterRuns() {
        return nodes > 0 && !subject.isAccurateFor(this::tolerance)
                && (!request.bestEffort || limit - sampler.runs() > 2 * nodes + DRAWS);
    }

    /** The largest error of the result, as a share of what its tests allow. */
    double excess() {
        return fit.excess();
    }

    /** The estimated error of each output of the result. */
    double[] errors() {
        return each(i -> estimate(fit.error(i)));
    }

    /** The largest estimates with which the result passes. */
    double[] allowedErrors() {
        return each(i -> estimate(fit.allowed(i)));
    }

    private double estimate(double tested) {
        return tested * ESTIMATE / (normal ? NORMAL_MARGIN : MARGIN);
    }

    /** The least magnitude of each output in a box, or its root mean square for normal inputs. */
    double[] magnitudes() {
        return each(fit::size);
    }

    /** A rough standard deviation of each output. */
    double[] deviations() {
        return each(fit::deviation);
    }

    private double[] each(IntToDoubleFunction figure) {
        return IntStream.range(0, outputs).mapToDouble(figure).toArray();
    }

    int roughestAxis() {
        return fit.roughestAxis();
    }

    /** For normal inputs, the test point that adds most to the error. Null in a box. */
    double[] worstPoint() {
        return normal ? ((NormalProbes) probes).worstPoint(fit::allowed) : null;
    }

    @Override
    public boolean sample(double[][] points, double[][] values) {
        if (needsBetterRuns() || nodes > 0 && !affords(points)) {
            return false;
        }
        if (nodes + points.length > MANY_NODES) {
            subject.examine(sampler, tolerances, null, 0);
        }
        sampler.run(points, values, false);
        nodes += points.length;
        return true;
    }

    @Override
    public boolean probe(double[][] points, double[][] values) {
        return test(points, () -> sampler.run(points, values, true));
    }

    @Override
    public boolean probeFar(double[][] points, double[][] values) {
        return test(points, () -> sampler.runFar(points, values));
    }

    private boolean test(double[][] points, Runnable runs) {
        // A fit that seems to be done needs no more nodes, and so may spend their runs on tests.
        if (!affords(points) || normal && request.bestEffort && points.length > testsLeft
                && !((NormalProbes) probes).havePassed(fit::allowed)) {
            return false;
        }
        testsLeft -= points.length;
        runs.run();
        return true;
    }

    /** The tests of the tails vary in number, so a best effort ends where they meet its budget. */
    private boolean affords(double[][] points) {
        return !(normal && request.bestEffort) || points.length <= limit - sampler.runs();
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
        return margin * tolerances.of(output, size, fit.deviation(output));
    }
}
