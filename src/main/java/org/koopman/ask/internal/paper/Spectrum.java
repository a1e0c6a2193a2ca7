package org.koopman.ask.internal.paper;

import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.koopman.ModeSum;
import org.koopman.ask.internal.linear.Eigensystem;
import org.koopman.ask.internal.linear.Elimination;
import org.koopman.ask.internal.linear.Vectors;

/** The eigenpairs of a collocated generator, and the Koopman modes of observables in them. Immutable. */
public final class Spectrum {
    /** The most nodes of a generator that is decomposed; the work grows with their cube. */
    public static final int MAX_NODES = 1000;
    /** A reconstruction has failed past this relative error. The paper's settings stay a hundred times below. */
    private static final double RECONSTRUCTION_LIMIT = 1e-6;

    /** The eigenvalues, and the eigenfunctions' values at the nodes. */
    public final Eigensystem eigenpairs;

    /** Solves K V = V Lambda. */
    public Spectrum(Generator generator) {
        eigenpairs = Eigensystem.of(generator.matrix());
        if (eigenpairs == null) {
            throw Message.NO_EIGENVALUES.failure(generator.grid.size());
        }
    }

    /** Solves V C = G, where G has a row for each node and a column for each observable, and checks the result. */
    public double[][] modes(double[][] observables) {
        double[][] v = Vectors.transpose(eigenpairs.vectors);
        double[][] modes = Elimination.solve(v, observables);
        double[][] wanted = Vectors.transpose(observables);
        double[][] found = Vectors.transpose(modes);
        double[] rebuilt = new double[v.length];
        for (int i = 0; i < wanted.length; i++) {
            Vectors.combine(found[i], eigenpairs.vectors, 0, rebuilt);
            Vectors.addScaled(-1, wanted[i], rebuilt, 0, rebuilt.length);
            double noise = Math.ulp(1.0) * Vectors.norm1(found[i]);
            double size = Vectors.normMax(wanted[i]) + Double.MIN_NORMAL;
            requireReconstruction((Vectors.normMax(rebuilt) + noise) / size);
        }
        return modes;
    }

    /** The eigenfunctions, in real form, at the point that has the given interpolation weights. */
    public double[] eigenfunctions(double[] weights) {
        double[] values = new double[weights.length];
        for (int j = 0; j < values.length; j++) {
            values[j] = Vectors.dot(eigenpairs.vectors[j], weights, 0, weights.length);
        }
        return values;
    }

    /**
     * The values of observables some time after the start.
     *
     * @param eigenfunctions their values at the initial state
     * @param initial the observables' values there
     * @param sizes the observables' sizes in the box, against which round-off is judged
     */
    public double[] evolve(double[][] modes, double[] eigenfunctions, double[] initial, double[] sizes, double time) {
        ModeSum sum = sum(modes, eigenfunctions, 0, initial);
        requireDigits(sum, sizes, time);
        double[] values = new double[initial.length];
        sum.evaluate(time, values, new double[initial.length]);
        return values;
    }

    /** Refuses a sum whose terms have cancelled down to noise at a time. */
    static void requireDigits(ModeSum sum, double[] sizes, double time) {
        for (int i = 0; i < sizes.length; i++) {
            requireReconstruction(sum.roundOff(i, time) / (sizes[i] + Double.MIN_NORMAL));
        }
    }

    /** The sum over all eigenvalues of mode times eigenfunction times exponential. */
    ModeSum sum(double[][] modes, double[] eigenfunctions, double start, double[] origin) {
        double[][] cosines = Vectors.matrix(modes.length, origin.length);
        double[][] sines = Vectors.matrix(modes.length, origin.length);
        for (int j = 0; j < modes.length; j++) {
            Vectors.addScaled(eigenfunctions[j], modes[j], cosines[j], 0, origin.length);
            if (eigenpairs.imaginary[j] != 0) {
                Vectors.addScaled(eigenfunctions[j], modes[eigenpairs.partner(j)], sines[j], 0, origin.length);
            }
        }
        return new ModeSum(start, origin, eigenpairs.real, eigenpairs.imaginary, cosines, sines);
    }

    private static void requireReconstruction(double error) {
        if (!(error <= RECONSTRUCTION_LIMIT)) {
            throw Message.NO_RECONSTRUCTION.failure(error);
        }
    }
}
