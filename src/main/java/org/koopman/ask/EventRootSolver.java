package org.koopman.ask;

import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.AbstractUnivariateSolver;
import org.apache.commons.math3.analysis.solvers.AllowedSolution;
import org.apache.commons.math3.analysis.solvers.BaseSecantSolver;
import org.apache.commons.math3.analysis.solvers.BracketedUnivariateSolver;
import org.apache.commons.math3.analysis.solvers.BracketingNthOrderBrentSolver;
import org.apache.commons.math3.analysis.solvers.PegasusSolver;
import org.apache.commons.math3.analysis.solvers.UnivariateSolver;
import org.apache.commons.math3.analysis.solvers.UnivariateSolverUtils;

/**
 * Wraps an event's solver so that the search always ends. Given a root within the convergence of the event before,
 * Commons Math may walk past it in strides of the convergence. That takes for ever if the root is real, or if
 * the stride is below the round-off of the time. So this class makes that walk, in strides that double, and returns
 * no root that is so close both to the start and to an earlier root.
 */
final class EventRootSolver extends AbstractUnivariateSolver implements BracketedUnivariateSolver<UnivariateFunction> {
    private final UnivariateSolver solver;
    private final double convergence;
    /** The root that was returned last, and the last one from which a search has gone on. */
    private double latest = Double.NaN;
    private double handled = Double.NaN;

    EventRootSolver(UnivariateSolver solver, double convergence) {
        super(solver.getRelativeAccuracy(), solver.getAbsoluteAccuracy(), solver.getFunctionValueAccuracy());
        this.solver = solver.getClass() == BracketingNthOrderBrentSolver.class
                ? sharpened((BracketingNthOrderBrentSolver) solver) : solver;
        this.convergence = Math.abs(convergence);
    }

    /**
     * An event is always placed late, and resets add those delays up. A narrow slice ends the usual search before
     * it has gained digits to spare, so we ask for two more bits.
     */
    private static UnivariateSolver sharpened(BracketingNthOrderBrentSolver usual) {
        return new BracketingNthOrderBrentSolver(usual.getRelativeAccuracy(), usual.getAbsoluteAccuracy() / 4,
                usual.getFunctionValueAccuracy(), usual.getMaximalOrder());
    }

    /** Forgets the roots of earlier calls. */
    void forgetRoots() {
        latest = Double.NaN;
        handled = Double.NaN;
    }

    @Override
    public double solve(int maxEval, UnivariateFunction g, double min, double max, AllowedSolution side) {
        double start = side == AllowedSolution.RIGHT_SIDE ? min : max;
        // An event is handled up to one convergence away from its root.
        handled = Math.abs(latest - start) <= 3 * convergence ? latest : handled;
        latest = solveOnSide(maxEval, g, min, max, side);
        if (Math.abs(latest - start) <= convergence && Math.abs(latest - handled) <= 2 * convergence) {
            latest = solvePastStart(maxEval, g, min, max, side);
        }
        return latest;
    }

    private double solvePastStart(int maxEval, UnivariateFunction g, double min, double max, AllowedSolution side) {
        boolean forward = side == AllowedSolution.RIGHT_SIDE;
        double start = forward ? min : max;
        double end = forward ? max : min;
        double beyond = start + Math.copySign(convergence, end - start);
        while (Math.abs(beyond - start) <= convergence && beyond != end) {
            beyond = Math.nextAfter(beyond, forward ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY);
        }
        if (Math.abs(beyond - start) >= max - min) {
            return end;
        }
        double last = g.value(end);
        for (double stride = beyond - start; Math.abs(stride) < max - min; stride *= 2) {
            double time = start + stride;
            double value = g.value(time);
            if (value != 0 && value > 0 != last >= 0) {
                // The sign has yet to change, so the root at the start was only what is left of an earlier event.
                return solveOnSide(maxEval, g, Math.min(time, end), Math.max(time, end), side);
            }
        }
        return beyond;
    }

    @Override
    public double solve(int maxEval, UnivariateFunction g, double min, double max, double start, AllowedSolution side) {
        return solve(maxEval, g, min, max, side);
    }

    @Override
    protected double doSolve() {
        return solver.solve(getMaxEvaluations(), this::computeObjectiveValue, getMin(), getMax(), getStartValue());
    }

    private double solveOnSide(int maxEval, UnivariateFunction g, double min, double max, AllowedSolution side) {
        if (solver instanceof BracketingNthOrderBrentSolver) {
            return ((BracketingNthOrderBrentSolver) solver).solve(maxEval, g, min, max, side);
        }
        if (solver instanceof BaseSecantSolver) {
            return ((BaseSecantSolver) solver).solve(maxEval, g, min, max, side);
        }
        // Commons Math has no other solver that takes a side, and a user's own cannot be cast to one with types intact.
        double root = solver.solve(maxEval, g, min, max);
        return UnivariateSolverUtils.forceSide(maxEval - solver.getEvaluations(), g,
                new PegasusSolver(getRelativeAccuracy(), getAbsoluteAccuracy()), root, min, max, side);
    }
}
