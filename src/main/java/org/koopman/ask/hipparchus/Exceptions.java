package org.koopman.ask.hipparchus;

import java.util.Locale;
import org.hipparchus.exception.DummyLocalizable;
import org.hipparchus.exception.Localizable;
import org.hipparchus.exception.MathIllegalArgumentException;
import org.hipparchus.exception.MathIllegalStateException;
import org.hipparchus.exception.NullArgumentException;
import org.hipparchus.ode.LocalizedODEFormats;
import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;

/** Turns the engine's failures into Hipparchus's exceptions. */
final class Exceptions {
    private static final Localizable VERBATIM = new DummyLocalizable("{0}");

    private Exceptions() {
    }

    /** The exception that stands for a failure. */
    static RuntimeException of(Failure failure) {
        switch (failure.kind()) {
            case BAD_INPUT:
                return new MathIllegalArgumentException(VERBATIM, failure.getMessage());
            case CANNOT_GO_ON:
                return failure.opensWith(Message.NOT_FINITE) ? new NotFinite(failure)
                        : new MathIllegalStateException(VERBATIM, failure.getMessage());
            default:
                return new MinimalStepReached(failure);
        }
    }

    /** Does a job in the engine, or throws the exception for its failure. */
    static void run(Runnable job) {
        try {
            job.run();
        } catch (Failure failure) {
            throw of(failure);
        }
    }

    /** Returns an argument, which must not be null. */
    static <T> T present(String name, T argument) {
        if (argument == null) {
            throw new NullArgumentException(new DummyLocalizable(Message.BAD_VALUE.pattern()), name, "given", "null");
        }
        return argument;
    }

    /** Programs know this failure by DP853's specifier, which has no room for the cause. The message adds that. */
    private static final class MinimalStepReached extends MathIllegalArgumentException {
        private static final long serialVersionUID = 1L;

        private final String diagnosis;

        MinimalStepReached(Failure failure) {
            super(LocalizedODEFormats.MINIMAL_STEPSIZE_REACHED_DURING_INTEGRATION, failure.wanted(), failure.shortest(),
                    true);
            diagnosis = failure.getMessage();
        }

        @Override
        public String getMessage(Locale locale) {
            return super.getMessage(locale) + ": " + diagnosis;
        }
    }

    /** The same for a NaN, whose one part under DP853 is the time. */
    private static final class NotFinite extends MathIllegalStateException {
        private static final long serialVersionUID = 1L;

        private final String diagnosis;

        NotFinite(Failure failure) {
            super(LocalizedODEFormats.NAN_APPEARING_DURING_INTEGRATION, Double.valueOf((String) failure.details(0)[3]));
            diagnosis = failure.getMessage();
        }

        @Override
        public String getMessage(Locale locale) {
            return super.getMessage(locale) + ": " + diagnosis;
        }
    }
}
