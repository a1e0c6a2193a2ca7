package org.koopman.ask.internal.paper;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Eigensystem;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.Scatter;
import org.koopman.ask.internal.spectral.TensorGrid;

/** Tests collocated eigenpairs against the real field between the nodes, where nothing forces them to hold. */
public final class Residuals {
    /** Enough points for a root mean square that is good to a few tens of percent. */
    private static final int POINTS = 128;

    private Residuals() {
    }

    /** For each eigenpair, the root mean square of f . grad(phi) - lambda phi over that of phi. */
    public static double[] of(Spectrum spectrum, Field field, double time, TensorGrid grid, Cuboid box) {
        int d = grid.dimension();
        double[][] points = Scatter.points(POINTS, d);
        double[][] rates = Vectors.matrix(POINTS, d);
        if (!field.trials(Purpose.CHECK, time, box.fromUnit(points), rates)) {
            throw field.fault();
        }
        Eigensystem pairs = spectrum.eigenpairs;
        double[] defects = new double[grid.size()];
        double[] sizes = new double[grid.size()];
        for (int k = 0; k < POINTS; k++) {
            double[] alongFlow = new double[grid.size()];
            for (int axis = 0; axis < d; axis++) {
                Vectors.addScaled(rates[k][axis] / box.radius[axis], grid.slopeWeightsAt(points[k], axis), alongFlow,
                        0, alongFlow.length);
            }
            double[] phi = spectrum.eigenfunctions(grid.weightsAt(points[k]));
            double[] change = spectrum.eigenfunctions(alongFlow);
            for (int j = 0; j < phi.length; j++) {
                double defect = change[j] - pairs.real[j] * phi[j] + pairs.imaginary[j] * phi[pairs.partner(j)];
                defects[j] += defect * defect;
                sizes[j] += phi[j] * phi[j];
            }
        }
        double[] residuals = new double[defects.length];
        for (int j = 0; j < residuals.length; j++) {
            residuals[j] = Math.sqrt((defects[j] + defects[pairs.partner(j)]) / (sizes[j] + sizes[pairs.partner(j)]));
        }
        return residuals;
    }
}
