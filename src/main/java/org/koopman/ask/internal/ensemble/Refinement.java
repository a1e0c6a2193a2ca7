package org.koopman.ask.internal.ensemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/**
 * Builds a flow map: collocates the Koopman operator of a whole run on a sparse grid, by carrying its nodes through the
 * {@link Subject}. A piece whose degree would pass the limit is halved. Each piece is tested at points off its grid.
 */
public final class Refinement implements AdaptiveFit.Target {
    /** The most inputs, and the most of them that are uncertain. */
    private static final int MAX_DIMENSION = 4096;
    private static final int MAX_AXES = 128;
    /** A build may take this share of the heap. */
    private static final double HEAP_SHARE = 0.6;
    /** The header of an array and the reference to it, in numbers. */
    private static final int OVERHEAD_ROWS = 3;
    /** A piece may have this many nodes times 3 to the number of axes, up to the next number. */
    private static final int NODES = 100;
    private static final int MAX_NODES = 20_000;
    /** Past this many, noise may be what drives the growth. */
    private static final int MANY_NODES = 2000;
    /** Each axis may be halved this often on average. */
    private static final int HALVINGS = 16;
    /** The test points are held to this share of the tolerances, since the worst point is not among them. */
    private static final double MARGIN = 0.25;

    private final Subject subject;
    private final Request request;
    private final Sampler sampler;
    private final int[] axes;
    private final List<Piece> pieces = new ArrayList<>();
    private final List<int[]> cuts = new ArrayList<>();
    private final List<Double> places = new ArrayList<>();
    /** The outputs at the center of the piece, which is its first node. */
    private double[] central;
    private int nodes;
    /** The memory that is taken, in rows of one number for each output. */
    private long heldRows = 3 * OVERHEAD_ROWS;

    /** Checks the request's sizes. */
    public Refinement(Subject subject, Request request) {
        this.subject = subject;
        this.request = request;
        sampler = new Sampler(subject, request);
        axes = sampler.axes;
        Require.atMost("the number of equations or inputs", request.lower.length, MAX_DIMENSION);
        Require.atMost("the number of uncertain axes", axes.length, MAX_AXES);
    }

    /** Resolves the whole region, or throws. */
    public Partition run() {
        resolve(Cuboid.between(select(request.lower), select(request.upper)), 0);
        return new Partition(request.lower, request.upper, pieces.toArray(new Piece[0]), cuts.toArray(new int[0][]),
                places.stream().mapToDouble(place -> place).toArray());
    }

    private double[] select(double[] corner) {
        double[] selected = new double[axes.length];
        Arrays.setAll(selected, k -> corner[axes[k]]);
        return selected;
    }

    /** Returns the number of the cut, or the complement of the number of the piece, that covers a part. */
    private int resolve(Cuboid part, int depth) {
        sampler.box = part;
        nodes = 0;
        central = subject.prepare(sampler);
        AdaptiveFit fit = new AdaptiveFit(axes.length, central.length, AdaptiveFit.MAX_DEGREE,
                subject.tests() + 2 * axes.length, this);
        SparsePolynomial flow = fit.run((int) Math.min(Math.min(MAX_NODES, sampler.budget()),
                NODES * Math.pow(3, axes.length)));
        if (flow != null) {
            Piece piece = new Piece(part, flow, Math.scalb(1.0, -depth));
            pieces.add(piece);
            heldRows += flow.terms() + OVERHEAD_ROWS;
            sampler.resolve(piece.share);
            return ~(pieces.size() - 1);
        }
        subject.examine(sampler);
        if (depth == HALVINGS * axes.length) {
            throw subject.refusal("near " + Arrays.toString(sampler.inputsAt(new double[axes.length]))
                    + ", even after " + depth + " halvings of the region");
        }
        int k = fit.roughestAxis();
        int number = cuts.size();
        int[] cut = {axes[k], 0, 0};
        cuts.add(cut);
        places.add(part.center[k]);
        cut[1] = resolve(part.half(k, -1), depth + 1);
        cut[2] = resolve(part.half(k, 1), depth + 1);
        return number;
    }

    @Override
    public boolean sample(double[][] points, double[][] values) {
        nodes += points.length;
        if (nodes > MANY_NODES) {
            subject.examine(sampler);
        }
        boolean centered = Vectors.normMax(points[0]) == 0;
        if (centered) {
            values[0] = central.clone();
        }
        sampler.run(points, values, centered ? 1 : 0, false);
        return true;
    }

    @Override
    public boolean probe(double[][] points, double[][] values) {
        sampler.run(points, values, 0, true);
        return true;
    }

    @Override
    public void reserve(int rows) {
        long bytes = (heldRows + rows) * central.length * Double.BYTES;
        long heap = Runtime.getRuntime().maxMemory();
        if (bytes > HEAP_SHARE * heap) {
            throw Message.NO_MEMORY.failure(bytes >> 20, heap >> 20);
        }
    }

    @Override
    public double allowedError(int output, double smallest) {
        return MARGIN * request.scale(smallest);
    }
}
