package org.koopman.ask.internal.jacobian;

import static org.koopman.ask.internal.linear.Scalars.min;

import java.util.Arrays;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.linear.InterleavedLu;
import org.koopman.ask.internal.linear.ShiftedFamily;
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

    private final Field field;
    private final Position start;
    private final Settings settings;
    private final Counters counters;
    private final Budget budget;
    private Jacobian jacobian;
    private ShiftedFamily factors;
    /** The same object as {@link #factors} for a large system, and null for a small one. */
    private SeparateFactors separate;
    private GrowingModes modes;
    /** The layout of variational equations, or null, and whether it is known if the secondary equations are such. */
    private Sensitivities sensitivities;
    private boolean recognized;
    private double[] weights;
    private double[][] scratch;
    private double[] block;
    private double radius;
    private double feltRate = Double.POSITIVE_INFINITY;
    /** Whether a fresh J has failed since the latest estimate. */
    private boolean doubted;
    /** The shifts and the signed step that the factors are for. */
    private double[] shifts;
    private double factored = Double.NaN;
    /** The fastest growing mode, and the step at which it was looked for in this J, or 0. */
    private double growth;
    private double searchedAt;
    /** Whether the modes themselves have been found, which a quick test of their decay can spare. */
    private boolean searched;

    /** Prepares for a run, without calling the equations. */
    public Resolvent(Field field, Position start, Settings settings, Counters counters, Budget budget) {
        this.field = field;
        this.start = start;
        this.settings = settings;
        this.counters = counters;
        this.budget = budget;
        int primary = field.primaryDimension();
        cover(Sensitivities.fit(primary, start.state.length) ? primary : start.state.length);
        recognized = jacobian.size() == start.state.length;
    }

    /** About the calls that a first Jacobian takes. */
    public static int searchCalls(int dimension) {
        return Jacobian.searchCalls(dimension);
    }

    private void cover(int size) {
        jacobian = new Jacobian(new Differences(field, settings, start, size), budget);
        weights = new double[size];
        scratch = Vectors.matrix(2, size);
        separate = size <= InterleavedLu.MAX_SIZE ? null : new SeparateFactors(jacobian, weights);
        factors = separate == null ? new InterleavedLu(size) : separate;
        modes = new GrowingModes(start.direction, jacobian, weights);
    }

    /** Estimates J anew, at a point where the equations have been called, and tells whether the run can afford it. */
    public boolean update(Trial trial, double time, double[] state, double[] rate) {
        counters.add(Count.JACOBIAN);
        if (!jacobian.estimate(time, state, rate, trial.length)) {
            return false;
        }
        if (doubted && jacobian.matrix() != null && new Traces(jacobian).areLostInRoundOff(trial.length)) {
            jacobian.differences().setFloored(true);
            jacobian.distrustPattern();
            doubted = false;
            return update(trial, time, state, rate);
        }
        if (!recognized) {
            recognized = true;
            sensitivities = Sensitivities.recognize(jacobian, jacobian.differences(), state.length, trial.length);
            if (sensitivities == null) {
                cover(state.length);
                return update(trial, time, state, rate);
            }
            block = new double[jacobian.size() * ShiftedFamily.LANES];
        }
        if (separate != null) {
            separate.choose();
        }
        radius = jacobian.radius(scratch[0], scratch[1]);
        weigh(trial);
        boolean asked = jacobian.matrix() != null && (doubted || feltRate < radius / 2);
        feltRate = asked ? new Traces(jacobian).feltRate(weights, radius) : Double.POSITIVE_INFINITY;
        doubted = false;
        factored = Double.NaN;
        searchedAt = 0;
        searched = false;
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

    /** The products spent on factorizations and solves so far. */
    public double products() {
        return factors.products();
    }

    /** About the largest magnitude of an eigenvalue. */
    public double radius() {
        return radius;
    }

    /** The same, as far as a tube with no Jacobian would feel it. */
    public double feltRadius() {
        return min(radius, feltRate);
    }

    /** The calls that an update takes. */
    public int calls() {
        return jacobian.calls();
    }

    /** What a factorization costs, in solves. It is 0 where that is too little to matter. */
    public double factorCost() {
        return separate == null ? 0 : separate.cost();
    }

    /** The most shifts whose factors fit under the cap on memory. */
    public int maxShifts() {
        return separate == null ? ShiftedFamily.LANES / 2 : separate.room();
    }

    /** Records calls that a better J would have saved. */
    public void charge(double calls) {
        jacobian.charge(calls);
    }

    /** Whether the factors at hand serve the shifts of a trial. */
    public boolean isPrepared(double[] newShifts, Trial trial) {
        return newShifts == shifts && Math.abs(trial.end - trial.start - factored) <= SAME_STEP * trial.length;
    }

    /** Prepares for them, and tells whether that has worked. */
    public boolean prepare(double[] newShifts, Trial trial) {
        weigh(trial);
        if (isPrepared(newShifts, trial)) {
            return true;
        }
        counters.add(Count.FACTORIZATION);
        shifts = newShifts;
        double step = trial.end - trial.start;
        boolean done = factors.factor(jacobian.matrix(), shifts, step);
        factored = done ? step : Double.NaN;
        return done;
    }

    /** A zero with no absolute tolerance has no scale yet, and secondary equations have none at all. */
    private void weigh(Trial trial) {
        for (int i = 0; i < weights.length; i++) {
            boolean scaled = i < field.primaryDimension() && trial.norm.weights[i] < 1 / Tolerance.NO_SCALE;
            weights[i] = scaled ? trial.norm.weights[i]
                    : 1 / (trial.allowance.relativeTolerance() * (1 + Math.abs(start.state[i])));
        }
    }

    /** Applies the resolvents of all shifts to interleaved vectors, in place, and tells whether that has worked. */
    public boolean solveAll(double[] lanes) {
        boolean solved = factors.solveAll(lanes);
        for (int b = 0; sensitivities != null && b < sensitivities.blocks(); b++) {
            sensitivities.gather(lanes, b, block);
            solved &= factors.solveAll(block);
            sensitivities.scatter(block, b, lanes);
        }
        return solved;
    }

    /** The same for the first shift alone, and a real vector. The imaginary part of the result goes to the second. */
    public boolean solveFirst(double[] real, double[] imaginary) {
        Arrays.fill(imaginary, 0);
        boolean solved = factors.solveFirst(real, imaginary);
        for (int b = 0; sensitivities != null && b < sensitivities.blocks(); b++) {
            sensitivities.gather(real, b, scratch[0]);
            Arrays.fill(scratch[1], 0);
            solved &= factors.solveFirst(scratch[0], scratch[1]);
            sensitivities.scatter(scratch[0], b, real);
            sensitivities.scatter(scratch[1], b, imaginary);
        }
        return solved;
    }

    /** Returns the largest magnitude of an eigenvalue that grows, among the components that move, or 0. */
    public double findGrowth(double[] rate) {
        double length = Math.abs(factored);
        if (searchedAt == 0 || length > 2 * searchedAt && !(searched && modes.isExact())) {
            searchedAt = length;
            searched = false;
            growth = modes.surelyDecay(rate, 1 / length, radius) ? 0 : search(rate);
        }
        return growth;
    }

    private double search(double[] rate) {
        searched = true;
        return modes.fastest(rate, factors, Math.hypot(shifts[0], shifts[1]) / Math.abs(factored), radius);
    }

    Jacobian jacobian() {
        return jacobian;
    }

    ShiftedFamily factors() {
        return factors;
    }

    /** The reciprocal tolerance of each component that J covers. */
    double[] weights() {
        return weights;
    }

    /** Returns the least damping ratio among the modes of J, which it searches for if that has not been done. */
    double findDamping(double[] rate) {
        if (!searched) {
            search(rate);
        }
        return modes.damping();
    }
}
