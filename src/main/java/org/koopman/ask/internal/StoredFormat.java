package org.koopman.ask.internal;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInput;

/** The version number that opens each stored form. */
public final class StoredFormat {
    private StoredFormat() {
    }

    /** Reads the number, and refuses a format that this release does not know. */
    public static void require(ObjectInput in, String what, int known) throws IOException {
        int format = in.readInt();
        if (format != known) {
            // An object stream that is left with unread data replaces our exception with its own.
            in.skipBytes(in.available());
            throw new InvalidObjectException(what + " in format " + format + ": this release reads format " + known);
        }
    }
}
