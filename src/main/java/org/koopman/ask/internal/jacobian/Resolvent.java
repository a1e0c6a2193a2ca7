package org.koopman.ask.internal.jacobian;

import java.util.Arrays;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.linear.ShiftedSolver;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.step.Counters;
import org.koopman.ask.internal.step.Counters.Count;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;

/**
 * Applies (&sigma; / h - J)<sup>-1</sup> for the shifts &sigma; of a stiff step. That needs no basis of J, keeps its
 * sparsity, and is sound however defective it is. J only has to be near the truth, and is never perturbed.
 */
public final class Resolvent {
    /** Decides whether a costly Jacobian is worth taking. */
    public interface Budget {
        /** Whether the rest of the run repays so many calls and products. */
        boolean affords(double calls, double products);
    }

    /** Factors serve steps that differ from their own by up to this share. */
    private static final double SAME_STEP = 0.01;
    /** An error that Newton's iteration would not shrink to this share in a round shows a stale Jacobian. */
    private static final double SHRUNK = 0.3;
    /** A search for growing modes takes about as long as this many products. */
    private static final double SEARCH_PRODUCTS = 3000;

    private final Field field;
    private final Position start;
    private final Settings settings;
    private final Trial trial;
    private final Counters counters;
    private final Budget budget;
    private Jacobian jacobian;
    private GrowingModes modes;
    private Traces traces;
    private Sensitivities sensitivities;
    private Factorizations factors;
    private double[] weights;
    private boolean[] suspect;
    private double[][] scratch;
    /** Whether it is known if the secondary equations are variational ones. */
    private boolean settled;
    /** The most iterations that one shift has taken between two factorizations. A failure counts as infinitely many. */
    private double iterations;
    private double radius;
    private double feltRate = Double.POSITIVE_INFINITY;
    /** Whether a fresh J has failed since the latest estimate. */
    private boolean doubted;
    /** The shifts and the signed step that the factors are for. */
    private double[][] shifts;
    private double factored = Double.NaN;
    private int factorizations;
    private int solves;
    private double overhead;
    /** The fastest growing mode, and the step at which it was looked for in this J, or 0. */
    private double growth;
    private double searchedAt;

    /** Prepares for a run, without calling the equations. */
    public Resolvent(Field field, Position start, Settings settings, Trial trial, Counters counters, Budget budget) {
        this.field = field;
        this.start = start;
        this.settings = settings;
        this.trial = trial;
        this.counters = counters;
        this.budget = budget;
        int primary = field.primaryDimension();
        cover(Sensitivities.fit(primary, start.state.length) ? primary : start.state.length);
        settled = jacobian.size() == start.state.length;
    }

    /** About the calls that a first Jacobian takes. */
    public static int searchCalls(int dimension) {
        return Jacobian.searchCalls(dimension);
    }

    private void cover(int size) {
        jacobian = new Jacobian(new Differences(field, settings, start, size), budget);
        weights = new double[size];
        modes = new GrowingModes(start.direction, jacobian, weights);
        traces = new Traces(jacobian);
        suspect = new boolean[size];
        scratch = Vectors.matrix(3, size);
        factors = null;
    }

    /** Estimates J anew, at a point where the equations have been called, and tells whether the run can afford it. */
    public boolean update(double time, double[] state, double[] rate, double length) {
        counters.add(Count.JACOBIAN);
        if (!jacobian.estimate(time, state, rate, length)) {
            return false;
        }
        if (doubted && jacobian.matrix() != null && traces.areLostInRoundOff(length)) {
            jacobian.differences().setFloored(true);
            jacobian.distrustPattern();
            doubted = false;
            return update(time, state, rate, length);
        }
        if (!settled) {
            settled = true;
            sensitivities = Sensitivities.recognize(jacobian, jacobian.differences(), start.state.length, length);
            if (sensitivities == null) {
                cover(start.state.length);
                return update(time, state, rate, length);
            }
        }
        if (factors == null || !factors.suit(jacobian, iterations)) {
            // The old factors go first, so that the two never count against the cap together.
            factors = null;
            factors = new Factorizations(jacobian, weights, iterations);
        }
        radius = jacobian.radius(scratch[0], scratch[1]);
        weigh();
        boolean asked = jacobian.matrix() != null && (doubted || feltRate < radius / 2);
        feltRate = asked ? traces.feltRate(weights, radius) : Double.POSITIVE_INFINITY;
        doubted = false;
        factored = Double.NaN;
        searchedAt = 0;
        return true;
    }

    /** Records that a fresh J has failed. Unless a growing mode explains that, the next gets other increments. */
    public void doubt(boolean explained) {
        doubted = true;
        jacobian.differences().setFloored(false);
        if (!explained) {
            jacobian.differences().changeIncrements();
        }
    }

    /** The products spent on factorizations and solves since this was last asked. */
    public double takeProducts() {
        double products = factors == null ? 0 : factors.products(factorizations, solves);
        products += overhead;
        overhead = 0;
        factorizations = 0;
        solves = 0;
        return products;
    }

    /** About the largest magnitude of an eigenvalue. */
    public double radius() {
        return radius;
    }

    /** The same, as far as a tube with no Jacobian would feel it. */
    public double feltRadius() {
        return Math.min(radius, feltRate);
    }

    /** The calls that an update takes. */
    public int calls() {
        return jacobian.calls();
    }

    /** What a factorization costs, in solves. It is 0 where that is too little to matter. */
    public double factorCost() {
        return factors == null ? 0 : factors.cost();
    }

    /** The most shifts whose factors fit under the cap on memory. */
    public int maxShifts() {
        return factors == null ? 2 : factors.room();
    }

