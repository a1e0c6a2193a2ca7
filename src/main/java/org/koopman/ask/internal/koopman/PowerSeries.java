package org.koopman.ask.internal.koopman;

import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.Arrays;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.linear.Vectors;

/**
 * The polynomial c[0] + (t - start) (c[1] + c[2] u + c[3] u^2 + ...), where u = (t - start) / unit - shift. The shift
 * keeps a long step well conditioned. The leading factor keeps the start, and any component with a constant rate,
 * free of round-off, which event detection relies on.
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

    /** A copy of the first terms of series in powers of (t - start) / unit. */
    public static PowerSeries ofTaylor(double start, double unit, double[][] series, int terms) {
        double[][] coefficients = new double[series.length][];
        for (int i = 0; i < series.length; i++) {
            coefficients[i] = Arrays.copyOf(series[i], terms);
            for (int k = 1; k < terms; k++) {
                coefficients[i][k] /= unit;
            }
        }
        return new PowerSeries(start, unit, 0, coefficients);
    }

    /** The same path from another start, over a multiple of its time. */
    public PowerSeries stretched(double newStart, double factor) {
        double[][] slower = Vectors.copy(coefficients, 0, coefficients.length);
        for (double[] row : slower) {
            for (int k = 1; k < row.length; k++) {
                row[k] /= factor;
            }
        }
        return new PowerSeries(newStart, unit * factor, shift, slower);
    }

    static PowerSeries read(ObjectInput in, int dimension) throws IOException, ClassNotFoundException {
        PowerSeries series = new PowerSeries(StoredFormat.number(in), StoredFormat.number(in), StoredFormat.number(in),
                StoredFormat.matrix(in, dimension, -1));
        StoredFormat.check(series.unit != 0 && series.coefficients[0].length > 0, "series");
        return series;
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
    public boolean evaluate(double time, double[] state) {
        double shifted = (time - start) / unit - shift;
        // Two components share a loop, so that the processor need not wait for each product.
        for (int i = 0; i < state.length; i += 2) {
            int other = Math.min(i + 1, state.length - 1);
            double[] c = coefficients[i];
            double[] d = coefficients[other];
            double first = 0;
            double second = 0;
            for (int k = c.length - 1; k > 0; k--) {
                first = first * shifted + c[k];
                second = second * shifted + d[k];
            }
            state[i] = c[0] + (time - start) * first;
            state[other] = d[0] + (time - start) * second;
        }
        return true;
    }

    @Override
    public void evaluate(double time, double[] state, double[] rate) {
        double s = (time - start) / unit;
        double shifted = s - shift;
        for (int i = 0; i < coefficients.length; i += 2) {
            int other = Math.min(i + 1, coefficients.length - 1);
            double[] c = coefficients[i];
            double[] d = coefficients[other];
            double first = 0;
            double second = 0;
            double firstSlope = 0;
            double secondSlope = 0;
            for (int k = c.length - 1; k > 0; k--) {
                firstSlope = firstSlope * shifted + first;
                secondSlope = secondSlope * shifted + second;
                first = first * shifted + c[k];
                second = second * shifted + d[k];
            }
            state[i] = c[0] + (time - start) * first;
            state[other] = d[0] + (time - start) * second;
            rate[i] = first + s * firstSlope;
            rate[other] = second + s * secondSlope;
        }
    }
}
