package org.koopman.ask.internal.spectral;

import java.util.function.IntToDoubleFunction;

/** What a fit lacks at a test point, and the probability that the point stands for. */
final class Residual {
    final double[] point;

    /** The function's values less the first so many terms. */
    private final double[] shortfall;
    private int terms;
    private double probability;
    private double root;

    /** Keeps the arrays, and overwrites the values. */
    Residual(double[] point, double[] values) {
        this.point = point;
        shortfall = values;
    }

    /** As {@link Math#hypot}, and much faster. */
    static double hypot(double x, double y) {
        double sum = x * x + y * y;
        return sum > Double.MIN_NORMAL && sum < Double.MAX_VALUE ? Math.sqrt(sum) : Math.hypot(x, y);
    }

    /** Sets the probability. */
    void weigh(double share) {
        probability = share;
        root = Math.sqrt(share);
    }

    double probability() {
        return probability;
    }

    /** Subtracts the terms that are new. */
    void update(Interpolant interpolant) {
        if (terms < interpolant.terms()) {
            interpolant.subtract(point, terms, shortfall);
            terms = interpolant.terms();
        }
    }

    /** Its part in an output's root mean square error. */
    double error(int output) {
        return root * shortfall[output];
    }

    /** The largest error at the point, as a share of what is allowed. */
    double excess(IntToDoubleFunction allowed) {
        double excess = 0;
        for (int i = 0; i < shortfall.length; i++) {
            excess = Math.max(excess, Math.abs(shortfall[i]) / allowed.applyAsDouble(i));
        }
        return excess;
    }

    /** The same for its part in the root mean square errors. */
    double weightedExcess(IntToDoubleFunction allowed) {
        return root * excess(allowed);
    }
}
