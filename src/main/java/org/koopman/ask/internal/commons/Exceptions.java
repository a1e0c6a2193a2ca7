package org.koopman.ask.internal.commons;

import java.util.function.Supplier;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.exception.NumberIsTooSmallException;
import org.apache.commons.math3.exception.util.DummyLocalizable;
import org.apache.commons.math3.exception.util.ExceptionContextProvider;
import org.apache.commons.math3.exception.util.LocalizedFormats;
import org.koopman.ask.internal.Failure;

/** Turns the engine's failures into Commons Math's exceptions. */
public final class Exceptions {
    private Exceptions() {
    }

    /** The exception that stands for a failure. */
    public static RuntimeException of(Failure failure) {
        DummyLocalizable first = new DummyLocalizable(failure.pattern(0));
        switch (failure.kind()) {
            case BAD_INPUT:
                return withMessages(new MathIllegalArgumentException(first, failure.details(0)), failure, 1);
            case CANNOT_GO_ON:
                return withMessages(new MathIllegalStateException(first, failure.details(0)), failure, 1);
            default:
                return withMessages(new NumberIsTooSmallException(
                        LocalizedFormats.MINIMAL_STEPSIZE_REACHED_DURING_INTEGRATION, failure.wanted(),
                        failure.shortest(), true), failure, 0);
        }
    }

    private static <E extends ExceptionContextProvider> E withMessages(E exception, Failure failure, int from) {
        for (int k = from; k < failure.size(); k++) {
            exception.getContext().addMessage(new DummyLocalizable(failure.pattern(k)), failure.details(k));
        }
        return exception;
    }

    /** Returns what a job in the engine computes, or throws the exception for its failure. */
    public static <T> T compute(Supplier<T> job) {
        try {
            return job.get();
        } catch (Failure failure) {
            throw of(failure);
        }
    }

    /** The same for a job with no result. */
    public static void run(Runnable job) {
        try {
            job.run();
        } catch (Failure failure) {
            throw of(failure);
        }
    }
}
