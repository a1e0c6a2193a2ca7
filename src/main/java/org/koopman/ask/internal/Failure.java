package org.koopman.ask.internal;

import java.text.MessageFormat;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What the engine throws. It never reaches a user: each front end turns it into an exception of its own library. */
public final class Failure extends RuntimeException {
    /** The kinds of exception that the hosts tell apart. */
    public enum Kind {
        /** The input is at fault. */
        BAD_INPUT,
        /** The computation cannot go on. */
        CANNOT_GO_ON,
        /** The shortest step has failed. */
        STEP_TOO_SMALL
    }

    private static final long serialVersionUID = 1L;

    private final Kind kind;
    private final double wanted;
    private final double shortest;
    private final transient List<Message> messages = new ArrayList<>();
    private final transient List<Object[]> details = new ArrayList<>();

    Failure(Kind kind, double wanted, double shortest) {
        super(null, null, false, false);
        this.kind = kind;
        this.wanted = wanted;
        this.shortest = shortest;
    }

    /** The failure of a run that wants a step below the shortest. Hosts open it with their own words. */
    public static Failure stepTooSmall(double wanted, double shortest) {
        return new Failure(Kind.STEP_TOO_SMALL, wanted, shortest);
    }

    /** Adds a message. Its details become text here, since a host's format would round them to three decimals. */
    public Failure with(Message message, Object... values) {
        messages.add(message);
        details.add(Arrays.stream(values).map(String::valueOf).toArray());
        return this;
    }

    /** The kind. */
    public Kind kind() {
        return kind;
    }

    /** The step that was wanted, if one was too small. */
    public double wanted() {
        return wanted;
    }

    /** The shortest step that was allowed then. */
    public double shortest() {
        return shortest;
    }

    /** Whether it opens with a message. */
    public boolean opensWith(Message message) {
        return messages.get(0) == message;
    }

    /** The number of messages. */
    public int size() {
        return messages.size();
    }

    /** One message's pattern, for a {@link java.text.MessageFormat}. */
    public String pattern(int index) {
        return messages.get(index).pattern();
    }

    /** The details that fill it. */
    public Object[] details(int index) {
        return details.get(index).clone();
    }

    @Override
    public String getMessage() {
        return IntStream.range(0, size()).mapToObj(k -> MessageFormat.format(pattern(k), details(k)))
                .collect(Collectors.joining(": "));
    }
}