    /** Records calls that a better J would have saved. */
    public void charge(double calls) {
        jacobian.charge(calls);
    }

    /** Whether the factors at hand serve the shifts of a signed step. */
    public boolean isPrepared(double[][] newShifts, double step) {
        return newShifts == shifts && Math.abs(step / factored - 1) <= SAME_STEP;
    }

    /** Prepares for them, and tells whether that has worked. */
    public boolean prepare(double[][] newShifts, double step) {
        weigh();
        if (isPrepared(newShifts, step)) {
            return true;
        }
        counters.add(Count.FACTORIZATION);
        shifts = newShifts;
        factorizations += shifts.length;
        factored = Double.NaN;
        double[] values = jacobian.matrix() == null ? null : jacobian.matrix().values;
        for (int k = 0; k < shifts.length; k++) {
            if (!factors.get(k).factor(values, shifts[k][0] / step, shifts[k][1] / step)) {
                return false;
            }
        }
        factored = step;
        return true;
    }

    /** A zero with no absolute tolerance has no scale yet, and secondary equations have none at all. */
    private void weigh() {
        for (int i = 0; i < weights.length; i++) {
            boolean scaled = i < field.primaryDimension() && trial.norm.scale(i) > Tolerance.NO_SCALE;
            weights[i] = scaled ? trial.norm.weights[i]
                    : 1 / (trial.allowance.relativeTolerance() * (1 + Math.abs(start.state[i])));
        }
    }

    /** Applies the resolvent of one shift to a complex vector, in place, and tells whether that has worked. */
    public boolean solve(int shift, double[] real, double[] imaginary) {
        ShiftedSolver solver = factors.get(shift);
        solves += sensitivities == null ? 1 : 1 + sensitivities.blocks();
        boolean solved = solver.solve(real, imaginary);
        for (int b = 0; sensitivities != null && b < sensitivities.blocks(); b++) {
            sensitivities.gather(real, b, scratch[0]);
            sensitivities.gather(imaginary, b, scratch[1]);
            solved &= solver.solve(scratch[0], scratch[1]);
            sensitivities.scatter(scratch[0], b, real);
            sensitivities.scatter(scratch[1], b, imaginary);
        }
        iterations = solved ? Math.max(iterations, solver.iterations()) : Double.POSITIVE_INFINITY;
        return solved;
    }

    /**
     * Tells whether J holds at a point where Newton's iteration has left a residual. A mode that J takes for much
     * faster than it is would be frozen, while the corrections seemed to vanish. So wherever the residual would matter
     * if nothing damped it, an error along it is put through the iteration. That takes one call.
     */
    public boolean holdsAt(double time, double[] state, double[] rate, double[] residual) {
        boolean any = false;
        for (int i = 0; i < weights.length; i++) {
            suspect[i] = Math.abs(factored * residual[i]) * weights[i] > trial.allowance.leftOver();
            scratch[0][i] = suspect[i] ? residual[i] : 0;
            any |= suspect[i];
        }
        if (!any || jacobian.matrix() == null) {
            return true;
        }
        jacobian.differences().center(time, state, rate);
        double size = jacobian.differences().length(scratch[0]);
        return iterate(scratch[0], start.direction / size)
                && jacobian.differences().length(scratch[1]) <= SHRUNK * size;
    }

    /**
     * Tells whether J can be trusted to show the growing modes. The tolerances say nothing of components that move by
     * less, so their rest may have turned unstable unseen. Where their residual outweighs their motion or their
     * size, one call must show that J has changed by less than its modes are damped.
     */
    public boolean showsGrowthAt(double time, double[] state, double[] rate, double[] residual) {
        boolean any = false;
        for (int i = 0; i < weights.length; i++) {
            double motion = Math.abs(state[i] - start.state[i]);
            suspect[i] = motion * weights[i] < 1 && rate[i] != 0;
            any |= suspect[i] && Math.abs(factored * residual[i]) > Math.min(motion, Math.abs(state[i]));
        }
        if (!any || jacobian.matrix() == null) {
            return true;
        }
        jacobian.differences().center(time, state, rate);
        double[] error = scratch[0];
        for (int i = 0; i < weights.length; i++) {
            error[i] = suspect[i] ? jacobian.differences().floor(i) : 0;
        }
        boolean holds = iterate(error, 1);
        for (int i = 0; i < weights.length; i++) {
            holds &= Math.abs(scratch[1][i]) <= SHRUNK * modes.damping() * error[i];
        }
        return holds;
    }

    /** Leaves in the second scratch row what a round of Newton's iteration keeps of an error, in the suspects. */
    private boolean iterate(double[] error, double scale) {
        double[] real = scratch[1];
        double[] imaginary = scratch[2];
        if (!jacobian.differences().respond(error, scale, real)) {
            return false;
        }
        jacobian.multiply(error, imaginary);
        Vectors.step(real, -1, imaginary, real);
        Arrays.fill(imaginary, 0);
        boolean solved = factors.get(0).solve(real, imaginary);
        for (int i = 0; i < error.length; i++) {
            real[i] = suspect[i] ? real[i] : 0;
        }
        return solved;
    }

    /** The largest magnitude of an eigenvalue that grows, among the components whose derivative is not zero, or 0. */
    public double growth(double[] rate) {
        double length = Math.abs(factored);
        if (searchedAt == 0 || length > 2 * searchedAt && !modes.isExact()) {
            searchedAt = length;
            overhead += SEARCH_PRODUCTS;
            growth = modes.fastest(rate, factors.get(0), Math.hypot(shifts[0][0], shifts[0][1]) / length, radius);
        }
        return growth;
    }
}
