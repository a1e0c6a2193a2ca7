package org.koopman.ask.internal.ensemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.control.Tolerance;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.SparsePolynomial;

/**
 * Builds a flow map: collocates the Koopman operator of the whole span on a sparse grid, by carrying its nodes from
 * check point to check point. A piece whose degree would pass the limit is halved. Each piece is tested against
 * trajectories that share neither nodes, steps nor samples with those it was made from.
 */
public final class Refinement implements AdaptiveFit.Target {
    /** The most equations, uncertain axes, and equations times requested times. */
    private static final int MAX_DIMENSION = 4096;
    private static final int MAX_AXES = 128;
    private static final int MAX_OUTPUTS = 1 << 16;
    /** The most coefficients of a map, 128 MB. */
    private static final int MAX_COEFFICIENTS = 1 << 24;
    /** A build may take this share of the heap. */
    private static final double HEAP_SHARE = 0.6;
    /** The header of an array and the reference to it, in numbers. */
    private static final int OVERHEAD_ROWS = 3;
    private static final int MAX_DEGREE = 24;
    /** A piece may have this many nodes times 3 to the number of axes, up to the next number. */
    private static final int NODES = 100;
    private static final int MAX_NODES = 20_000;
    /** Even a nearly linear flow takes this many nodes per axis, which all share the samples. */
    private static final int FEW_NODES_PER_AXIS = 6;
    /** Each axis may be halved this often on average. */
    private static final int HALVINGS = 16;
    /** Test points for each piece, and more for each axis. */
    private static final int PROBES = 1;
    private static final int PROBES_PER_AXIS = 2;
    /** The test points are held to this share of the tolerances, since the worst point is not among them. */
    private static final double MARGIN = 0.25;
    /** The nodes' tolerances start at this share of the map's, and fall by the next factor while they are too loose. */
    private static final double FIRST_SHARE = 0.1;
    private static final double TIGHTENING = 0.03;
    /** The test trajectories' tolerances, as a share of the nodes'. */
    private static final double PROBE_SHARE = 0.1;
    /** A safety factor that gives them other steps even when both tolerances are down at round-off. */
    private static final double PROBE_SAFETY = 0.8;
    /** The two must agree to this share of the allowed error, so that the coefficients are no noise. */
    private static final double AGREEMENT = 0.05;
    /** When the tolerances can fall no further, this much still lets the coefficients settle. */
    private static final double LAST_AGREEMENT = 0.3;
    /** Tolerances below this share of the state, or the next share of the map's, gain nothing more. */
    private static final double ROUND_OFF = 1e-15;
    private static final double LEAST_SHARE = 1e-16;

    private final Request request;
    private final Tolerance tolerance;
    private final int[] axes;
    private final int outputs;
    private final int budget;
    private final Trajectories nodes;
    private final Trajectories probes;
    private final List<Piece> pieces = new ArrayList<>();
    private final List<int[]> cuts = new ArrayList<>();
    private final List<Double> places = new ArrayList<>();
    /** The flow from the center of the box, which serves the calibration and is then the first node. */
    private final double[] central;
    private Cuboid box;
    private double share = FIRST_SHARE;
    private double resolved;
    private int trajectories;
    /** The memory that is taken, in rows of one number for each output. */
    private long heldRows = 3 * OVERHEAD_ROWS;

    /** Checks the request's sizes and tolerances. */
    public Refinement(Field field, Request request) {
        this.request = request;
        tolerance = request.tolerance(1);
        tolerance.requireFeasible(request.upper, request.start);
        axes = Partition.uncertainAxes(request.lower, request.upper);
        Require.atMost("the number of equations", request.lower.length, MAX_DIMENSION);
        Require.atMost("the number of uncertain axes", axes.length, MAX_AXES);
        outputs = request.lower.length * request.times.length;
        central = new double[outputs];
        budget = Math.min(request.budget, MAX_COEFFICIENTS / outputs);
        nodes = new Trajectories(field, request.start, request.times);
        nodes.settings.setAutonomous(request.autonomous);
        nodes.settings.setRuns(1 + FEW_NODES_PER_AXIS * axes.length);
        probes = new Trajectories(field, request.start, request.times);
        probes.settings.setNeighborhoods(false, true);
        probes.settings.setSafety(PROBE_SAFETY);
        applyShare();
    }

