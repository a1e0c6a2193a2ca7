package org.koopman.ask.internal.box;

import java.util.Arrays;
import org.koopman.ask.internal.peer.Peer;
import org.koopman.ask.internal.spectral.AdaptiveFit;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Position;

/** Places and sizes patches, each axis by its own component's motion and by the degree that it has needed. */
final class PatchPlacement {
    /** A patch spans at least the motion of this much time, in units of the solution's own time scale. */
    private static final double HORIZON = 2.5;
    /** The degree that the size of a patch aims at. */
    private static final int DEGREE_AIM = 14;
    /** The most that a resolved patch lets the next one grow. */
    private static final double MAX_GROWTH = 4;
    /** What is left of a radius after a failure. */
    private static final double SHRINK = 0.4;
    /** A radius may be this many error scales. Past it, the round-off of the far samples would show. */
    private static final double MAX_SCALES = 2e13;
    /** A limit holds within this many radii of where it was learned. Else a tiny one would stall the run for good. */
    private static final double LIMIT_RANGE = 16;

    private final double[] low;
    private final double[] high;
    /** The largest radius that is expected to resolve. */
    private final double[] limit;
    /** The center of the latest box, where those limits were learned. */
    private final double[] learnedAt;

    PatchPlacement(int dimension) {
        low = new double[dimension];
        high = new double[dimension];
        limit = new double[dimension];
        learnedAt = new double[dimension];
        Arrays.fill(low, Double.POSITIVE_INFINITY);
        Arrays.fill(high, Double.NEGATIVE_INFINITY);
        Arrays.fill(limit, Double.POSITIVE_INFINITY);
    }

    /** Takes in a state of the solution. */
    void visit(double[] state) {
        for (int i = 0; i < low.length; i++) {
            low[i] = state[i] < low[i] ? state[i] : low[i];
            high[i] = state[i] > high[i] ? state[i] : high[i];
        }
    }

    /** The time over which a patch should hold the solution. */
    static double horizon(Peer peer) {
        return HORIZON * peer.pace() / peer.share();
    }

    /** The box for a patch around the current state. {@code acceleration} may be zeros. */
    Cuboid propose(Position start, Limits limits, double[] acceleration) {
        double[] rate = start.rate();
        double span = horizon(limits.peer);
        span = limits.settings.keepAtlas ? span : Math.min(span, 2 * limits.horizon());
        double[] radius = new double[low.length];
        for (int i = 0; i < low.length; i++) {
            double size = Math.abs(start.state[i]);
            double scale = limits.settings.tolerance().scale(i, size);
            double wanted = Math.max(span * Math.abs(rate[i]), span * span / 2 * Math.abs(acceleration[i]));
            // Orbits come back, so the range visited so far counts too.
            wanted = Math.max(wanted, high[i] - low[i]);
            wanted = Math.max(wanted, Math.min(1, scale));
            limit[i] = Math.max(limit[i], Math.abs(start.state[i] - learnedAt[i]) / LIMIT_RANGE);
            learnedAt[i] = start.state[i];
            radius[i] = Math.min(Math.min(wanted, limit[i]), Math.max(size, MAX_SCALES * scale));
        }
        return new Cuboid(start.state.clone(), radius);
    }

    /** Coefficients fall like radius^degree, so the degree that was needed tells which radius meets the aim. */
    void resolved(Cuboid box, AdaptiveFit fit, double accuracy) {
        for (int i = 0; i < limit.length; i++) {
            double growth = Math.pow(accuracy, 1.0 / DEGREE_AIM - 1.0 / Math.max(1, fit.degree(i)));
            limit[i] = growth < MAX_GROWTH ? growth * box.radius[i] : Math.max(limit[i], MAX_GROWTH * box.radius[i]);
        }
    }

    /** Shrinks the axes that needed high degrees, or all of them if the fit left the domain. */
    void failed(Cuboid box, AdaptiveFit fit, boolean leftDomain) {
        int highest = 0;
        for (int i = 0; i < limit.length; i++) {
            highest = Math.max(highest, fit.degree(i));
        }
        for (int i = 0; i < limit.length; i++) {
            if (leftDomain || 2 * fit.degree(i) >= highest) {
                limit[i] = SHRINK * box.radius[i];
            }
        }
    }

    /** Makes the next patch smaller than one that has resolved the field by its own tests, but not by a check. */
    void refuted(Cuboid box) {
        for (int i = 0; i < limit.length; i++) {
            limit[i] = SHRINK * box.radius[i];
        }
    }
}
