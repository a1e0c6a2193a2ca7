package org.koopman.ask.internal.commons;

import org.apache.commons.math3.exception.DimensionMismatchException;
import org.apache.commons.math3.exception.NullArgumentException;
import org.apache.commons.math3.exception.util.DummyLocalizable;
import org.koopman.ask.internal.Message;

/** Checks of arguments. Each throws a Commons Math exception that names what is wrong. */
public final class Require {
    private Require() {
    }

    /** Requires a condition on a value; {@code rule} completes "name must be". */
    public static void that(boolean holds, String name, String rule, double value) {
        if (!holds) {
            throw Exceptions.of(Message.BAD_VALUE.badInput(name, rule, Message.readable(value)));
        }
    }

    /** Returns the value if it is positive and finite. */
    public static double positive(String name, double value) {
        that(value > 0 && value <= Double.MAX_VALUE, name, "positive and finite", value);
        return value;
    }

    /** Requires a finite number. */
    public static void finite(String name, double value) {
        that(Double.isFinite(value), name, "finite", value);
    }

    /** Requires a finite time span and a finite state at its start. */
    public static void finiteProblem(double start, double[] state, double end) {
        Exceptions.run(() -> Message.requireProblem(start, state, end));
    }

    /** Requires a size within a limit. */
    public static void atMost(String name, double size, long limit) {
        if (size > limit) {
            throw Exceptions.of(Message.TOO_LARGE.badInput(name, Message.readable(size), limit));
        }
    }

    /** Returns the value if it is not null. */
    public static <T> T present(String name, T value) {
        if (value == null) {
            throw new NullArgumentException(new DummyLocalizable(Message.BAD_VALUE.pattern()), name, "given", "null");
        }
        return value;
    }

    /** Requires the expected length. */
    public static void length(int actual, int expected) {
        if (actual != expected) {
            throw new DimensionMismatchException(actual, expected);
        }
    }

    /** Requires the finite corners of a box with the given dimension, in order. */
    public static void corners(double[] lower, double[] upper, int dimension) {
        that(dimension > 0, "the dimension", "positive", dimension);
        length(present("the lower corner", lower).length, dimension);
        length(present("the upper corner", upper).length, dimension);
        for (int i = 0; i < dimension; i++) {
            finite("a lower bound", lower[i]);
            finite("an upper bound", upper[i]);
            if (upper[i] < lower[i]) {
                throw Exceptions.of(Message.BAD_VALUE.badInput("upper bound " + i, "at least " + lower[i], upper[i]));
            }
        }
    }

    /** Requires a state between two corners, or past one by no more than rounding explains. */
    public static void inside(double[] state, double[] lower, double[] upper) {
        length(present("the state", state).length, lower.length);
        for (int i = 0; i < state.length; i++) {
            double x = state[i];
            if (!(x >= lower[i] && x <= upper[i])) {
                double slack = 2 * Math.ulp(Math.max(Math.abs(lower[i]), Math.abs(upper[i])));
                if (!(x >= lower[i] - slack && x <= upper[i] + slack)) {
                    throw Exceptions.of(Message.OUTSIDE_REGION.badInput(i, x, lower[i], upper[i]));
                }
            }
        }
    }
}
