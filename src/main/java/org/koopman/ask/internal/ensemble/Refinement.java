package org.koopman.ask.internal.ensemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.IntStream;
import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/**
 * Builds a flow map. A piece that one polynomial cannot resolve is cut in two. In a box every piece must pass its
 * tests. For normal inputs the mean square error over all pieces must, and the piece that adds most to it is cut first.
 */
public final class Refinement {
    /** The header of an array and the reference to it, in numbers. */
    private static final int OVERHEAD_ROWS = 3;
    /** Each axis may be cut this often on average. */
    private static final int HALVINGS = 16;
    /** A program's own error should be below this share of the tolerance, so a smaller deviation may be only that. */
    private static final double OWN_ERROR = 0.01;
    /** It is taken to be, if the tests cannot tell it from the map's error or it is below this share of the output. */
    private static final double DRIFT = 1e-8;

    private final Subject subject;
    private final Request request;
    private final Sampler sampler;
    private final boolean normal;
    private Tolerances tolerances;
    /** The parts that cover the region so far. */
    private final List<Part> leaves = new ArrayList<>();
    /** For normal inputs, the root mean square error that the tests allow in each output. */
    private double[] allowed;
    /** The memory that is taken, in rows of one number for each output. */
    private long heldRows;

    /** Checks the request's sizes. */
    public Refinement(Subject subject, Request request) {
        this.subject = subject;
        this.request = request;
        sampler = new Sampler(subject, request);
        normal = request.inputs instanceof NormalInputs;
        tolerances = new Tolerances(request);
        Require.atMost("the number of equations or inputs", request.inputs.dimension, Inputs.MAX_DIMENSION);
        Require.atMost("the number of uncertain axes", sampler.axes, Inputs.MAX_AXES);
    }

    /**
     * Resolves the whole region, or as much as a best effort can, or throws. A tolerance may rest on a deviation, of
     * which the first runs give only a rough figure. If the map shows it to be smaller, the build is repeated with the
     * map's own figure, and finds most of its runs made already.
     */
    public Snapshot run() {
        Partition partition = resolve();
        while (tolerances.useDeviations() && (!request.bestEffort || sampler.left() > sampler.runs())) {
            double[] errors = partition.errors;
            double[] deviations = Arrays.stream(new Moments(partition, 0, errors.length).variances()).map(Math::sqrt)
                    .toArray();
            if (IntStream.range(0, errors.length).noneMatch(i -> tolerances.wasTooLoose(i, errors[i], deviations[i]))) {
                break;
            }
            tolerances = tolerances.withDeviations(deviations);
            partition = resolve();
        }
        return new Snapshot(partition, request.times, Math.max(0, request.times.length - 1));
    }

    private Partition resolve() {
        heldRows = 3 * OVERHEAD_ROWS;
        Part whole = new Part(request.inputs.whole(), 0, sampler.left(), new double[sampler.axes]);
        leaves.clear();
        leaves.add(whole);
        // In a box, the deepest part comes first unless it is a best effort, since that soonest shows a failure.
        Queue<Part> open = new PriorityQueue<>(
                Comparator.comparingDouble(part -> normal || request.bestEffort ? -part.weight : -part.depth));
        for (open.add(whole); !open.isEmpty();) {
            Part part = open.remove();
            if (part.excess > 1 && !(normal && isWithinTolerances()) && cut(part)) {
                open.addAll(Arrays.asList(part.halves));
                leaves.remove(part);
                leaves.addAll(Arrays.asList(part.halves));
            } else {
                sampler.resolve(open.isEmpty() ? 1 : part.cell.share);
            }
        }
        return partition(whole);
    }

    /** The error of an output over all parts: the largest, or the root mean square for normal inputs. */
    private double error(int output) {
        double error = 0;
        for (Part leaf : leaves) {
            error = normal ? Math.hypot(error, Math.sqrt(leaf.cell.share) * leaf.errors[output])
                    : Math.max(error, leaf.errors[output]);
        }
        return error;
    }

    private boolean isWithinTolerances() {
        return IntStream.range(0, allowed.length).allMatch(i -> error(i) <= allowed[i]);
    }

