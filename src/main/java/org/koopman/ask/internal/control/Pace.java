package org.koopman.ask.internal.control;

/**
 * The pace is the step that Dormand and Prince's 8(5,3) pair would take. No step is ever taken with that method. Its
 * users rely on how densely it looks at their equations and event functions, so we look as densely.
 */
public final class Pace {
    /** The widest gap between that method's stages, as a share of its step. */
    public static final double GAP = 0.27;
    /** That method is stable up to about this h |lambda|. Past it, a system is stiff and the pace is not its step. */
    public static final double STABLE = 6;
    /** The highest Taylor coefficient that {@link #of} reads. */
    public static final int DEGREE = 7;
    /** The eighth Taylor term over one pace, in tolerances. Measured on orbits, oscillators and kinetics. */
    public static final double EIGHTH_TERM = 45;
    /** A typical nonlinear solution has a pace of (TYPICAL times the relative accuracy)^(1/8) of its time scale. */
    public static final double TYPICAL = 200 * EIGHTH_TERM;
    /** The true pace may well be this multiple of its estimate, and the error budget errs on the tight side. */
    public static final double MARGIN = 1.4;
    /** A pace is not believed beyond this multiple of the step that it was read from. */
    public static final double FARTHEST = 100;

    /** A first probe moves the state by this share of its size. With no size to go by, it lasts the next time. */
    static final double PROBE = 0.01;
    static final double BLIND = 1e-6;
    /** That method takes a state or a derivative for zero below this sum of squares, in tolerances. */
    private static final double NOTHING = 1e-10;
    /** Motion below this many allowed errors in a step counts as rest when the solution's own rate is judged. */
    private static final double REST = 300;

    private Pace() {
    }

    /**
     * The pace, as a multiple of some step, from the norms in tolerances of the solution's Taylor terms 3 to 7 over
     * that step. Like the pair's own estimate it extrapolates from terms 4 and 6; their neighbors cover chance zeros.
     */
    public static double of(double[] terms) {
        double fourth = Math.max(terms[4], Math.sqrt(terms[3] * terms[5]));
        double sixthSquared = Math.max(terms[6] * terms[6], terms[5] * terms[7]);
        if (!(sixthSquared > 0 && fourth > 0)) {
            return Double.POSITIVE_INFINITY;
        }
        return eighthRoot(EIGHTH_TERM * Math.max(fourth, Math.sqrt(sixthSquared)) / sixthSquared);
    }

    /** A typical solution's pace at a run's tolerances, as a share of its time scale. */
    public static double share(RunState run) {
        return Math.min(1, eighthRoot(TYPICAL * run.budget().relativeTolerance()));
    }

    /**
     * The step with which DP853 would begin a call where the run stands. It takes a probe that moves the state by a
     * hundredth, and makes h<sup>8</sup> times the larger of two derivatives that small too. The pace stands in for
     * the second derivative, which would cost a call.
     */
    public static double firstStep(RunState run) {
        if (run.settings().initialStep() > 0) {
            return run.settings().initialStep();
        }
        Tolerance tolerance = run.settings().tolerance();
        double[] rate = run.rate();
        double size = 0;
        double speed = 0;
        for (int i = 0; i < tolerance.dimension(); i++) {
            double scale = tolerance.scale(i, Math.abs(run.state()[i]));
            double weight = scale > Tolerance.LEAST_SCALE ? 1 / scale : 0;
            size += run.state()[i] * weight * (run.state()[i] * weight);
            speed += rate[i] * weight * (rate[i] * weight);
        }
        double steepest = Math.sqrt(speed) * Math.max(1, share(run) / run.budget().pace());
        double step = Math.min(size > NOTHING && speed > NOTHING ? Math.sqrt(size / speed) : BLIND / PROBE,
                steepest > 0 ? eighthRoot(PROBE / steepest) : BLIND);
        return Math.max(Math.max(step, BLIND * BLIND * Math.abs(run.time())), run.bounds().shortest());
    }

    /** The reciprocal of the solution's time scale, per step, from its first and third Taylor terms. */
    public static double ownRate(double first, double third, ErrorBudget budget) {
        return Math.sqrt(6 * third / (first + REST * budget.allowed()));
    }

    public static double eighthRoot(double x) {
        return Math.sqrt(Math.sqrt(Math.sqrt(x)));
    }
}
