package org.koopman.ask.support;

import java.util.stream.IntStream;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.hamcrest.Description;
import org.hamcrest.Matcher;
import org.hamcrest.TypeSafeMatcher;

/** Distances between states: the largest difference of a component, relative to 1 + |expected|. */
public final class Near {
    private Near() {
    }

    public static double distance(double[] actual, double[] expected) {
        return IntStream.range(0, expected.length)
                .mapToDouble(i -> Math.abs(actual[i] - expected[i]) / (1 + Math.abs(expected[i]))).max().orElse(0);
    }

    /** The largest distance between two dense outputs, over 400 times. */
    public static double distance(ContinuousOutputModel actual, ContinuousOutputModel expected) {
        return IntStream.rangeClosed(0, 400).mapToDouble(k -> {
            double t = expected.getInitialTime() + (expected.getFinalTime() - expected.getInitialTime()) * k / 400;
            return distance(stateAt(actual, t), stateAt(expected, t));
        }).max().orElse(0);
    }

    public static double[] stateAt(ContinuousOutputModel model, double t) {
        model.setInterpolatedTime(t);
        return model.getInterpolatedState().clone();
    }

    public static Matcher<double[]> closeToVector(double[] expected, double tolerance) {
        return new TypeSafeMatcher<double[]>() {
            @Override
            protected boolean matchesSafely(double[] actual) {
                return actual.length == expected.length && distance(actual, expected) <= tolerance;
            }

            @Override
            public void describeTo(Description description) {
                description.appendText("within " + tolerance + " of ").appendValue(expected);
            }
        };
    }
}
