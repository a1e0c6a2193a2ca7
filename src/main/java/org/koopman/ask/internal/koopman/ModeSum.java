package org.koopman.ask.internal.koopman;

import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.Arrays;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.linear.Vectors;

/**
 * The paper's sum of modes times eigenfunctions times exponentials, in real arithmetic. It is taken relative to its
 * value at the start, which makes the start exact.
 */
public final class ModeSum implements Expansion {
    static final int TAG = 3;

    private final double start;
    private final double[] origin;
    private final double[] real;
    private final double[] imaginary;
    /** For each eigenvalue, the amplitudes of the real and of the imaginary part of its exponential. */
    private final double[][] cosines;
    private final double[][] sines;

    public ModeSum(double start, double[] origin, double[] real, double[] imaginary, double[][] cosines,
                   double[][] sines) {
        this.start = start;
        this.origin = origin;
        this.real = real;
        this.imaginary = imaginary;
        this.cosines = cosines;
        this.sines = sines;
    }

    static ModeSum read(ObjectInput in, int dimension) throws IOException, ClassNotFoundException {
        double start = StoredFormat.number(in);
        double[] origin = StoredFormat.vector(in, dimension);
        double[] real = StoredFormat.vector(in, -1);
        return new ModeSum(start, origin, real, StoredFormat.vector(in, real.length),
                StoredFormat.matrix(in, real.length, dimension), StoredFormat.matrix(in, real.length, dimension));
    }

    @Override
    public void write(ObjectOutput out) throws IOException {
        out.writeByte(TAG);
        out.writeDouble(start);
        for (Object array : new Object[] {origin, real, imaginary, cosines, sines}) {
            out.writeObject(array);
        }
    }

    @Override
    public void evaluate(double time, double[] state, double[] rate) {
        int d = origin.length;
        Arrays.fill(state, 0);
        Arrays.fill(rate, 0);
        for (int j = 0; j < real.length; j++) {
            double growth = Math.exp(real[j] * (time - start));
            double re = growth * Math.cos(imaginary[j] * (time - start));
            double im = growth * Math.sin(imaginary[j] * (time - start));
            Vectors.addScaled(re - 1, cosines[j], state, 0, d);
            Vectors.addScaled(im, sines[j], state, 0, d);
            Vectors.addScaled(real[j] * re - imaginary[j] * im, cosines[j], rate, 0, d);
            Vectors.addScaled(real[j] * im + imaginary[j] * re, sines[j], rate, 0, d);
        }
        Vectors.addScaled(1, origin, state, 0, d);
    }

    /** The round-off in a component at a time: the sum of its terms' magnitudes, times the machine epsilon. */
    public double roundOff(int component, double time) {
        double sum = 0;
        for (int j = 0; j < real.length; j++) {
            sum += Math.max(1, Math.exp(real[j] * (time - start)))
                    * (Math.abs(cosines[j][component]) + Math.abs(sines[j][component]));
        }
        return Math.ulp(1.0) * sum;
    }
}
