package org.koopman.ask.internal.stiff;

import java.util.Arrays;
import org.koopman.ask.internal.control.Counters.Count;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.linear.ShiftedSolver;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Applies (&sigma; / h - J)<sup>-1</sup> for the shifts &sigma; of a stiff step. That needs no basis of J, keeps its
 * sparsity, and is sound however defective it is. J only has to be near the truth, and is never perturbed.
 */
public final class Resolvent {
    /** Factors serve steps that differ from their own by up to this share. */
    private static final double SAME_STEP = 0.01;
    /** A mode with h |lambda| below this cannot hide an error. */
    private static final double FAST = 5;
    /** An error that Newton's iteration would not shrink to this share in so many rounds shows a stale Jacobian. */
    private static final double SHRUNK = 0.3;
    private static final int AUDIT_ROUNDS = 3;
    /** The reciprocal of a smaller scale would overflow when it is squared. */
    private static final double LEAST_SCALE = 1e-150;

    private final RunState run;
    private Jacobian jacobian;
    private Differences audits;
    private Sensitivities sensitivities;
    private Factorizations factors;
    private double[] weights;
    private boolean[] suspect;
    private double[][] scratch;
    private boolean settled;
    private double radius;
    /** The shifts and the signed step that the factors are for. */
    private double[][] shifts;
    private double factored = Double.NaN;

    /** Prepares for a run, without calling the equations. */
    public Resolvent(RunState run) {
        this.run = run;
        int primary = run.settings().tolerance().dimension();
        cover(Sensitivities.fit(primary, run.dimension()) ? primary : run.dimension());
        settled = jacobian.size() == run.dimension();
    }

    private void cover(int size) {
        jacobian = new Jacobian(run, size);
        audits = new Differences(run, size);
        weights = new double[size];
        suspect = new boolean[size];
        scratch = Vectors.matrix(3, size);
        factors = null;
    }

    /** Estimates J anew, at a point where the equations have been called, for steps of about a length. */
    public void update(double time, double[] state, double[] rate, double length) {
        run.counters().add(Count.JACOBIAN);
        jacobian.estimate(time, state, rate, length);
        if (!settled) {
            settled = true;
            audits.center(time, state, rate);
            sensitivities = Sensitivities.recognize(jacobian, audits, run.dimension(), length);
            if (sensitivities == null) {
                cover(run.dimension());
                jacobian.estimate(time, state, rate, length);
            }
        }
        if (factors == null || !factors.suit(jacobian)) {
            // The old factors go first, so that the two never count against the cap together.
            factors = null;
            factors = new Factorizations(jacobian, weights);
        }
        radius = jacobian.radius(scratch[0], scratch[1]);
        factored = Double.NaN;
    }

    /** About the largest magnitude of an eigenvalue. */
    public double radius() {
        return radius;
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

    /** Prepares for the shifts of a signed step, and tells whether that has worked. */
    public boolean prepare(double[][] newShifts, double step) {
        for (int i = 0; i < weights.length; i++) {
            weights[i] = 1 / scale(i);
        }
        if (newShifts == shifts && Math.abs(step / factored - 1) <= SAME_STEP) {
            return true;
        }
        run.counters().add(Count.FACTORIZATION);
        shifts = newShifts;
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
    private double scale(int i) {
        boolean scaled = i < run.settings().tolerance().dimension() && run.budget().scale(i) > LEAST_SCALE;
        return scaled ? run.budget().scale(i) : run.budget().relativeTolerance() * (1 + Math.abs(run.state()[i]));
    }

    /** Applies the resolvent of one shift to a complex vector, in place, and tells whether that has worked. */
    public boolean solve(int shift, double[] real, double[] imaginary) {
        ShiftedSolver solver = factors.get(shift);
        boolean solved = solver.solve(real, imaginary);
        for (int b = 0; sensitivities != null && b < sensitivities.blocks(); b++) {
            sensitivities.gather(real, b, scratch[0]);
            sensitivities.gather(imaginary, b, scratch[1]);
            solved &= solver.solve(scratch[0], scratch[1]);
            sensitivities.scatter(scratch[0], b, real);
            sensitivities.scatter(scratch[1], b, imaginary);
        }
        return solved;
    }

    /**
     * Tells whether J still holds at a point. A mode that it takes for much faster than it is would be frozen, while
     * the iteration seemed to converge. So a random error is put through that iteration, which usually takes one call.
     * Only components count in which the iteration's last defect would matter if nothing damped it.
     */
    public boolean holdsAt(double time, double[] state, double[] rate, double[] defect) {
        boolean any = false;
        for (int i = 0; i < weights.length; i++) {
            suspect[i] = Math.abs(factored * defect[i]) / scale(i) > run.budget().leftOver();
            any |= suspect[i];
        }
        if (!any || radius * Math.abs(factored) < FAST) {
            return true;
        }
        double[] error = scratch[0];
        double[] real = scratch[1];
        double[] imaginary = scratch[2];
        audits.center(time, state, rate);
        audits.randomDirection(error);
        for (int round = 0; round < AUDIT_ROUNDS; round++) {
            if (!audits.respond(error, 2 / audits.length(error), real)) {
                return true;
            }
            jacobian.multiply(error, imaginary);
            Vectors.step(real, -1, imaginary, real);
            Arrays.fill(imaginary, 0);
            factors.get(0).solve(real, imaginary);
            for (int i = 0; i < error.length; i++) {
                error[i] = suspect[i] ? real[i] : 0;
            }
            if (audits.length(error) <= SHRUNK) {
                return true;
            }
        }
        return false;
    }

    /**
     * The rate at which some components that are still below the tolerances feed their own growth, if it is above a
     * least one, and otherwise 0. No estimate of the error sees them, and a long step would damp them. It is
     * judged at the last two of some nodes.
     */
    public double growth(double[][] states, double[][] rates, int last, double least) {
        return jacobian.matrix() == null ? 0
                : HiddenGrowth.rate(jacobian.matrix(), run, states, rates, last, least, scratch[0]);
    }
}
