package org.koopman.ask.internal.radau;

import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.jacobian.JacobianTests;
import org.koopman.ask.internal.jacobian.Resolvent;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.spectral.RadauRule;
import org.koopman.ask.internal.step.Counters;
import org.koopman.ask.internal.step.Counters.Count;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;
import org.koopman.ask.internal.step.Tube;
import org.koopman.ask.trace.Attempt;

/**
 * A stiff tube. The generator acts on the state as K x = J (x - x0) + R(s), and its exponential is taken through
 * resolvents of J, by collocating the clock at Radau nodes. That coincides with the Radau IIA methods.
 *
 * <p>The error that is controlled is the polynomial's anywhere in the step, in the fast modes too. So the dense output
 * is within the tolerances, and the ends of the steps are mostly well within them.
 */
public final class RadauScheme implements Tube {
    /** A growing mode may grow by this exponent per node in one step, and a step that passes twice that fails. */
    private static final double GROWTH_PER_NODE = 0.35;
    /** With n nodes, the error at a step's end is about (h lambda / (this times n))^(2 n) of a mode. */
    private static final double REACH_PER_NODE = 4 / Math.E;
    /** Growth by a factor of e under one Jacobian counts as this many wasted calls, so that J is renewed. */
    private static final double WASTE_PER_GROWTH = 1000;
    /** Secondary equations are held this much tighter, as DP853's short steps get them right with no tolerance. */
    private static final double SECONDARY_MARGIN = 5;
    /** After a fresh Jacobian has failed, so many steps are careful. */
    private static final int CAREFUL_STEPS = 8;
    /** An error of so many tolerances looks like a jump. */
    private static final double ROUGH = 10;
    /** J is renewed once its extra rounds have cost its own calls and so many rounds more, which a new one takes. */
    private static final double RENEWAL_ROUNDS = 1.5;

    private final Counters counters;
    private final Resolvent resolvent;
    private final JacobianTests tests;
    private final Stages stages;
    private final NewtonIteration newton;
    private final RadauControl control;
    private final double[] real;
    private final double[] imaginary;
    private final double[] checkTimes = new double[Field.BLOCK];
    private Defects defects;
    /** The path of the latest trial that has converged, and that of the step before. They swap once it is accepted. */
    private RadauPath path;
    private RadauPath history;
    private boolean continuing;
    /** The calls that the Jacobian has cost in extra rounds, and whether it is of this attempt. */
    private double waste = Double.POSITIVE_INFINITY;
    private boolean fresh;
    private double error;
    private double primaryError;
    private double growth;
    /** The careful steps that are still to come. */
    private int care;

    /** Prepares for a run. Call {@link #restart} before its first step. */
    public RadauScheme(Field field, Position start, Settings settings, Counters counters, Resolvent.Budget budget) {
        this.counters = counters;
        int dimension = start.state.length;
        resolvent = new Resolvent(field, start, settings, counters, budget);
        tests = new JacobianTests(resolvent, start);
        stages = new Stages(field, dimension);
        newton = new NewtonIteration(stages, start, settings, resolvent);
        control = new RadauControl(settings, resolvent);
        path = new RadauPath(dimension);
        history = new RadauPath(dimension);
        real = new double[dimension];
        imaginary = new double[dimension];
    }

    @Override
    public void restart(double length) {
        continuing = false;
        history.forget();
        waste = Double.POSITIVE_INFINITY;
        control.restart(length);
    }

    @Override
    public Outcome attempt(Position start, Limits limits, Trial trial) {
        link(start, trial);
        trial.cover(start.time(), limits.landing(limits.evenly(limits.bounded(control.proposal()))));
        stages.lay(control.rule(trial.allowance), start, trial);
        history.predict(trial.start, stages);
        error = Double.POSITIVE_INFINITY;
        primaryError = error;
        fresh = false;
        Outcome outcome = newton.begin() ? solve(trial) : Outcome.OUTSIDE_DOMAIN;
        outcome = outcome == Outcome.SETTLED ? examine(start, limits, trial) : outcome;
        trial.unseen = limits.settings.autonomous ? 0 : trial.length / 2;
        trial.rough = !(error < ROUGH);
        trial.tolerable = outcome != Outcome.SETTLED && newton.isTolerable() && primaryError <= 1;
        trial.fieldRate = resolvent.feltRadius();
        return outcome;
    }

    /** Makes the latest step the history of the next, unless an event or a switch has left it behind. */
    private void link(Position start, Trial trial) {
        if (continuing) {
            RadauPath older = history;
            history = path;
            path = older;
            continuing = false;
        }
        if (!start.isUnbroken() && history.isKnown()) {
            history.state(start.time(), real);
            if (start.isAtSwitch() || !(trial.norm.distance(real, start.state) <= 1)) {
                history.forget();
            }
        }
    }

