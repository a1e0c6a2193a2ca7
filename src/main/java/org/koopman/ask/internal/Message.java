package org.koopman.ask.internal;

/** Every message of the library. The manual's page on limits gives the remedy for each. */
public enum Message {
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
    ENDLESS("the run has no final time, and no event has stopped it by t = {0}"),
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
    STRAYS_FROM_ORBIT("the expansion is wrong by t = {0}, where it has left the box and the orbit has not: shorten "
            + "the time, change the box or the points, or use a FlowMap"),
    UNRESOLVED("the flow to t = {0} cannot be resolved {1}: reduce the time span or the size of the region, or "
            + "loosen the tolerances"),
    PROGRAM_UNRESOLVED("the program cannot be resolved {0}: make the region smaller, loosen the tolerances of the map, "
            + "or tighten those of the program"),
    BAD_PROGRAM("for the inputs {0} the program returned {1}"),
    NOISY_PROGRAM("output {0} of the program has noise of {1} near the inputs {2}: the program''s own tolerances "
            + "must be tighter than the map''s"),
    JUMPING_PROGRAM("output {0} of the program jumps by {1} at the inputs {2}, as input {3} passes {4}: map each side "
            + "by itself, or if that is noise, make the program''s own tolerances tighter than the map''s"),
    NO_TIMES("{0} has no meaning for the map of a program, which has no times"),
    BAD_COVARIANCE("the covariance is not {0}: row {1} and column {2} show it"),
    IMPROBABLE("input {0} is {1}, too far out for the distribution of the map: it holds within eight standard "
            + "deviations of what the other inputs lead one to expect"),
    CORRELATED("correlated inputs have no Sobol indices: their effects on the variance cannot be told apart"),
    NOT_STORED("the map has no record of its {0}: it was built before release 1.3"),
    OLD_HOST("handlers need Commons Math 3.2 or later: the class path has an older version"),
    BUILD_INTERRUPTED("the build was interrupted"),
    INTERRUPTED("interrupted at t = {0}");

    private final String pattern;

    Message(String pattern) {
        this.pattern = pattern;
    }

    /** The text, as a pattern for a {@link java.text.MessageFormat}. */
    public String pattern() {
        return pattern;
    }

    /** The failure for input that is at fault. */
    public Failure badInput(Object... details) {
        return new Failure(Failure.Kind.BAD_INPUT, 0, 0).with(this, details);
    }

    /** The failure for a computation that cannot go on. */
    public Failure failure(Object... details) {
        return new Failure(Failure.Kind.CANNOT_GO_ON, 0, 0).with(this, details);
    }

    /** Requires a condition on a value; {@code rule} completes "name must be". */
    public static void require(boolean holds, String name, String rule, double value) {
        if (!holds) {
            throw BAD_VALUE.badInput(name, rule, readable(value));
        }
    }

    /** Requires a finite time span and a finite state at its start. */
    public static void requireProblem(double start, double[] state, double end) {
        requireOpenProblem(start, state, end);
        require(Double.isFinite(end), "the final time", "finite", end);
    }

    /** The same where an infinite final time stands for "until an event stops the run". */
    public static void requireOpenProblem(double start, double[] state, double end) {
        require(Double.isFinite(start), "the initial time", "finite", start);
        require(!Double.isNaN(end), "the final time", "a number", end);
        require(Double.isInfinite(end) || Double.isFinite(end - start), "the time span", "finite", end - start);
        requireFinite("initial state", state, start);
    }

    /** Requires that every component of a vector at some time is finite. */
    public static void requireFinite(String name, double[] vector, double time) {
        for (int i = 0; i < vector.length; i++) {
            if (!Double.isFinite(vector[i])) {
                throw NOT_FINITE.badInput(i, name, vector[i], time);
            }
        }
    }

    /** A number as it is written in a message. */
    public static String readable(double value) {
        return value == (int) value ? String.valueOf((int) value) : String.valueOf(value);
    }
}
