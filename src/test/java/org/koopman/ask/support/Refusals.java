package org.koopman.ask.support;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.instanceOf;
import static org.junit.Assert.assertThrows;

import org.apache.commons.math3.exception.util.ExceptionContextProvider;
import org.junit.function.ThrowingRunnable;

/** Asserts on the library's exceptions. */
public final class Refusals {
    private Refusals() {
    }

    /** Asserts that a job throws one of Commons Math's exceptions, and that its message holds each of the words. */
    public static void assertRefuses(ThrowingRunnable job, String... words) {
        RuntimeException thrown = assertThrows(RuntimeException.class, job);
        assertThat(thrown, instanceOf(ExceptionContextProvider.class));
        for (String word : words) {
            assertThat(thrown.getMessage(), containsString(word));
        }
    }
}