    private Outcome solve(Trial trial) {
        RadauRule rule = stages.rule;
        // A new Jacobian is charged for its factors only if the old ones would serve.
        double factors = resolvent.isPrepared(rule.shifts, trial) ? resolvent.factorCost() : 0;
        if (waste >= resolvent.calls() + rule.points * (RENEWAL_ROUNDS + factors) && !renew(trial)) {
            return Outcome.DECLINED;
        }
        if (!hasRoom()) {
            return Outcome.RETRY;
        }
        return resolvent.prepare(rule.shifts, trial)
                ? newton.iterate(trial, fresh || !history.isKnown(), growth > 0, care > 0) : Outcome.DIVERGED;
    }

    private boolean hasRoom() {
        return stages.rule.points <= 2 * resolvent.maxShifts();
    }

    /** Takes a Jacobian late in the step, if the run can afford one. At the very end it would hide its own faults. */
    private boolean renew(Trial trial) {
        int node = stages.last() - 1;
        stages.latestCall(node, real, imaginary);
        fresh = resolvent.update(trial, stages.times[node], real, imaginary);
        waste = fresh ? 0 : waste;
        return fresh;
    }

    /** The longest step in which a growing mode keeps the relative tolerance, however small it still is. */
    private double growthLimit(Settings settings) {
        if (growth == 0) {
            return Double.POSITIVE_INFINITY;
        }
        int points = stages.rule.points;
        double accurate = REACH_PER_NODE * Math.pow(settings.tolerance().tightestRelative(), 0.5 / points);
        return min(GROWTH_PER_NODE, accurate) * points / growth;
    }

    /** The tests of a path whose nodes have settled, from the cheapest on. */
    private Outcome examine(Position start, Limits limits, Trial trial) {
        path.record(stages, trial);
        estimate(start, trial);
        if (!(error <= 1) && !limits.isShortest(trial)) {
            return Outcome.UNRESOLVED;
        }
        defects = defects == null ? new Defects(resolvent, tests, trial) : defects;
        double bound = trial.allowance.allowed() / trial.length;
        // Where no mode is faster than the shifts, the resolvent damps next to nothing, and J needs no test.
        if (trial.length * resolvent.radius() > stages.rule.firstShift
                && !(tests.holdsAt(trial.end, trial.state, trial.rate, newton.residual, bound)
                        && defects.areExcusedAtNodes(stages, trial, newton.drift()))) {
            primaryError = Double.POSITIVE_INFINITY;
            waste = Double.POSITIVE_INFINITY;
            return fresh ? Outcome.DIVERGED : Outcome.RETRY;
        }
        if (!fresh && !tests.showsGrowthAt(trial, newton.residual)
                && !(renew(trial) && hasRoom() && resolvent.prepare(stages.rule.shifts, trial))) {
            return Outcome.DIVERGED;
        }
        // A step that resolves even the fastest mode damps none.
        boolean resolved = trial.length * resolvent.radius() <= GROWTH_PER_NODE * stages.rule.points;
        growth = resolved ? 0 : resolvent.findGrowth(trial.rate);
        if (trial.length > 2 * growthLimit(limits.settings)) {
            return Outcome.DIVERGED;
        }
        control.observePace(trial, error);
        return error <= 1 ? Outcome.SETTLED : Outcome.UNRESOLVED;
    }

    /** Estimates the error from the step before, and if that fails, from the equations' derivative at the start. */
    private void estimate(Position start, Trial trial) {
        double share = stages.rule.errorShare(trial.length * resolvent.radius());
        if (history.isKnown()) {
            compareWithHistory(trial, share);
        }
        if (!(error <= 1)) {
            compareWithEquations(start, trial, share);
        }
    }

    /**
     * The polynomial's slope at the start is not collocated. In a slow mode the step before knows the true one, and
     * their distance gives the error. In a fast mode that step is exact only at its nodes, so the polynomial is also
     * continued back to one of them.
     */
    private void compareWithHistory(Trial trial, double share) {
        double node = history.nodeBefore(trial.start);
        boolean whole = node != trial.start && !Double.isNaN(node);
        error = 0;
        primaryError = 0;
        history.slope(trial.start, imaginary);
        startDefect(trial, imaginary);
        raiseError(trial, (whole ? stages.rule.slowShare : share) * trial.length);
        if (whole) {
            history.state(node, imaginary);
            path.state(node, real);
            Vectors.step(real, -1, imaginary, real);
            raiseError(trial, share / stages.rule.errorAt((node - trial.start) / stages.length));
        }
    }

    /** Raises the errors to a multiple of the first scratch row's. */
    private void raiseError(Trial trial, double factor) {
        double primary = trial.norm.of(real);
        primaryError = Math.max(primaryError, factor * primary);
        error = Math.max(error, factor * Math.max(primary, SECONDARY_MARGIN * newton.secondaryNorm(real)));
    }

