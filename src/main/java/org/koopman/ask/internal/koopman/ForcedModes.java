package org.koopman.ask.internal.koopman;

import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.Arrays;
import org.koopman.ask.internal.StoredFormat;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Lagrange;
import org.koopman.ask.internal.spectral.LobattoRule;

/**
 * A kind of stiff step that only stored data holds: x = x0 + V z, where z' = Lambda z + R(s) and R is a polynomial.
 * Modes are in the real form of {@link org.koopman.ask.internal.linear.Eigensystem}. Steps with the same V share it.
 */
final class ForcedModes implements Expansion {
    static final int TAG = 4;

    private static final int MAX_POINTS = 13;

    private final double start;
    private final double length;
    private final double[] origin;
    /** The real parts of the eigenvalues, then the imaginary parts. */
    private final double[][] eigenvalues;
    private final double[][] vectors;
    /** z and R at the Legendre-Gauss-Lobatto nodes: one row for each mode. */
    private final double[][] amplitudes;
    private final double[][] forcing;

    private ForcedModes(double start, double length, double[] origin, double[][] eigenvalues, double[][] vectors,
                        double[][] amplitudes, double[][] forcing) {
        this.start = start;
        this.length = length;
        this.origin = origin;
        this.eigenvalues = eigenvalues;
        this.vectors = vectors;
        this.amplitudes = amplitudes;
        this.forcing = forcing;
    }

    static ForcedModes read(ObjectInput in, int dimension) throws IOException, ClassNotFoundException {
        ForcedModes modes = new ForcedModes(StoredFormat.number(in), StoredFormat.number(in),
                StoredFormat.vector(in, dimension), StoredFormat.matrix(in, 2, dimension),
                StoredFormat.matrix(in, dimension, dimension), StoredFormat.matrix(in, dimension, -1),
                StoredFormat.matrix(in, dimension, -1));
        int points = modes.forcing[0].length;
        StoredFormat.check(modes.length != 0 && points > 2 && points <= MAX_POINTS
                && modes.amplitudes[0].length == points, "nodes");
        double[] imaginary = modes.eigenvalues[1];
        for (int m = 0; m < dimension; m++) {
            int partner = m + (int) Math.signum(imaginary[m]);
            StoredFormat.check(partner >= 0 && partner < dimension && imaginary[partner] == -imaginary[m], "pair");
        }
        return modes;
    }

    @Override
    public void write(ObjectOutput out) throws IOException {
        out.writeByte(TAG);
        out.writeDouble(start);
        out.writeDouble(length);
        for (Object array : new Object[] {origin, eigenvalues, vectors, amplitudes, forcing}) {
            out.writeObject(array);
        }
    }

    @Override
    public void evaluate(double time, double[] state, double[] rate) {
        double s = (time - start) / length;
        double[] z = new double[origin.length];
        double[] slope = new double[origin.length];
        double fastest = Vectors.normMax(eigenvalues[0]) * Math.abs(length);
        if (s * fastest < -1) {
            extrapolate(s, z, slope);
        } else {
            propagate(s, z, slope);
        }
        Vectors.combine(z, vectors, 0, state);
        Vectors.addScaled(1, origin, state, 0, state.length);
        Vectors.combine(slope, vectors, 0, rate);
    }

    /** Before the step the decaying modes would explode, so the polynomial through the nodes stands in. */
    private void extrapolate(double s, double[] z, double[] slope) {
        LobattoRule rule = LobattoRule.legendre(forcing[0].length);
        double[] weights = rule.weightsAt(2 * s - 1);
        double[] slopes = rule.slopeWeightsAt(2 * s - 1);
        for (int m = 0; m < z.length; m++) {
            z[m] = Vectors.dot(amplitudes[m], weights, 0, weights.length);
            slope[m] = 2 / length * Vectors.dot(amplitudes[m], slopes, 0, slopes.length);
        }
    }

    /** Carries each mode exactly from the node before s. */
    private void propagate(double s, double[] z, double[] slope) {
        int n = forcing[0].length;
        double[] nodes = Arrays.stream(LobattoRule.legendre(n).nodes).map(x -> (1 + x) / 2).toArray();
        int j = 0;
        while (j + 2 < n && s > nodes[j + 1]) {
            j++;
        }
        double share = (s - nodes[j]) / (nodes[j + 1] - nodes[j]);
        double elapsed = (s - nodes[j]) * length;
        double[] real = new double[n];
        double[] imaginary = new double[n];
        double[][] powers = Vectors.transpose(Lagrange.taylor(nodes, nodes[j], nodes[j + 1] - nodes[j]));
        double[] local = new double[n];
        for (int m = 0; m < z.length; m++) {
            double re = eigenvalues[0][m];
            double im = eigenvalues[1][m];
            int partner = m + (int) Math.signum(im);
            Phi.evaluate(re * elapsed, im * elapsed, n, real, imaginary);
            Vectors.combine(forcing[m], powers, 0, local);
            double power = 1;
            for (int p = 0; p < n; p++) {
                local[p] *= power;
                slope[m] += local[p];
                power *= share;
            }
            local[0] += re * amplitudes[m][j] + im * amplitudes[partner][j];
            z[m] += amplitudes[m][j] + elapsed * Vectors.dot(real, local, 0, n);
            z[partner] -= elapsed * Vectors.dot(imaginary, local, 0, n);
        }
        for (int m = 0; m < z.length; m++) {
            double im = eigenvalues[1][m];
            slope[m] += eigenvalues[0][m] * z[m] + im * z[m + (int) Math.signum(im)];
        }
    }
}
