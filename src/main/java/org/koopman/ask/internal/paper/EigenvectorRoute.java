package org.koopman.ask.internal.paper;

import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.ModeSum;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.Grid;

/** The method as published: grid, generator, eigenpairs, modes, sum. */
public final class EigenvectorRoute implements Propagator {
    private final Cuboid box;
    private final ModeSum sum;

    /** Decomposes the generator and expands the state, relative to the box's center, in its eigenfunctions. */
    public EigenvectorRoute(Generator generator) {
        box = generator.box;
        Grid grid = generator.grid;
        Spectrum eigenpairs = new Spectrum(generator);
        double[][] modes = eigenpairs.modes(offsets(grid, box));
        double[] atCenter = new double[grid.size()];
        atCenter[grid.center()] = 1;
        sum = eigenpairs.sum(modes, eigenpairs.eigenfunctions(atCenter), generator.time, box.center);
    }

    private static double[][] offsets(Grid grid, Cuboid box) {
        double[][] offsets = Vectors.matrix(grid.dimension(), grid.size());
        for (int axis = 0; axis < offsets.length; axis++) {
            Vectors.addScaled(box.radius[axis], grid.coordinates(axis), offsets[axis], 0, grid.size());
        }
        return Vectors.transpose(offsets);
    }

    @Override
    public Expansion until(double time) {
        Spectrum.requireDigits(sum, box.radius, time);
        return sum;
    }
}
