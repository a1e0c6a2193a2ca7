package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.koopman.Factoring;
import org.koopman.ask.internal.koopman.PolynomialField;
import org.koopman.ask.internal.koopman.Terms;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Position;

/** Asks whether the field is a polynomial, and reads its terms if they will repay their calls and their arithmetic. */
final class PolynomialSearch implements TermReader.Limit {
    /** The most terms, which bounds the memory of the field and of its series at some hundred megabytes. */
    private static final int MAX_TERMS = 1 << 19;
    /** The work of a box in one pace beyond a tube's, in multiplications: for each product, and for each term. */
    private static final double PRODUCT_WORK = 50;
    private static final double TERM_WORK = 4;
    /**
     * The calls and sweeps that a box saves in one pace, in the same unit: a fixed part, and one for each equation.
     * Without this bound, 40 species that all compete would take three times as long as in tubes.
     */
    private static final double TUBE_WORK = 1400;
    private static final double TUBE_WORK_PER_EQUATION = 30;
    /** Tubes do this share less where all equations form pairs of a position and its velocity. */
    private static final double PAIR_SAVING = 0.6;
    /** The part for each equation where calls are costly, and so take a microsecond or more. */
    private static final double COSTLY_WORK_PER_EQUATION = 20_000;
    /** A component at rest at zero, with no absolute tolerance to go by, gets this share of the largest size. */
    private static final double LEAST_SIZE = 1e-6;

    private final Field field;
    private final Position start;
    private final Limits limits;
    private final int dimension;
    private boolean open = true;
    /** The calls that the next search is expected to take. */
    private int wanted;
    /** For the search in progress: the most calls, the most arithmetic, and whether the calls have run out. */
    private double mostCalls;
    private double mostWork;
    private boolean exhausted;

    PolynomialSearch(Field field, Position start, Limits limits) {
        this.field = field;
        this.start = start;
        this.limits = limits;
        dimension = start.state.length;
        wanted = LineDegrees.CALLS + TermReader.expectedCalls(dimension, 1);
    }

    /** Whether the field may be a polynomial that repays its arithmetic. */
    boolean isOpen() {
        return open;
    }

    /** The calls that the next search is expected to take. */
    int wanted() {
        return wanted;
    }

    /**
     * The patch of the polynomial, or null.
     *
     * @param budget the calls that the search may be expected to take
     * @param stake the calls at which one that has begun is given up
     */
    Patch find(double[] acceleration, double budget, double stake, boolean costly) {
        double span = min(PatchPlacement.horizon(limits.peer), limits.horizon());
        double[] sizes = sizes(span, acceleration);
        double later = start.time() + start.direction * Field.PROBE_SHARE * min(limits.peer.pace(), limits.remaining());
        LineDegrees line = new LineDegrees(dimension);
        long before = field.calls();
        open = line.run(field, start, sizes, later);
        wanted = LineDegrees.CALLS + TermReader.expectedCalls(dimension, line.degree);
        if (!open || wanted > budget) {
            return null;
        }
        mostCalls = stake;
        mostWork = limits.settings.tubes ? TUBE_WORK + dimension * (costly ? COSTLY_WORK_PER_EQUATION
                : TUBE_WORK_PER_EQUATION) : Double.POSITIVE_INFINITY;
        exhausted = false;
        Terms terms = new TermReader(field, start.rateTime(), line, sizes, this).read();
        wanted = (int) (field.calls() - before) * (exhausted ? 2 : 1);
        terms = terms == null ? null : Factoring.of(terms);
        if (terms == null || !repays(terms.products(), terms.count(), terms.pairs())) {
            open = exhausted;
            return null;
        }
        for (int i = 0; i < dimension; i++) {
            sizes[i] = Math.abs(sizes[i]);
        }
        return new Patch(new Cuboid(start.state.clone(), sizes), new PolynomialField(terms));
    }

    @Override
    public boolean allows(int calls, Terms terms) {
        exhausted = calls > mostCalls;
        // Factoring may yet leave only one product for each equation.
        return !exhausted && repays(Math.min(terms.products(), dimension), terms.count(), 0);
    }

    private boolean repays(int products, int terms, int pairs) {
        double paired = min(1, 2.0 * pairs / dimension);
        return terms <= MAX_TERMS
                && PRODUCT_WORK * products + TERM_WORK * terms <= mostWork * (1 - PAIR_SAVING * paired);
    }

    /**
     * The size of each component or of its motion in a span of time, with the sign of the side that it is on. A small
     * one gets the size that its tolerance suggests, or its higher powers would not show on the line.
     */
    private double[] sizes(double span, double[] acceleration) {
        double[] rate = start.rate();
        double[] sizes = new double[dimension];
        for (int i = 0; i < dimension; i++) {
            double motion = span / 4 * (start.direction * rate[i] + span / 4 * acceleration[i]);
            double size = max(Math.abs(start.state[i]), Math.abs(motion));
            sizes[i] = (start.state[i] != 0 ? start.state[i] : motion) < 0 ? -size : size;
        }
        double largest = Vectors.normMax(sizes);
        largest = largest > 0 ? largest : 1;
        double relative = limits.peer.allowance.relativeTolerance();
        for (int i = 0; i < dimension; i++) {
            double suggested = limits.settings.tolerance().scale(i, 0) / relative;
            double size = max(Math.abs(sizes[i]), min(suggested, largest));
            sizes[i] = Math.copySign(sizes[i] == 0 ? max(size, LEAST_SIZE * largest) : size, sizes[i]);
        }
        return sizes;
    }

    /** Reads the constant terms of a polynomial anew, with one call at the origin. Tells whether it was answered. */
    boolean rereadConstants(PolynomialField polynomial) {
        double[] constants = new double[dimension];
        boolean answered = field.trial(Purpose.SAMPLE, start.rateTime(), new double[dimension], constants);
        if (answered) {
            polynomial.setConstants(constants);
        }
        return answered;
    }
}
