package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.max;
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
final class BoxControl {
    /** About the length of a step in a box, in paces. */
    private static final double TYPICAL_PACES = 4;
    /** Past this |lambda| times the pace of the slow solution, a tube with a Jacobian costs less. */
    private static final double STIFF = 50;
    /** The rest of the run must hold this many such paces, to repay the Jacobian and the first stiff steps. */
    private static final double STIFF_PACES = 8;
    /** Stiffness must last this many steps, since a seed that has yet to rise looks like rest. */
    private static final int PATIENCE = 12;
    /** The share of a failed step that is tried next, where no tube can take over. */
    private static final double RETREAT = 0.25;
    /** The spectral radius costs as much as two terms, so it is measured once in so many steps, or if it matters. */
    private static final int RADIUS_PERIOD = 4;

    /** The length of the latest step, the spectral radius of the Jacobian, and the steps since that was measured. */
    private double latest = Double.POSITIVE_INFINITY;
    private double spectralRadius;
    private int age = RADIUS_PERIOD;
    private long stiffSteps;
    /** A bound on the next step alone. */
    private double bound = Double.POSITIVE_INFINITY;

    /** About the length of a step in a box, before its series is known. */
    static double typical(Peer peer) {
        return min(TYPICAL_PACES * peer.pace(), peer.cap());
    }

    /** The next step follows none in the same patch. */
    void restart() {
        age = RADIUS_PERIOD;
    }

    /** Makes the next step shorter than one that has failed. */
    void retreat() {
        bound = RETREAT * latest;
    }

    /** Fills in the trial, unless it would be shorter than the minimal step. */
    boolean take(KoopmanSeries series, Patch patch, Position start, Limits limits, Trial trial) {
        Settings settings = limits.settings;
        // A power of two scales time without rounding.
        double unit = Vectors.powerOfTwo(Math.getExponent(limits.bounded(typical(limits.peer))));
        int order = KoopmanSeries.orderFor(trial.allowance.relativeError());
        // A step that something other than accuracy keeps short may need few terms.
        double room = limits.bounded(min(bound, limits.remaining()));
        bound = Double.POSITIVE_INFINITY;
        boolean cramped = room < TYPICAL_PACES * limits.peer.pace();
        series.expand(patch, start.state, start.direction * unit, cramped ? KoopmanSeries.LEAST_ORDER : order,
                settings.tolerance());
        double pace = unit * series.pace();
        trial.observe(pace, 0, trial.allowance.size());
        series.allow(trial.allowance.allowed(), settings.callsAreCostly());
        double longest = min(room, Pace.gapOf(pace * settings.safetyShare() * Field.BLOCK));
        double length = unit * accurateLength(series, longest / unit, latest / unit, order, settings.safety());
        trial.paced = pace > 0;
        if (!(length >= min(limits.shortest(), limits.remaining()) && land(series, start, limits, trial, length))) {
            return false;
        }
        latest = trial.length;
        double size = trial.norm.weigh(settings.tolerance(), start.state, trial.state);
        trial.ownRate = series.ownRate(latest / unit, trial.state, trial.allowance.allowed());
        double stiffRate = STIFF * max(STIFF_PACES / limits.horizon(), trial.ownRate / (latest * limits.peer.share()));
        if (++age > RADIUS_PERIOD || spectralRadius > stiffRate) {
            spectralRadius = series.spectralRadius() / unit;
            age = 1;
        }
        stiffSteps = spectralRadius > stiffRate ? stiffSteps + 1 : 0;
        trial.fieldRate = stiffSteps > PATIENCE ? spectralRadius : 0;
        trial.observe(pace, spectralRadius, size);
        return true;
    }

    /** Seeds are held to their size in the middle of the step, so a step far shorter than expected is found anew. */
    private static double accurateLength(KoopmanSeries series, double longest, double expected, int order,
            double safety) {
        double length = min(longest, expected);
        double middle;
        boolean seeds;
        do {
            middle = length / 2;
            seeds = series.holdSeeds(middle);
            length = series.generator.order() < order && series.extend(longest / safety, order) ? longest
                    : Math.min(longest, safety * series.accurateLength());
        } while (seeds && length < middle);
        return length;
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
