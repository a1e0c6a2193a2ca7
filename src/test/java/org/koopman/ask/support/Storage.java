package org.koopman.ask.support;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import org.apache.commons.math3.ode.sampling.StepInterpolator;

/** Java serialization to and from bytes. */
public final class Storage {
    private Storage() {
    }

    public static byte[] write(Object value) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(value);
        }
        return bytes.toByteArray();
    }

    /** The last step interpolator that a stream holds. */
    public static StepInterpolator lastStep(byte[] bytes) throws IOException, ClassNotFoundException {
        StepInterpolator[] last = new StepInterpolator[1];
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes)) {
            {
                enableResolveObject(true);
            }

            @Override
            protected Object resolveObject(Object read) {
                last[0] = read instanceof StepInterpolator ? (StepInterpolator) read : last[0];
                return read;
            }
        }) {
            in.readObject();
        }
        return last[0];
    }

    public static <T> T read(byte[] bytes, Class<T> type) throws IOException, ClassNotFoundException {
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
            return type.cast(in.readObject());
        }
    }
}
