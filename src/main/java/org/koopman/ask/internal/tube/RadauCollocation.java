package org.koopman.ask.internal.tube;

import java.util.Arrays;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Step;
import org.koopman.ask.internal.jacobian.Resolvent;
import org.koopman.ask.internal.jacobian.StiffnessDetector;
import org.koopman.ask.internal.koopman.PowerSeries;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.RadauRule;

/**
 * A stiff tube. The generator acts on the state as K x = J (x - x0) + R(s), and its exponential is taken through
 * resolvents of J, by collocating the clock at Radau nodes. That coincides with the Radau IIA methods.
 *
 * <p>The error that is controlled is the polynomial's anywhere in the step, in the fast modes too. So the dense output
 * is within the tolerances, and the ends of the steps are mostly well within them.
 */
final class RadauCollocation implements Collocation {
    /** A growing mode may grow by this exponent per node in one step, and a step that passes twice that fails. */
    private static final double GROWTH_PER_NODE = 0.35;
    /** Growth by a factor of e under one Jacobian counts as this many wasted calls. */
    private static final double WASTE_PER_GROWTH = 1000;
    /** The defect of a path within the tolerances has an effect of up to this many. */
    private static final double OWN_DEFECT = 2;
    /** Weights of which no run sums to zero, so that an input cannot cancel itself. */
    private static final double[] UNEVEN = {1, -1.62, 1.24, -1.85, 1.47, -1.09, 1.71, -1.33};

    private final RunState run;
    private final Step step;
    private final NodeCalls calls = new NodeCalls();
    private final StiffnessDetector stiffness;
    private final Resolvent resolvent;
    private final NewtonIteration newton;
    private final RadauPath history;
    private final StiffStepSizeController controller;
    private final double[] real;
    private final double[] imaginary;
    private RadauRule rule;
    private double[][] weights = {{}};
    private PowerSeries expansion;
    /** The calls that the Jacobian has cost in extra rounds, and whether it is of this attempt. */
    private double waste = Double.POSITIVE_INFINITY;
    private boolean fresh;
    private boolean settled;
    private double error;
    private double primaryError;
    private double growth;

    RadauCollocation(RunState run, Step step, StiffnessDetector stiffness) {
        this.run = run;
        this.step = step;
        this.stiffness = stiffness;
        resolvent = new Resolvent(run, stiffness);
        newton = new NewtonIteration(run, step, resolvent);
        history = new RadauPath(run);
        controller = new StiffStepSizeController(run, step, resolvent, history);
        real = new double[run.dimension()];
        imaginary = new double[real.length];
    }

    @Override
    public void restart(double length) {
        history.forget();
        waste = Double.POSITIVE_INFINITY;
        controller.restart(length);
    }

    @Override
    public Outcome attempt() {
        if (!run.isUnbroken() && (run.bounds().rateTime() != run.time() || !history.leadsHere(real))) {
            history.forget();
        }
        rule = controller.rule();
        step.cover(run.time(), controller.landing());
        expansion = null;
        error = Double.POSITIVE_INFINITY;
        primaryError = error;
        fresh = false;
        settled = false;
        Outcome outcome = newton.begin(rule, history) ? solve() : Outcome.OUTSIDE_DOMAIN;
        return outcome == Outcome.SETTLED ? examine() : outcome;
    }

    private Outcome solve() {
        // A new Jacobian is charged for its factors only if the old ones would serve.
        double factors = resolvent.isPrepared(rule.shifts, step.end() - step.start()) ? resolvent.factorCost() : 0;
        if (waste >= resolvent.calls() + rule.points * (0.5 + factors)) {
            // It is taken late in the step. At the very end, it would hide its faults from the call there.
            int node = rule.points - 2;
            if (!resolvent.update(newton.times[node], newton.states[node], newton.rates[node], step.length())) {
                return Outcome.REPEAT;
            }
            waste = 0;
            fresh = true;
        }
        if (rule.shifts.length > resolvent.maxShifts()) {
            return Outcome.REPEAT;
        }
        boolean factored = resolvent.prepare(rule.shifts, step.end() - step.start());
        return factored ? newton.iterate(fresh || !history.isKnown(), growth > 0) : Outcome.DIVERGED;
    }

