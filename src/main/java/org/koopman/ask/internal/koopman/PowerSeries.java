package org.koopman.ask.internal.koopman;

import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;

/**
 * An expansion in powers of s = (t - start) / unit: c[0] + s (c[1] + c[2] (s - shift) + c[3] (s - shift)^2 + ...).
 * The shift keeps a long step well conditioned, and the leading factor keeps the start exact, which event detection
 * relies on.
 */
public final class PowerSeries implements Expansion {
    static final int TAG = 1;

    private final double start;
    private final double unit;
    private final double shift;
    private final double[][] coefficients;

    /** Keeps the coefficients, one row for each component. */
    public PowerSeries(double start, double unit, double shift, double[][] coefficients) {
        this.start = start;
        this.unit = unit;
        this.shift = shift;
        this.coefficients = coefficients;
    }

    static PowerSeries read(ObjectInput in) throws IOException, ClassNotFoundException {
        return new PowerSeries(in.readDouble(), in.readDouble(), in.readDouble(), (double[][]) in.readObject());
    }

    @Override
    public void write(ObjectOutput out) throws IOException {
        out.writeByte(TAG);
        out.writeDouble(start);
        out.writeDouble(unit);
        out.writeDouble(shift);
        out.writeObject(coefficients);
    }

    @Override
    public void evaluate(double time, double[] state, double[] rate) {
        double s = (time - start) / unit;
        double shifted = s - shift;
        for (int i = 0; i < coefficients.length; i++) {
            double[] c = coefficients[i];
            double value = 0;
            double slope = 0;
            for (int k = c.length - 1; k > 0; k--) {
                slope = slope * shifted + value;
                value = value * shifted + c[k];
            }
            state[i] = c[0] + s * value;
            rate[i] = (value + s * slope) / unit;
        }
    }
}
