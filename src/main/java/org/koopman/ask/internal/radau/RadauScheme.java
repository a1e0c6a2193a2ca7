package org.koopman.ask.internal.radau;

import java.util.Arrays;
import org.koopman.ask.internal.field.Field;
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
    /** Growth by a factor of e under one Jacobian counts as this many wasted calls. */
    private static final double WASTE_PER_GROWTH = 1000;
    /** The defect of a path within the tolerances has an effect of up to this many. */
    private static final double OWN_DEFECT = 2;
    /** After a fresh Jacobian has failed, so many steps are careful. */
    private static final int CAREFUL_STEPS = 8;
    /** An error of so many tolerances looks like a jump. */
    private static final double ROUGH = 10;
    /** Weights of which no run sums to zero, so that an input cannot cancel itself. */
    private static final double[] UNEVEN = {1, -1.62, 1.24, -1.85, 1.47, -1.09, 1.71, -1.33};

    private final Counters counters;
    private final Trial trial;
    private final Resolvent resolvent;
    private final NewtonIteration newton;
    private final RadauPath history;
    private final RadauControl controller;
    private final double[] real;
    private final double[] imaginary;
    private RadauRule rule;
    private double[][] weights = {{}};
    /** The calls that the Jacobian has cost in extra rounds, and whether it is of this attempt. */
    private double waste = Double.POSITIVE_INFINITY;
    private boolean fresh;
    private double error;
    private double primaryError;
    private double growth;
    /** The careful steps that are still to come. */
    private int care;

    /** A tube that writes to one trial. Call {@link #restart} before its first step. */
    public RadauScheme(Field field, Position start, Settings settings, Trial trial, Counters counters,
                       Resolvent.Budget budget) {
        this.counters = counters;
        this.trial = trial;
        resolvent = new Resolvent(field, start, settings, trial, counters, budget);
        newton = new NewtonIteration(field, start, settings, trial, resolvent);
        history = new RadauPath(start);
        controller = new RadauControl(settings, trial, resolvent, history);
        real = new double[start.state.length];
        imaginary = new double[real.length];
    }

    @Override
    public void restart(double length) {
        history.forget();
        waste = Double.POSITIVE_INFINITY;
        controller.restart(length);
    }

    @Override
    public Outcome attempt(Position start, Limits limits, Trial given) {
        if (!start.isUnbroken() && (start.isAtSwitch() || !history.leadsHere(trial.norm, real))) {
            history.forget();
        }
        rule = controller.rule();
        trial.cover(start.time(), limits.landing(limits.evenly(limits.bounded(controller.proposal()))));
        error = Double.POSITIVE_INFINITY;
        primaryError = error;
        fresh = false;
        Outcome outcome = newton.begin(rule, history) ? solve() : Outcome.OUTSIDE_DOMAIN;
        outcome = outcome == Outcome.SETTLED ? examine(start, limits) : outcome;
        trial.unseen = limits.settings.autonomous ? 0 : trial.length / 2;
        trial.rough = !(error < ROUGH);
        trial.tolerable = outcome != Outcome.SETTLED && newton.isTolerable() && primaryError <= 1;
        return outcome;
    }

    private Outcome solve() {
        // A new Jacobian is charged for its factors only if the old ones would serve.
        double factors = resolvent.isPrepared(rule.shifts, trial.end - trial.start) ? resolvent.factorCost() : 0;
        if (waste >= resolvent.calls() + rule.points * (0.5 + factors) && !renew()
                || rule.shifts.length > resolvent.maxShifts()) {
            return Outcome.RETRY;
        }
        boolean factored = resolvent.prepare(rule.shifts, trial.end - trial.start);
        return factored ? newton.iterate(fresh || !history.isKnown(), growth > 0, care > 0) : Outcome.DIVERGED;
    }

    /** Takes a Jacobian late in the step, if the run can afford one. At the very end it would hide its own faults. */
    private boolean renew() {
        int node = rule.points - 2;
        fresh = resolvent.update(newton.times[node], newton.states[node], newton.rates[node], trial.length);
        waste = fresh ? 0 : waste;
        return fresh;
    }

    /** The longest step in which a growing mode keeps the relative tolerance, however small it still is. */
    private double growthLimit(Settings settings) {
        if (growth == 0) {
            return Double.POSITIVE_INFINITY;
        }
        double accurate = REACH_PER_NODE * Math.pow(settings.tolerance().tightestRelative(), 0.5 / rule.points);
        return Math.min(GROWTH_PER_NODE, accurate) * rule.points / growth;
    }

    /** The tests of a path whose nodes have settled, from the cheapest on. */
    private Outcome examine(Position start, Limits limits) {
        estimate(start);
        if (!(error <= 1) && !limits.isShortest(trial)) {
            return Outcome.UNRESOLVED;
        }
        if (!resolvent.holdsAt(trial.end, trial.state, lastRate(), newton.residual)) {
            primaryError = Double.POSITIVE_INFINITY;
            waste = Double.POSITIVE_INFINITY;
            return fresh ? Outcome.DIVERGED : Outcome.RETRY;
        }
        if (!fresh && !resolvent.showsGrowthAt(trial.end, trial.state, lastRate(), newton.residual)
                && !(renew() && rule.shifts.length <= resolvent.maxShifts()
                        && resolvent.prepare(rule.shifts, trial.end - trial.start))) {
            return Outcome.DIVERGED;
        }
        growth = resolvent.growth(lastRate());
        if (trial.length > 2 * growthLimit(limits.settings)) {
            return Outcome.DIVERGED;
        }
        controller.observePace(error);
        return error <= 1 ? Outcome.SETTLED : Outcome.UNRESOLVED;
    }

    @Override
    public void reject(Limits limits, Trial given, Outcome reason) {
        Outcome outcome = reason == Outcome.FALSE_CROSSING ? Outcome.DIVERGED : reason;
        if (outcome != Outcome.UNRESOLVED) {
            // A new Jacobian that has failed was taken at a point too far ahead. A costly one gets a second chance.
            charge(2 * newton.calls());
            waste = fresh ? waste : Double.POSITIVE_INFINITY;
        }
        if (outcome == Outcome.DIVERGED && fresh) {
            // Its differences may have reached across a kink, or have drowned in noise.
            resolvent.doubt(growth * trial.length >= 1);
        }
        care = outcome == Outcome.DIVERGED && fresh ? CAREFUL_STEPS : care;
        controller.reject(outcome, error, fresh);
    }

    @Override
    public void accept(Position start, Limits limits, Trial given, boolean retried) {
        counters.add(Count.STIFF_STEP);
        care -= care > 0 ? 1 : 0;
        history.record(rule, newton.origin, newton.motions, trial);
        charge(Math.max(0, newton.calls() - 1 - rule.points - (fresh ? rule.points - 1 : 0)));
        // A mode that grows may be far below the tolerances, where only a new Jacobian keeps it accurate.
        waste += WASTE_PER_GROWTH * growth * trial.length;
        controller.accept(error, retried, growthLimit(limits.settings));
        if (trial.repelled) {
            // A component has been moved to a rest that neither the path nor the Jacobian has seen.
            history.forget();
            waste = Double.POSITIVE_INFINITY;
        }
    }

    private void charge(double calls) {
        waste += calls;
        resolvent.charge(calls);
    }

    @Override
    public int nodes() {
        return rule.points;
    }

    @Override
    public double nodeTime(int node) {
        return newton.times[node];
    }

    @Override
    public double nodeRate(int node, int component) {
        return newton.rates[node][component];
    }

    @Override
    public void evaluate(double time, double[] state, double[] slope) {
        if (weights[0].length != rule.points) {
            weights = Vectors.matrix(2, rule.points);
        }
        double length = trial.end - trial.start;
        rule.weightsAt((time - trial.start) / length, 1 / length, weights[0], weights[1]);
        Vectors.combine(newton.origin, 1, weights[0], newton.motions, 0, state);
        Vectors.combine(weights[1], newton.motions, 0, slope);
    }

    /** A defect must go through the resolvent. That is linear, so one solve of an uneven sum tests several. */
    @Override
    public int firstMismatch(Trial given, double[][] states, double[][] rates, double[][] slopes, int count) {
        for (int k = 0; k < count; k++) {
            Vectors.step(rates[k], -1, slopes[k], slopes[k]);
        }
        for (int first = 0; first < count; first += UNEVEN.length) {
            int size = Math.min(UNEVEN.length, count - first);
            Vectors.combine(Arrays.copyOf(UNEVEN, size), slopes, first, real);
            for (int k = isOwnDefect() ? size : 0; k < size; k++) {
                Vectors.copy(slopes[first + k], real);
                if (!isOwnDefect()) {
                    return first + k;
                }
            }
        }
        return count;
    }

    private boolean isOwnDefect() {
        return damp() * rule.errorShare * dampedNorm() <= OWN_DEFECT;
    }

    private double[] lastRate() {
        return newton.rates[rule.points - 1];
    }

    /**
     * The polynomial's slope at the start is not collocated, and its distance from the true one gives the error. The
     * step before knows the true slope without the noise of the fast modes. If that one fails, the equations may have
     * changed, so their own derivative decides, with those modes damped and then judged by the last coefficient.
     */
    private void estimate(Position start) {
        double length = trial.end - trial.start;
        if (history.isKnown()) {
            history.slope(imaginary);
            Vectors.combine(imaginary, -1 / length, rule.startSlope, newton.motions, 0, real);
            error = rule.errorShare * trial.length * newton.norm(real);
            primaryError = rule.errorShare * trial.length * trial.norm.of(real);
        }
        if (!(error <= 1)) {
            Vectors.combine(rule.analysis[rule.points], newton.motions, 0, real);
            double top = newton.norm(real);
            if (top < error && (top <= 1 || !history.isKnown())) {
                double primaryTop = trial.norm.of(real);
                Vectors.combine(start.rate(), -1 / length, rule.startSlope, newton.motions, 0, real);
                double share = rule.errorShare * damp();
                error = Math.min(error, Math.max(top, share * Math.hypot(newton.norm(real), newton.norm(imaginary))));
                primaryError = Math.min(primaryError, Math.max(primaryTop, share * dampedNorm()));
            }
        }
    }

    /** Puts a defect through the resolvent. Times the factor that is returned, it is the error over the step. */
    private double damp() {
        Arrays.fill(imaginary, 0);
        return resolvent.solve(0, real, imaginary) ? Math.hypot(rule.shifts[0][0], rule.shifts[0][1])
                : Double.POSITIVE_INFINITY;
    }

    private double dampedNorm() {
        return Math.hypot(trial.norm.of(real), trial.norm.of(imaginary));
    }

    /** The fastest rate that a tube with no Jacobian would have to follow here. */
    public double radius() {
        return resolvent.feltRadius();
    }

    @Override
    public double proposal() {
        return controller.proposal();
    }

    /** The products spent on factorizations and solves since this was last asked. */
    public double takeProducts() {
        return resolvent.takeProducts();
    }

    @Override
    public PowerSeries expansion() {
        return RadauPath.expansion(rule, newton.origin, newton.motions, trial);
    }

    @Override
    public int order() {
        return rule.points;
    }
}
