package org.koopman.ask.internal.ensemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/** Builds a flow map. A piece of a box that one polynomial cannot resolve is halved. */
public final class Refinement {
    /** The header of an array and the reference to it, in numbers. */
    private static final int OVERHEAD_ROWS = 3;
    /** Each axis may be halved this often on average. */
    private static final int HALVINGS = 16;

    private final Subject subject;
    private final Request request;
    private final Sampler sampler;
    private final List<Part> leaves = new ArrayList<>();
    private final List<int[]> cuts = new ArrayList<>();
    private final List<Double> places = new ArrayList<>();
    /** The memory that is taken, in rows of one number for each output. */
    private long heldRows = 3 * OVERHEAD_ROWS;

    /** Checks the request's sizes. */
    public Refinement(Subject subject, Request request) {
        this.subject = subject;
        this.request = request;
        sampler = new Sampler(subject, request);
        Require.atMost("the number of equations or inputs", request.inputs.dimension, Inputs.MAX_DIMENSION);
        Require.atMost("the number of uncertain axes", sampler.axes, Inputs.MAX_AXES);
    }

    /** Resolves the whole region, or as much as a best effort can, or throws. */
    public Snapshot run() {
        Part whole = new Part(request.inputs.whole(), 0, sampler.left());
        // A best effort turns to the worst part. Otherwise the deepest comes first, which soonest shows a failure.
        Queue<Part> open = new PriorityQueue<>(
                Comparator.comparingDouble(part -> request.bestEffort ? -part.excess : -part.depth));
        for (open.add(whole); !open.isEmpty();) {
            Part part = open.remove();
            if (part.excess > 1 && halve(part)) {
                open.addAll(Arrays.asList(part.halves));
            } else {
                sampler.resolve(part.piece.share);
            }
        }
        collect(whole);
        double[] errors = leaves.get(0).errors;
        leaves.forEach(leaf -> Arrays.setAll(errors, i -> Math.max(errors[i], leaf.errors[i])));
        Partition partition = new Partition(request.inputs, leaves.stream().map(leaf -> leaf.piece)
                .toArray(Piece[]::new), cuts.toArray(new int[0][]),
                places.stream().mapToDouble(place -> place).toArray(), sampler.runs(), errors);
        return new Snapshot(partition, request.times, Math.max(0, request.times.length - 1));
    }

    /** Tells whether a part has been replaced by its halves. Unless a best effort is asked for, it is or it throws. */
    private boolean halve(Part part) {
        sampler.box = part.box;
        subject.examine(sampler);
        boolean possible = request.inputs instanceof UniformInputs && part.depth < HALVINGS * sampler.axes;
        if (!possible && !request.bestEffort) {
            throw subject.refusal(part.depth == 0 ? "by one polynomial, with at most " + request.budget + " runs"
                    : "near " + Arrays.toString(sampler.inputsAt(new double[sampler.axes])) + ", even after "
                            + part.depth + " halvings of the region");
        }
        if (!possible || sampler.isSpent()) {
            return false;
        }
        try {
            Part low = new Part(part.box.half(part.axis, -1), part.depth + 1, sampler.left() / 2);
            Part high = new Part(part.box.half(part.axis, 1), part.depth + 1, sampler.left());
            // Halves that have had too few runs can be worse than the whole.
            part.halves = Math.max(low.excess, high.excess) <= 2 * part.excess ? new Part[] {low, high} : null;
        } catch (Failure failure) {
            if (!request.bestEffort || !sampler.isSpent()) {
                throw failure;
            }
        }
        return part.halves != null;
    }

    /** Returns the number of the cut, or the complement of the number of the piece, that covers a part. */
    private int collect(Part part) {
        if (part.halves == null) {
            leaves.add(part);
            return ~(leaves.size() - 1);
        }
        int number = cuts.size();
        int[] cut = {request.inputs.axes[part.axis], 0, 0};
        cuts.add(cut);
        places.add(part.box.center[part.axis]);
        cut[1] = collect(part.halves[0]);
        cut[2] = collect(part.halves[1]);
        return number;
    }

    /** A part of the region, and how its fit has come out. */
    private final class Part {
        final Cuboid box;
        final int depth;
        /** The axis to halve. */
        final int axis;
        /** Its largest error as a share of what the tests allow. If that is infinite, it has no piece or errors. */
        final double excess;
        final Piece piece;
        final double[] errors;
        Part[] halves;

        Part(Cuboid box, int depth, int runs) {
            this.box = box;
            this.depth = depth;
            sampler.box = box;
            PieceFit fit = new PieceFit(subject, request, sampler, heldRows);
            SparsePolynomial flow = fit.run(runs);
            if (flow == null && request.bestEffort) {
                throw sampler.overBudget();
            }
            axis = fit.roughestAxis();
            excess = flow == null ? Double.POSITIVE_INFINITY : fit.excess();
            piece = flow == null ? null : new Piece(box, flow, Math.scalb(1.0, -depth));
            errors = flow == null ? null : fit.errors();
            heldRows += flow == null ? 0 : flow.terms() + 1 + OVERHEAD_ROWS;
        }
    }
}