    /** The tests of a path whose nodes have settled, from the cheapest on. */
    private Outcome examine() {
        estimate();
        if (!(error <= 1) && !run.bounds().isShortest(step)) {
            return Outcome.UNRESOLVED;
        }
        if (!resolvent.holdsAt(step.end(), step.state(), lastRate(), newton.residual)) {
            primaryError = Double.POSITIVE_INFINITY;
            waste = Double.POSITIVE_INFINITY;
            return fresh ? Outcome.DIVERGED : Outcome.REPEAT;
        }
        growth = resolvent.growth(lastRate());
        if (growth * step.length() > 2 * GROWTH_PER_NODE * rule.points) {
            return Outcome.DIVERGED;
        }
        settled = true;
        controller.observePace(error);
        return error <= 1 ? Outcome.SETTLED : Outcome.UNRESOLVED;
    }

    @Override
    public void reject(Outcome outcome) {
        if (outcome != Outcome.UNRESOLVED) {
            // A new Jacobian that has failed was taken at a point too far ahead. A costly one gets a second chance.
            charge(2 * newton.calls());
            waste = fresh ? waste : Double.POSITIVE_INFINITY;
        }
        if (outcome == Outcome.DIVERGED && fresh && growth * step.length() < 1) {
            // Its differences may have reached across a kink, or have drowned in noise.
            resolvent.changeIncrements();
        }
        controller.reject(outcome, error, fresh);
        stiffness.observeStiff(resolvent.radius(), 0, resolvent.takeProducts());
    }

    @Override
    public void accept(boolean retried) {
        history.record(rule, newton.origin, newton.motions, step);
        charge(Math.max(0, newton.calls() - 1 - rule.points - (fresh ? rule.points - 1 : 0)));
        // A mode that grows may be far below the tolerances, where only a new Jacobian keeps it accurate.
        waste += WASTE_PER_GROWTH * growth * step.length();
        controller.accept(error, retried, GROWTH_PER_NODE * rule.points / growth);
        stiffness.observeStiff(resolvent.radius(), step.length(), resolvent.takeProducts());
    }

    /** Here that is a transient of modes that decay, which the step has damped as the equations do. */
    @Override
    public boolean outrunsClock() {
        return settled && growth == 0 && resolvent.radius() * step.length() > 1;
    }

    private void charge(double calls) {
        waste += calls;
        resolvent.charge(calls);
    }

    @Override
    public NodeCalls calls() {
        return calls.of(newton.times, newton.rates, 0, rule.points);
    }

    @Override
    public boolean place(int number, double time, double[] state, double[] slope) {
        if (weights[0].length != rule.points) {
            weights = Vectors.matrix(2, rule.points);
        }
        double length = step.end() - step.start();
        rule.path.weightsAt((time - step.start()) / length, 1 / length, weights[0], weights[1]);
        Vectors.combine(newton.origin, 1, weights[0], newton.motions, 0, state);
        Vectors.combine(weights[1], newton.motions, 0, slope);
        return true;
    }

    /** A defect must go through the resolvent. That is linear, so one solve of an uneven sum tests several. */
    @Override
    public int firstMismatch(double[][] states, double[][] rates, double[][] slopes, int count) {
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
    private void estimate() {
        double length = step.end() - step.start();
        if (history.isKnown()) {
            history.slope(imaginary);
            Vectors.combine(imaginary, -1 / length, rule.startSlope, newton.motions, 0, real);
            error = rule.errorShare * step.length() * newton.norm(real);
            primaryError = rule.errorShare * step.length() * run.budget().norm(real);
        }
        if (!(error <= 1)) {
            Vectors.combine(rule.analysis[rule.points], newton.motions, 0, real);
            double top = newton.norm(real);
            if (top < error && (top <= 1 || !history.isKnown())) {
                double primaryTop = run.budget().norm(real);
                Vectors.combine(run.rate(), -1 / length, rule.startSlope, newton.motions, 0, real);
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
        return Math.hypot(run.budget().norm(real), run.budget().norm(imaginary));
    }

    /** About the largest magnitude of an eigenvalue of the latest Jacobian. */
    double radius() {
        return resolvent.radius();
    }

    @Override
    public double proposal() {
        return controller.proposal();
    }

    @Override
    public boolean isRough() {
        return !(error < 10);
    }

    @Override
    public boolean isTolerable() {
        return newton.isTolerable() && primaryError <= 1;
    }

    @Override
    public PowerSeries expansion() {
        if (expansion == null) {
            expansion = RadauPath.expansion(rule, newton.origin, newton.motions, step);
        }
        return expansion;
    }

    @Override
    public int order() {
        return rule.points;
    }
}
