package org.koopman.ask.internal.jacobian;

/**
 * A trace is a component so far below its tolerance that its usual increment is below that too. The field can look
 * quite different at the two scales, so this compares J with calls that raise every trace to the larger one.
 */
final class Traces {
    /** Two responses agree if they differ by less than this share. */
    private static final double AGREE = 0.1;

    private final Jacobian jacobian;
    private final Differences differences;
    private final double[] direction;
    private final double[] response;
    private final double[] other;

    Traces(Jacobian jacobian) {
        this.jacobian = jacobian;
        differences = jacobian.differences();
        direction = new double[jacobian.size()];
        response = new double[direction.length];
        other = new double[direction.length];
    }

    /**
     * Whether the usual increments of traces drown in the round-off of larger terms, as at a node of symmetry. The
     * field is then linear over the long way, and J does not match it. A real feature at the small scale bends it.
     */
    boolean areLostInRoundOff(double length) {
        boolean any = false;
        differences.randomDirection(direction);
        for (int i = 0; i < direction.length; i++) {
            direction[i] *= differences.isTrace(i) ? differences.floor(i) / differences.increment(i) : 0;
            any |= direction[i] != 0;
        }
        if (!any || !differences.respond(direction, 1, response)) {
            return false;
        }
        boolean lost = false;
        for (int i = 0; i < direction.length; i++) {
            double mismatch = Math.abs(response[i] - jacobian.matrix().rowTimes(i, direction));
            double noticed = Math.abs(response[i]) + Math.max(direction[i], differences.increment(i)) / length;
            if (mismatch > AGREE * noticed) {
                if (!lost && !differences.respond(direction, 0.5, other)
                        || !(Math.abs(other[i] - response[i]) < AGREE * Math.min(mismatch, noticed))) {
                    return false;
                }
                lost = true;
            }
        }
        return lost;
    }

    /**
     * The rate at which the field answers an error of one tolerance. That is what holds back a tube with no Jacobian,
     * and for a sink of a power below 1 it is far less than J shows. It is infinite unless a trace is the fastest.
     */
    double feltRate(double[] weights, double radius) {
        boolean fastest = false;
        differences.randomDirection(direction);
        for (int i = 0; i < direction.length; i++) {
            fastest |= differences.isTrace(i) && 2 * Math.abs(jacobian.matrix().diagonal(i)) > radius;
            direction[i] /= differences.increment(i) * weights[i];
        }
        if (!fastest || !differences.respond(direction, 1, response)) {
            return Double.POSITIVE_INFINITY;
        }
        double rate = 0;
        for (int i = 0; i < direction.length; i++) {
            rate = Math.max(rate, Math.abs(response[i] / direction[i]));
        }
        return rate;
    }
}
