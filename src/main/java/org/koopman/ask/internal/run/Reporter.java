package org.koopman.ask.internal.run;

import java.util.function.Consumer;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.radau.RadauScheme;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Outcome;
import org.koopman.ask.internal.step.Scheme;
import org.koopman.ask.internal.step.Trial;
import org.koopman.ask.internal.step.Tube;
import org.koopman.ask.trace.Attempt;

/** Tells the user's listener of attempts. A run with no listener never loads this class. */
final class Reporter {
    private Reporter() {
    }

    /** Reports the attempt that a stepper has just made, before anything has been learned from it. */
    static void report(Consumer<? super Attempt> listener, Stepper stepper, Scheme scheme, Outcome outcome,
                       boolean retried) {
        long calls = stepper.field.takeUnreportedCalls();
        if (outcome != Outcome.DECLINED || calls > 0) {
            Attempt.Scheme kind = scheme instanceof RadauScheme ? Attempt.Scheme.RADAU
                    : scheme instanceof Tube ? Attempt.Scheme.LOBATTO : Attempt.Scheme.SERIES;
            listener.accept(new AttemptReport(kind, stepper.field.clock(stepper.position.time()), stepper.trial.length,
                    calls, name(outcome), bound(stepper.limits, stepper.trial, scheme, retried)));
        }
    }

    private static Attempt.Outcome name(Outcome outcome) {
        switch (outcome) {
            case SETTLED:
                return Attempt.Outcome.ACCEPTED;
            case UNRESOLVED:
                return Attempt.Outcome.ERROR_TOO_LARGE;
            case DIVERGED:
                return Attempt.Outcome.NOT_CONVERGED;
            case RETRY:
                return Attempt.Outcome.OUTDATED;
            default:
                return Attempt.Outcome.valueOf(outcome.name());
        }
    }

    private static Attempt.Bound bound(Limits limits, Trial trial, Scheme scheme, boolean retried) {
        // The ends of a step are rounded to the clock.
        double length = trial.length + Settings.resolution(trial.end);
        if (trial.length == 0) {
            return Attempt.Bound.ACCURACY;
        } else if (length >= limits.settings.maxStep()) {
            return Attempt.Bound.MAXIMAL_STEP;
        } else if (limits.isWaypoint(trial.end)) {
            return trial.end == limits.end() ? Attempt.Bound.FINAL_TIME : Attempt.Bound.SWITCH;
        } else if (limits.isShortest(trial)) {
            return Attempt.Bound.MINIMAL_STEP;
        }
        return retried ? Attempt.Bound.REJECTION : length >= limits.longest() ? Attempt.Bound.GROWTH : scheme.bound();
    }
}