    /**
     * The equations may have changed, so their own derivative decides. Its fast modes are damped, and then judged by
     * the polynomial's last coefficient.
     */
    private void compareWithEquations(Position start, Trial trial, double share) {
        path.top(real);
        double top = newton.norm(trial, real);
        if (top < error && (top <= 1 || !history.isKnown())) {
            double primaryTop = trial.norm.of(real);
            startDefect(trial, start.rate());
            boolean excused = top > 1
                    || tests.holdsAt(start.rateTime(), start.state, start.rate(), real, Defects.bound(trial));
            // Where J does not hold at the start, the defect counts in full.
            double damped = excused ? resolvent.solveFirst(real, imaginary) ? share * stages.rule.firstShift
                    : Double.POSITIVE_INFINITY : share * trial.length;
            Vectors.step(imaginary, excused ? 0 : -1, imaginary, imaginary);
            error = Math.min(error, Math.max(top,
                    damped * Math.hypot(newton.norm(trial, real), newton.norm(trial, imaginary))));
            primaryError = Math.min(primaryError, Math.max(primaryTop,
                    damped * Math.hypot(trial.norm.of(real), trial.norm.of(imaginary))));
        }
    }

    /** Leaves in the first scratch row what the path's slope at the start lacks of a derivative. */
    private void startDefect(Trial trial, double[] rate) {
        path.slope(trial.start, real);
        Vectors.step(rate, -1, real, real);
    }

    @Override
    public void reject(Limits limits, Trial trial, Outcome outcome) {
        boolean diverged = outcome == Outcome.DIVERGED || outcome == Outcome.FALSE_CROSSING;
        if (outcome != Outcome.UNRESOLVED) {
            // A new Jacobian that has failed was taken at a point too far ahead. A costly one gets a second chance.
            charge(2 * newton.calls());
            waste = fresh ? waste : Double.POSITIVE_INFINITY;
        }
        if (diverged && fresh) {
            // Its differences may have reached across a kink, or have drowned in noise.
            resolvent.doubt(growth * trial.length >= 1);
            care = CAREFUL_STEPS;
        }
        if (outcome == Outcome.UNRESOLVED) {
            control.rejectError(trial, error, history.isKnown());
        } else {
            control.cut(trial, diverged && !fresh ? LEAST_CUT : RETREAT);
        }
    }

    @Override
    public void accept(Position start, Limits limits, Trial trial, boolean retried) {
        counters.add(Count.STIFF_STEP);
        care -= care > 0 ? 1 : 0;
        int points = stages.rule.points;
        charge(Math.max(0, newton.calls() - 1 - points - (fresh ? points - 1 : 0)));
        // A mode that grows may be far below the tolerances, where only a new Jacobian keeps it accurate.
        waste += WASTE_PER_GROWTH * growth * trial.length;
        control.accept(trial, error, retried, growthLimit(limits.settings));
        continuing = true;
    }

    /** Records that the end of the latest step has been moved to a rest that neither the path nor J has seen. */
    public void observeJump() {
        continuing = false;
        history.forget();
        waste = Double.POSITIVE_INFINITY;
    }

    private void charge(double calls) {
        waste += calls;
        resolvent.charge(calls);
    }

    @Override
    public int nodes() {
        return stages.rule.points;
    }

    @Override
    public double nodeTime(int node) {
        return stages.times[node];
    }

    @Override
    public double nodeRate(int node, int component) {
        return stages.rate(node, component);
    }

    @Override
    public void evaluate(double time, double[] state, double[] slope) {
        path.state(time, state);
        path.slope(time, slope);
    }

    @Override
    public boolean placeCheck(int number, double time, double[] state, double[] slope) {
        checkTimes[number] = time;
        evaluate(time, state, slope);
        return true;
    }

    @Override
    public int firstMismatch(Trial trial, double[][] states, double[][] rates, double[][] slopes, int count) {
        for (int k = 0; k < count; k++) {
            Vectors.step(rates[k], -1, slopes[k], slopes[k]);
        }
        return defects.firstUnexcused(trial, stages.rule, checkTimes, states, rates, slopes, count);
    }

    /** The fastest rate that a tube with no Jacobian would have to follow here. */
    public double radius() {
        return resolvent.feltRadius();
    }

    /** The products spent on factorizations and solves so far. */
    public double products() {
        return resolvent.products();
    }

    @Override
    public double proposal() {
        return control.proposal();
    }

    @Override
    public Attempt.Bound bound() {
        return control.bound();
    }

    @Override
    public PowerSeries expansion() {
        return stages.expansion();
    }

    @Override
    public int order() {
        return stages.rule.points;
    }
}
