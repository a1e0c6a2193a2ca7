package org.koopman.ask.internal.neighborhood;

import org.koopman.ask.internal.field.Purpose;

/** Sweeps over the nodes of a tube, moving each onto the path that the others imply, until they stay. */
final class Relaxation {
    /** How a relaxation ended. */
    enum Outcome { SETTLED, UNRESOLVED, DIVERGED, OUTSIDE_DOMAIN }

    /** The error, in tolerances, that the sweeps may leave. It adds up over steps, unlike the dense output's. */
    private static final double LEFT_OVER = 0.05;
    /** Sweeps that contract more slowly than this are given up ... */
    private static final double SLOWEST = 0.7;
    /** ... unless they move the path by less than this many tolerances: then the equations are merely noisy. */
    private static final double JITTER = 0.3;
    /** With a Jacobian, corrections whose contraction is unknown or slow must be this many times smaller. */
    private static final double STIFF_DOUBT = 20;
    /** The second sweep often moves more than the first, so it is given up only past this ratio. */
    private static final double WILD = 2;
    /** The contraction that is assumed while nothing better is known. */
    static final double UNKNOWN_CONTRACTION = 0.5;
    private static final int MAX_SWEEPS = 7;
    /** Sweeps over all nodes at once contract more slowly, and may be this many times as many. */
    private static final int BATCH_ALLOWANCE = 2;
    /** A truncation error this far above both 1 and the movement of the nodes will not go away with more sweeps. */
    private static final double BEYOND_DOUBT = 4;
    /** The decay of the Legendre coefficients is never trusted to be faster than this. */
    private static final double FASTEST_DECAY = 0.1;

    /** The sweeps made. */
    int sweeps;
    /** The estimated error of the path, in tolerances. */
    double error;
    /** The rate of the field along the sweeps' corrections, or NaN after a single sweep. */
    double fieldRate;

    private final Course course;
    private final Nodes nodes;
    private final Secondaries secondaries;
    private final double[] scratch;
    private final double[] lastState;
    private final double[] lastRate;

    Relaxation(Course course, Nodes nodes) {
        this.course = course;
        this.nodes = nodes;
        secondaries = new Secondaries(course);
        scratch = new double[course.state.length];
        lastState = new double[scratch.length];
        lastRate = new double[scratch.length];
    }

    /**
     * Relaxes the nodes that have been laid, and leaves the end of the path in the course.
     *
     * @param contraction the share of a first sweep's correction that is expected to remain as error
     */
    Outcome run(Section section, double contraction, boolean stiff) {
        int block = block();
        section.begin(block);
        int limit = MAX_SWEEPS * (block > 2 ? BATCH_ALLOWANCE : 1);
        double before = Double.NaN;
        fieldRate = Double.NaN;
        for (sweeps = 1;; sweeps++) {
            if (!sweep(section, block)) {
                return Outcome.OUTSIDE_DOMAIN;
            }
            double moved = settle(section, stiff);
            double ratio = sweeps == 1 ? contraction : moved / before;
            if (hasSettled(moved, ratio, stiff)) {
                error = truncation(section);
                return error <= 1 ? Outcome.SETTLED : Outcome.UNRESOLVED;
            }
            if (!Double.isFinite(moved) || sweeps == limit || ratio > (sweeps > 2 ? SLOWEST : WILD)) {
                return Outcome.DIVERGED;
            }
            if (sweeps == 2) {
                error = truncation(section);
                if (error > BEYOND_DOUBT * (1 + moved)) {
                    return Outcome.UNRESOLVED;
                }
            }
            before = moved;
        }
    }

    private boolean hasSettled(double moved, double ratio, boolean stiff) {
        boolean slow = ratio > SLOWEST;
        // Beside a Jacobian, small corrections may only mean that it holds a mode back.
        double feared = stiff && (slow || sweeps == 1) ? STIFF_DOUBT * moved : moved;
        return (slow ? feared <= JITTER : feared * ratio <= LEFT_OVER * (1 - ratio)) || moved <= roundOff();
    }

    /** The sweeps made, counted as if they had gone node by node. */
    int effort() {
        return block() > 2 ? (sweeps + 1) / BATCH_ALLOWANCE : sweeps;
    }

    /** Node by node converges fastest. Threads get pairs, so that results do not depend on their number. */
    private int block() {
        if (course.field.isVectorized()) {
            return nodes.rule.points - 1;
        }
        return course.field.isThreaded() ? 2 : 1;
    }

    private boolean sweep(Section section, int block) {
        int last = nodes.last();
        if (sweeps > 1) {
            System.arraycopy(nodes.states[last], 0, lastState, 0, scratch.length);
            System.arraycopy(nodes.rates[last], 0, lastRate, 0, scratch.length);
        }
        for (int from = Nodes.ORIGIN + 1; from <= last; from += block) {
            for (int row = from; row < from + block; row++) {
                if (sweeps == 1) {
                    section.predict(row - Nodes.ORIGIN, nodes.states[row]);
                } else {
                    section.follow(row - Nodes.ORIGIN, nodes.states[row]);
                }
            }
            if (!course.field.trials(Purpose.SWEEP, nodes.times, nodes.states, nodes.rates, from, from + block)) {
                return false;
            }
            for (int row = from; row < from + block; row++) {
                section.absorb(row - Nodes.ORIGIN);
            }
        }
        if (sweeps == 2) {
            fieldRate = rateBetween(lastState, lastRate);
        }
        return true;
    }

    /** How fast the field changes between the last node and another point at the same time; NaN if they coincide. */
    double rateBetween(double[] state, double[] rate) {
        double apart = Tolerance.distance(state, nodes.states[nodes.last()], course.weights);
        return apart > 0 ? Tolerance.distance(rate, nodes.rates[nodes.last()], course.weights) / apart : Double.NaN;
    }

    /** The greatest distance, in tolerances, between a node and the path that all nodes now imply. */
    private double settle(Section section, boolean stiff) {
        int last = nodes.rule.points - 1;
        section.follow(last, course.next);
        course.settings.tolerance.weigh(course.state, course.next, course.weights);
        secondaries.weigh(stiff);
        double moved = distance(course.next, last);
        for (int node = 1; node < last; node++) {
            section.follow(node, scratch);
            moved = Math.max(moved, distance(scratch, node));
        }
        return moved;
    }

    private double distance(double[] state, int node) {
        double[] evaluated = nodes.states[Nodes.ORIGIN + node];
        return Math.max(Tolerance.distance(state, evaluated, course.weights), secondaries.distance(state, evaluated));
    }

    private double roundOff() {
        return Tolerance.ROUND_OFF * (Tolerance.norm(course.state, course.weights)
                + Tolerance.norm(course.next, course.weights));
    }

    /**
     * The effect of the first Legendre coefficient that the rule lacks, extrapolated from the last three. It bounds
     * the error anywhere in the step. At a jump or a kink the coefficients do not decay, and nothing is taken off.
     */
    private double truncation(Section section) {
        int top = nodes.rule.points - 1;
        double last = effect(section, top);
        double second = effect(section, top - 1);
        double third = effect(section, top - 2);
        double decay = last < third ? Math.max(FASTEST_DECAY, Math.sqrt(last / third)) : 1;
        return Math.min(1, 2 * decay) * Math.max(last, decay * second);
    }

    private double effect(Section section, int degree) {
        section.effect(degree, scratch);
        return Math.max(Tolerance.norm(scratch, course.weights), secondaries.norm(scratch));
    }
}
