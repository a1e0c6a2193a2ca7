package org.koopman.ask.internal;

import java.util.Arrays;
import java.util.Locale;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.exception.util.ExceptionContextProvider;
import org.apache.commons.math3.exception.util.Localizable;

/** Every message of the library. The manual's page on limits gives the remedy for each. */
public enum Message implements Localizable {
    BAD_VALUE("{0} must be {1}, but is {2}"),
    TOO_LARGE("{0} is {1}, past the limit of {2}"),
    NO_MEMORY("the flow map needs {0} MB to build, more than the heap of {1} MB can spare"),
    NOT_FINITE("component {0} of the {1} is {2} at t = {3}"),
    BAD_TOLERANCE("unusable tolerances for component {0} at t = {1}: absolute {2}, relative {3}"),
    STEP_COLLAPSED("no step from t = {0} meets the tolerances: the solution blows up, is singular or needs a "
            + "smaller minimal step (largest component {1})"),
    MIN_STEP("the minimal step of {0} allows no shorter trial from t = {1}: lower it"),
    STEP_GONE("the step to t = {0} was not copied before its run failed, and is lost"),
    STALLED("the run has stalled at t = {0}, and would need some {1} more calls: the equations chatter across a jump "
            + "or a singularity"),
    TOO_STIFF("the system looks stiff, and its {0} equations are past the limit of {1} for stiff systems"),
    NO_BOX("boxes were forced, but none can go on from t = {0}: {1}"),
    TIME_DEPENDENT("the equations depend on time: at one state they differ between t = {0} and t = {1}"),
    NO_SECONDARY("the classical method takes no secondary equations: use AskIntegrator"),
    NO_EIGENVALUES("the eigenvalue iteration did not converge on the generator of {0} nodes"),
    NO_RECONSTRUCTION("the Koopman modes do not reconstruct the observable (relative error {0}): use fewer "
            + "points, another box or the matrix-free route"),
    NO_EXPANSION("the expansion about the box built at t = {0} is lost to round-off or overflow by t = {1}: "
            + "shorten the check interval or use fewer points"),
    OUTSIDE_REGION("component {0} of the state is {1}, outside the region [{2}, {3}]"),
    LEAVES_BOX("the orbit leaves the box before t = {0}, and the expansion holds only inside it"),
    UNRESOLVED("the flow to t = {0} cannot be resolved {1}: reduce the time span or the size of the region, or "
            + "loosen the tolerances"),
    INTERRUPTED("interrupted at t = {0}");

    private final String pattern;

    Message(String pattern) {
        this.pattern = pattern;
    }

    @Override
    public String getSourceString() {
        return pattern;
    }

    @Override
    public String getLocalizedString(Locale locale) {
        return pattern;
    }

    /** The exception for input that is at fault. */
    public MathIllegalArgumentException badInput(Object... details) {
        return new MathIllegalArgumentException(this, asText(details));
    }

    /** The exception for a computation that cannot go on. */
    public MathIllegalStateException failure(Object... details) {
        return new MathIllegalStateException(this, asText(details));
    }

    /** Adds this message to another exception's. */
    public void addTo(ExceptionContextProvider exception, Object... details) {
        exception.getContext().addMessage(this, asText(details));
    }

    /** MessageFormat would round numbers to three decimals. */
    private static Object[] asText(Object[] details) {
        return Arrays.stream(details).map(String::valueOf).toArray();
    }
}
