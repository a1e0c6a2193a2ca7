package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.min;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.peer.Pace;
import org.koopman.ask.internal.peer.Peer;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;

/** Chooses the degree and the length of a step along the Koopman series in a patch, and notices stiffness. */
final class CheckPoints {
    /** About the length of a step in a box, in paces. */
    private static final double TYPICAL_PACES = 4;
    /** Past this |lambda| times the pace of the slow solution, a tube with a Jacobian needs fewer calls. */
    private static final double STIFF = 25;

    private CheckPoints() {
    }

    /** About the length of a step in a box, before its series is known. */
    static double typical(Peer peer) {
        return min(TYPICAL_PACES * peer.pace(), peer.cap());
    }

    /** Fills in the trial, unless it would be shorter than the minimal step. */
    static boolean take(KoopmanSeries series, Patch patch, Position start, Limits limits, Trial trial) {
        Settings settings = limits.settings;
        double typical = typical(limits.peer);
        // A power of two scales time without rounding.
        double unit = Vectors.powerOfTwo(Math.getExponent(limits.bounded(typical)));
        int order = KoopmanSeries.orderFor(trial.allowance.relativeError());
        // A step that something other than accuracy keeps short may need few terms.
        double room = limits.bounded(limits.remaining());
        boolean cramped = room < TYPICAL_PACES * limits.peer.pace();
        series.expand(patch, start.state, start.direction * unit, cramped ? KoopmanSeries.LEAST_ORDER : order,
                settings.tolerance());
        double pace = unit * series.pace();
        trial.observe(pace, 0, trial.allowance.size());
        series.allow(trial.allowance.allowed(), settings.callsAreCostly());
        double length = min(room, pace * settings.safetyShare() * Field.BLOCK * Pace.GAP);
        if (cramped) {
            series.extend(length / (unit * settings.safety()), order);
        }
        if (!cramped || series.generator.order() >= order) {
            length = Math.min(length, unit * settings.safety() * series.accurateLength());
        }
        trial.paced = pace > 0;
        if (!(length >= min(limits.shortest(), limits.remaining()) && land(series, start, limits, trial, length))) {
            return false;
        }
        double size = trial.norm.weigh(settings.tolerance(), start.state, trial.state);
        double stiffRate = STIFF * series.ownRate(trial.length / unit, trial.allowance.allowed()) / limits.peer.share();
        boolean seemsStiff = series.tailRate() > stiffRate;
        if (!patch.used || seemsStiff) {
            patch.radius = patch.field.radiusAt(start.state);
        }
        trial.fieldRate = seemsStiff && patch.radius * unit > stiffRate ? patch.radius : 0;
        trial.observe(pace, patch.radius, size);
        return true;
    }

    private static boolean land(KoopmanSeries series, Position start, Limits limits, Trial trial, double length) {
        double unit = Math.abs(series.generator.unit());
        trial.cover(start.time(), limits.landing(limits.bounded(length)));
        double wanted = trial.length / unit;
        double valid = series.validLength(wanted, trial.state);
        if (valid < wanted) {
            if (valid * unit < limits.shortest()) {
                return false;
            }
            trial.cover(start.time(), limits.landing(valid * unit));
            series.generator.stateAt(trial.length / unit, trial.state);
        }
        return true;
    }
}