    /** Requires that so many equations at so many times are within the limit. */
    static void requireOutputs(int dimension, int times) {
        Require.atMost("the number of equations times the number of times", (double) dimension * times, MAX_OUTPUTS);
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
        box = part;
        calibrate();
        AdaptiveFit fit = new AdaptiveFit(axes.length, outputs, MAX_DEGREE, PROBES + PROBES_PER_AXIS * axes.length,
                this);
        SparsePolynomial flow = fit.run((int) Math.min(Math.min(MAX_NODES, budget), NODES * Math.pow(3, axes.length)));
        if (flow != null) {
            Piece piece = new Piece(part, flow, Math.scalb(1.0, -depth));
            pieces.add(piece);
            heldRows += flow.terms() + OVERHEAD_ROWS;
            resolved += piece.share;
            request.progress.report(resolved, trajectories);
            return ~(pieces.size() - 1);
        }
        if (depth == HALVINGS * axes.length) {
            throw refusal("near " + Arrays.toString(stateAt(new double[axes.length])) + ", even after " + depth
                    + " halvings of the region");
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

    /** Tightens the steps' tolerances until their errors, after all the flow's stretching, are small in the map's. */
    private void calibrate() {
        double[] origin = new double[axes.length];
        double[] second = new double[outputs];
        while (true) {
            follow(nodes, origin, central, true);
            follow(probes, origin, second, true);
            double worst = 0;
            double size = 0;
            for (int i = 0; i < outputs; i++) {
                worst = Math.max(worst, Math.abs(central[i] - second[i]) / allowedError(i, Math.abs(central[i])));
                size = Math.max(size, Math.abs(central[i]));
            }
            double least = Math.max(LEAST_SHARE, ROUND_OFF * size / tolerance.scale(0, size));
            boolean exhausted = share <= least * (1 + TIGHTENING);
            if (worst <= (exhausted ? LAST_AGREEMENT : AGREEMENT)) {
                return;
            }
            if (exhausted) {
                throw refusal("in double precision, since it magnifies round-off past the tolerances");
            }
            share = Math.max(least, share * TIGHTENING);
            applyShare();
        }
    }

    private void applyShare() {
        nodes.settings.setTolerance(request.tolerance(share));
        probes.settings.setTolerance(request.tolerance(PROBE_SHARE * share));
    }

    private RuntimeException refusal(String how) {
        return Message.UNRESOLVED.failure(request.times[request.times.length - 1], how);
    }

    /** Rounding must not carry a node out of the region, where the equations may be undefined. */
    private double[] stateAt(double[] point) {
        double[] state = request.lower.clone();
        for (int k = 0; k < axes.length; k++) {
            double value = box.fromUnit(k, point[k]);
            state[axes[k]] = Math.max(request.lower[axes[k]], Math.min(request.upper[axes[k]], value));
        }
        return state;
    }

    private void follow(Trajectories way, double[] point, double[] values, boolean wary) {
        if (trajectories == budget) {
            throw refusal("with " + budget + " trajectories");
        }
        way.follow(stateAt(point), values, wary);
        request.progress.report(resolved, ++trajectories);
    }

    @Override
    public boolean sample(double[][] points, double[][] values) {
        for (int k = 0; k < points.length; k++) {
            if (Vectors.normMax(points[k]) == 0) {
                System.arraycopy(central, 0, values[k], 0, outputs);
            } else {
                follow(nodes, points[k], values[k], false);
            }
        }
        return true;
    }

    @Override
    public boolean probe(double[][] points, double[][] values) {
        for (int k = 0; k < points.length; k++) {
            follow(probes, points[k], values[k], true);
        }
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
    public double allowedError(int output, double smallest) {
        return MARGIN * tolerance.scale(output % request.lower.length, smallest);
    }
}