    /** Tells whether a part has been replaced by its halves. Unless a best effort is asked for, it is or it throws. */
    private boolean cut(Part part) {
        sampler.cell = part.cell;
        boolean possible = part.depth < HALVINGS * sampler.axes;
        try {
            double kink = subject.examine(sampler, tolerances, part.worst, part.axis);
            if (!possible && !request.bestEffort) {
                throw subject.refusal(part.depth == 0 ? "by one polynomial, with at most " + request.budget + " runs"
                        : part.place() + ", even after " + part.depth + " halvings of the region");
            }
            if (possible && !sampler.isSpent()) {
                split(part, Double.isNaN(kink) ? request.inputs.middle(part.cell, part.axis) : kink);
            }
        } catch (Failure failure) {
            if (!sampler.isSpent()) {
                throw failure;
            }
        }
        if (part.halves == null && !request.bestEffort) {
            throw subject.refusal(sampler.limit() + (normal ? " " + part.place() : ""));
        }
        return part.halves != null;
    }

    private void split(Part part, double place) {
        Cell[] cells = request.inputs.split(part.cell, part.axis, place);
        double[] suspect = new double[sampler.axes];
        if (normal) {
            part.cell.box.fromUnit(part.worst, suspect);
        }
        Part low = new Part(cells[0], part.depth + 1, sampler.left() / (request.bestEffort ? 2 : 1), suspect);
        Part high = new Part(cells[1], part.depth + 1, sampler.left(), suspect);
        // Halves that have had too few runs can be worse than the whole.
        if (!request.bestEffort || Math.max(low.weight, high.weight) <= 2 * part.weight) {
            part.halves = new Part[] {low, high};
            part.cutAt = place;
        }
    }

    private Partition partition(Part whole) {
        List<Piece> pieces = new ArrayList<>();
        List<int[]> cuts = new ArrayList<>();
        List<Double> places = new ArrayList<>();
        collect(whole, pieces, cuts, places);
        double[] errors = IntStream.range(0, leaves.get(0).errors.length).mapToDouble(this::error).toArray();
        double[] noise = IntStream.range(0, errors.length).mapToDouble(i -> Math.min(OWN_ERROR * tolerances.of(i),
                Math.max(2 * errors[i], DRIFT * tolerances.magnitude(i)))).toArray();
        return new Partition(request.inputs, pieces.toArray(new Piece[0]), cuts.toArray(new int[0][]),
                places.stream().mapToDouble(place -> place).toArray(), sampler.runs(), errors, noise);
    }

    /** Returns the number of the cut, or the complement of the number of the piece, that covers a part. */
    private int collect(Part part, List<Piece> pieces, List<int[]> cuts, List<Double> places) {
        if (part.halves == null) {
            pieces.add(new Piece(part.cell, part.flow));
            return ~(pieces.size() - 1);
        }
        int number = cuts.size();
        int[] cut = {request.inputs.axes[part.axis], 0, 0};
        cuts.add(cut);
        places.add(part.cutAt);
        cut[1] = collect(part.halves[0], pieces, cuts, places);
        cut[2] = collect(part.halves[1], pieces, cuts, places);
        return number;
    }

    /** A part of the region, and how its fit has come out. */
    private final class Part {
        final Cell cell;
        final int depth;
        /** The axis to cut. */
        final int axis;
        /** Its largest error as a share of what its tests allow. In a box, a part that has failed has no flow. */
        final double excess;
        /** The same in a box. For normal inputs, its part in the error of the whole, as a share of what is allowed. */
        final double weight;
        final SparsePolynomial flow;
        final double[] errors;
        /** For normal inputs, the test point that it does worst at. Null in a box. */
        final double[] worst;
        Part[] halves;
        double cutAt;

        Part(Cell cell, int depth, int runs, double[] suspect) {
            this.cell = cell;
            this.depth = depth;
            sampler.cell = cell;
            PieceFit fit = new PieceFit(subject, request, sampler, tolerances, depth, heldRows);
            flow = fit.run(runs, suspect);
            if (flow == null && (request.bestEffort || normal)) {
                throw sampler.overBudget();
            }
            if (depth == 0) {
                tolerances = tolerances.after(fit);
                allowed = fit.allowedErrors();
            }
            axis = fit.roughestAxis();
            excess = flow == null ? Double.POSITIVE_INFINITY : fit.excess();
            errors = flow == null ? null : fit.errors();
            worst = fit.worstPoint();
            weight = !normal ? excess : Math.sqrt(cell.share)
                    * IntStream.range(0, errors.length).mapToDouble(i -> errors[i] / allowed[i]).max().getAsDouble();
            heldRows += flow == null ? 0 : flow.terms() + 1 + OVERHEAD_ROWS;
        }

        /** Where it is hard to resolve, in words. */
        String place() {
            sampler.cell = cell;
            return "near " + Arrays.toString(sampler.inputsAt(worst == null ? cell.firstNode() : worst))
                    + ", where it is roughest along input " + request.inputs.axes[axis];
        }
    }
}
