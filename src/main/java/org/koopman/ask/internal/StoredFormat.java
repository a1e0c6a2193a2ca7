package org.koopman.ask.internal;

import java.io.EOFException;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInput;
import java.io.ObjectStreamException;
import java.io.UTFDataFormatException;
import java.util.Arrays;

/** Reads a stored form: checks the version number that opens it, and refuses what is damaged. */
public final class StoredFormat {
    /** Reads what follows the number. */
    @FunctionalInterface
    public interface Body {
        /** Reads it in some format, and fails in any way if it is damaged. */
        void read(int format) throws IOException, ClassNotFoundException;
    }

    private StoredFormat() {
    }

    /** Reads a form in a format from 1 to the latest known. Another one, or damage, is an invalid object. */
    public static void read(ObjectInput in, String what, int known, Body body) throws IOException {
        InvalidObjectException refusal;
        try {
            int format = in.readInt();
            if (format >= 1 && format <= known) {
                body.read(format);
                return;
            }
            refusal = new InvalidObjectException(what + " in format " + format + ": this release reads up to format "
                    + known);
        } catch (ObjectStreamException | EOFException | UTFDataFormatException | ClassNotFoundException
                 | RuntimeException | OutOfMemoryError e) {
            // The stream allocates an array before we see its length, so a damaged one can ask for any amount.
            refusal = new InvalidObjectException(what + " is damaged or too large: " + e);
            refusal.initCause(e);
        }
        drain(in, refusal);
        throw refusal;
    }

    /** An object stream that is left with unread data replaces our exception with its own. */
    private static void drain(ObjectInput in, InvalidObjectException refusal) {
        try {
            in.skipBytes(in.available());
        } catch (IOException e) {
            refusal.addSuppressed(e);
        }
    }

    /** Requires something of the data. */
    public static void check(boolean holds, String what) throws InvalidObjectException {
        if (!holds) {
            throw new InvalidObjectException("bad " + what);
        }
    }

    /** Reads a finite number. */
    public static double number(ObjectInput in) throws IOException {
        double value = in.readDouble();
        check(Double.isFinite(value), "number");
        return value;
    }

    /** Reads finite numbers: as many as given, or any count if that is negative. */
    public static double[] vector(ObjectInput in, int length) throws IOException, ClassNotFoundException {
        return checked((double[]) in.readObject(), length);
    }

    /** Reads rows of finite numbers, all of one length. A count that is negative is left open. */
    public static double[][] matrix(ObjectInput in, int rows, int columns) throws IOException, ClassNotFoundException {
        double[][] matrix = (double[][]) in.readObject();
        check(rows < 0 || matrix.length == rows, "number of rows");
        for (double[] row : matrix) {
            checked(row, columns < 0 ? matrix[0].length : columns);
        }
        return matrix;
    }

    private static double[] checked(double[] vector, int length) throws InvalidObjectException {
        check((length < 0 || vector.length == length) && Arrays.stream(vector).allMatch(Double::isFinite), "array");
        return vector;
    }
}
