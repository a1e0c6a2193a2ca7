package org.koopman.ask.internal.koopman;

import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import org.koopman.ask.internal.StoredFormat;

/** Power series that follow one another in time. */
public final class Chain implements Expansion {
    static final int TAG = 2;

    /** Where each link ends. */
    private final double[] ends;
    private final PowerSeries[] links;
    private final boolean forward;

    /** Keeps the arrays. */
    public Chain(boolean forward, double[] ends, PowerSeries[] links) {
        this.forward = forward;
        this.ends = ends;
        this.links = links;
    }

    static Chain read(ObjectInput in, int dimension) throws IOException, ClassNotFoundException {
        boolean forward = in.readBoolean();
        double[] ends = StoredFormat.vector(in, -1);
        StoredFormat.check(ends.length > 0, "chain");
        PowerSeries[] links = new PowerSeries[ends.length];
        for (int k = 0; k < links.length; k++) {
            StoredFormat.check(in.readByte() == PowerSeries.TAG, "link");
            links[k] = PowerSeries.read(in, dimension);
        }
        return new Chain(forward, ends, links);
    }

    @Override
    public void write(ObjectOutput out) throws IOException {
        out.writeByte(TAG);
        out.writeBoolean(forward);
        out.writeObject(ends);
        for (PowerSeries link : links) {
            link.write(out);
        }
    }

    @Override
    public void evaluate(double time, double[] state, double[] rate) {
        int k = 0;
        while (k + 1 < links.length && (forward ? time > ends[k] : time < ends[k])) {
            k++;
        }
        links[k].evaluate(time, state, rate);
    }
}
