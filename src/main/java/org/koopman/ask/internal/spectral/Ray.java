package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;

/**
 * Test points on a ray in the space of standard normal variables. They are sampled from the outermost inwards, one
 * deviation apart, and more densely where they decide a test. Each stands for a slab across the ray, and weighs as much
 * as that slab's probability, which is right for an error that depends only on the distance along the ray.
 */
final class Ray {
    /** The distance of the innermost point. Random draws are dense enough closer in. */
    static final double INNERMOST = 2.5;

    /** A slab covers this share of the gap inside its point. At 0.5, a jump just past a point counts too little. */
    private static final double LEAD = 0.7;
    /** Gaps are halved down to this width, at which the quadrature of a kink or a jump is good to a quarter. */
    private static final double FINEST = 0.25;

    /** A unit vector. */
    final double[] direction;

    /** Where it starts: the mean, or a point off it at right angles to the ray. */
    private final double[] origin;
    /** The tests by their distances. */
    private final TreeMap<Double, Residual> tests = new TreeMap<>();
    /** The least distance that has been tried, whether or not the function had a value there. */
    private double tried;

    /** A ray that is tested from some distance inwards. */
    Ray(double[] origin, double[] direction, double outermost) {
        this.origin = origin;
        this.direction = direction;
        tried = outermost + 1;
    }

    /** The point at a distance. */
    double[] at(double distance) {
        double[] point = new double[origin.length];
        Arrays.setAll(point, k -> origin[k] + distance * direction[k]);
        return point;
    }

    /** The tests, from the outermost inwards. */
    Collection<Residual> tests() {
        return tests.descendingMap().values();
    }

    /** Records the test at a distance, which is null if the function has no value there. */
    void add(double distance, Residual test) {
        tried = Math.min(tried, distance);
        if (test != null) {
            tests.put(distance, test);
            tests.forEach((own, each) -> {
                Double outer = tests.higherKey(own);
                each.weigh(StandardNormal.between(own - LEAD * gapInside(own),
                        own + (1 - LEAD) * (outer == null ? 1 : gapInside(outer))));
            });
        }
    }

    private double gapInside(double distance) {
        Double inner = tests.lowerKey(distance);
        return inner == null ? 1 : distance - inner;
    }

    /** The root mean square error of an output over the slabs that have been sampled. */
    double error(int output) {
        double error = 0;
        for (Residual test : tests.values()) {
            error = Residual.hypot(error, test.error(output));
        }
        return error;
    }

    /**
     * The next distance inwards, if the slabs that are left could hold more than some errors, or else 0. The error is
     * taken to grow outwards, so that the innermost test bounds it.
     */
    double nextInwards(double[] errors) {
        boolean wanted = tried > INNERMOST && (tests.isEmpty() || tests.firstEntry().getValue().excess(i -> errors[i])
                * Math.sqrt(StandardNormal.between(INNERMOST - LEAD, tried - LEAD)) > 1);
        return wanted ? tried - 1 : 0;
    }

    /** The middle of the gap inside the outermost test that adds more than some errors, or else 0. */
    double nextBetween(double[] errors) {
        for (Map.Entry<Double, Residual> test : tests.descendingMap().entrySet()) {
            double distance = test.getKey();
            if (distance > tests.firstKey() && gapInside(distance) > FINEST
                    && test.getValue().weightedExcess(i -> errors[i]) > 1) {
                return distance - gapInside(distance) / 2;
            }
        }
        return 0;
    }
}
