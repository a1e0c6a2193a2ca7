package org.koopman.ask.internal.field;

/** Carries an assertion that has failed in the equations, until it is known whether the point can be avoided. */
final class FailedAssertion extends RuntimeException {
    private static final long serialVersionUID = 1L;

    FailedAssertion(AssertionError cause) {
        super(cause);
    }

    /** Throws the assertion's own error if the exception carries one, and returns any other exception. */
    static RuntimeException unwrap(RuntimeException exception) {
        if (exception instanceof FailedAssertion) {
            throw (AssertionError) exception.getCause();
        }
        return exception;
    }
}
