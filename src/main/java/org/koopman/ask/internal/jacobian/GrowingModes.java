package org.koopman.ask.internal.jacobian;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Eigensystem;
import org.koopman.ask.internal.linear.Hurwitz;
import org.koopman.ask.internal.linear.ShiftedFamily;
import org.koopman.ask.internal.linear.SparseMatrix;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Finds the modes of a Jacobian that grow. A long stiff step damps every mode that it does not resolve, and no estimate
 * of the error sees one that is still below the tolerances. The eigenvalues of a small Jacobian are computed outright.
 * A large one is projected on a Krylov space of the resolvent, which holds the modes near the step's own scale. Steps
 * grow gradually, so each mode passes there before a step can damp it.
 */
final class GrowingModes {
    /** The most vectors of that space. */
    private static final int BASIS = 6;
    /** An eigenvalue's real part is uncertain by this share of it, and by the next share of the largest. */
    static final double NEUTRAL = 1e-3;
    private static final double ROUND_OFF = 1e-12;

    private final double direction;
    private final Jacobian jacobian;
    /** The reciprocal scale of each component, and the same with zeros for those that do not move. */
    private final double[] weights;
    private final double[] squares;
    private final double[][] basis;
    private final double[] real;
    private final double[] imaginary;
    /** The mode that came closest to growing last time, which starts the next search. */
    private final double[] leading;
    private int count;
    private double damping = 1;

    GrowingModes(double direction, Jacobian jacobian, double[] weights) {
        this.direction = direction;
        this.jacobian = jacobian;
        this.weights = weights;
        squares = new double[weights.length];
        basis = Vectors.matrix(Math.min(BASIS, weights.length), weights.length);
        real = new double[weights.length];
        imaginary = new double[weights.length];
        leading = new double[weights.length];
    }

    /**
     * Whether a quick test shows that no mode of a small J grows, among those that a step could damp.
     *
     * @param slowest the magnitude of the slowest such mode
     */
    boolean surelyDecay(double[] rate, double slowest, double radius) {
        return isExact() && Hurwitz.isBelow(movingPart(rate), NEUTRAL * slowest, radius);
    }

    /** Whether a search finds all modes, whatever the step. */
    boolean isExact() {
        return weights.length <= BASIS;
    }

    /**
     * The largest magnitude of an eigenvalue that grows, or 0.
     *
     * @param rate the derivative, whose zeros mark the components that have no part in any mode
     * @param solver the resolvent, and {@code shift} its shift's magnitude
     */
    double fastest(double[] rate, ShiftedFamily solver, double shift, double radius) {
        boolean whole = isExact();
        double[][] projection = whole ? movingPart(rate) : project(rate, solver);
        Eigensystem modes = count == 0 ? null : Eigensystem.of(projection);
        double fastest = 0;
        int lead = 0;
        damping = 1;
        for (int j = 0; modes != null && j < count; j = modes.partner(j) + 1) {
            double growth = (whole ? 1 : direction) * modes.real[j];
            double size = Math.sqrt(growth * growth + modes.imaginary[j] * modes.imaginary[j]);
            lead = growth > direction * modes.real[lead] ? j : lead;
            damping = modes.partner(j) > j ? Math.min(damping, Math.max(-growth / size, NEUTRAL)) : damping;
            if (size > fastest && growth > NEUTRAL * size + ROUND_OFF * radius
                    && (whole || size < 2 * radius && growth > (shift + size) * residual(modes, j, solver))) {
                fastest = size;
            }
        }
        if (!whole && modes != null) {
            Vectors.combine(modes.vectors[lead], basis, 0, leading);
        }
        return fastest;
    }

    /** The least damping ratio among the modes that the latest search has seen. */
    double damping() {
        return damping;
    }

    /** J among the components that move, with the sign of the run's direction. */
    private double[][] movingPart(double[] rate) {
        int[] place = new int[weights.length];
        count = 0;
        for (int i = 0; i < place.length; i++) {
            place[i] = rate[i] == 0 ? -1 : count++;
        }
        double[][] part = Vectors.matrix(count, count);
        SparseMatrix matrix = jacobian.matrix();
        for (int i = 0; i < place.length; i++) {
            for (int p = matrix.pattern.start[i]; p < matrix.pattern.start[i + 1] && place[i] >= 0; p++) {
                int j = place[matrix.pattern.columns[p]];
                if (j >= 0) {
                    part[place[i]][j] = direction * matrix.values[p];
                }
            }
        }
        return part;
    }

    private double[][] project(double[] rate, ShiftedFamily solver) {
        jacobian.differences().randomDirection(real);
        for (int i = 0; i < real.length; i++) {
            squares[i] = rate[i] == 0 ? 0 : weights[i] * weights[i];
            double noise = (real[i] / jacobian.differences().increment(i) - 1.5) / Math.sqrt(real.length);
            imaginary[i] = rate[i] == 0 ? 0 : leading[i] + noise / weights[i];
        }
        count = 0;
        // The first solve only filters out the fast modes, which would swamp the projection.
        boolean open = resolve(imaginary, solver) && resolve(imaginary, solver);
        while (open && add(real) && add(imaginary) && count < BASIS) {
            open = resolve(basis[count - 1], solver);
        }
        double[][] projection = Vectors.matrix(count, count);
        for (int j = 0; j < count; j++) {
            jacobian.multiply(basis[j], real);
            weigh(real, imaginary);
            for (int i = 0; i < count; i++) {
                projection[i][j] = Vectors.dot(basis[i], imaginary, 0, real.length);
            }
        }
        return projection;
    }

    private boolean resolve(double[] vector, ShiftedFamily solver) {
        Vectors.copy(vector, real);
        Arrays.fill(imaginary, 0);
        return solver.solveFirst(real, imaginary);
    }

    private void weigh(double[] vector, double[] weighted) {
        for (int i = 0; i < vector.length; i++) {
            weighted[i] = squares[i] * vector[i];
        }
    }

    private double dot(double[] x, double[] y) {
        double sum = 0;
        for (int i = 0; i < x.length; i++) {
            sum += x[i] * squares[i] * y[i];
        }
        return sum;
    }

    /** Adds what a vector has beyond the basis, and tells whether that is more than round-off. */
    private boolean add(double[] vector) {
        double[] next = basis[count];
        for (int i = 0; i < next.length; i++) {
            next[i] = squares[i] == 0 ? 0 : vector[i];
        }
        double before = dot(next, next);
        for (int k = 0; k < count; k++) {
            Vectors.addScaled(-dot(basis[k], next), basis[k], next, 0, next.length);
        }
        double after = dot(next, next);
        if (!(after > ROUND_OFF * before)) {
            return false;
        }
        Vectors.addScaled(1 / Math.sqrt(after) - 1, next, next, 0, next.length);
        count++;
        return true;
    }

    /** How far a mode of the projection is from being one of J, through the resolvent and relative to its size. */
    private double residual(Eigensystem modes, int j, ShiftedFamily solver) {
        double[][] mode = Vectors.matrix(2, real.length);
        for (int part = 0; j + part <= modes.partner(j); part++) {
            Vectors.combine(modes.vectors[j + part], basis, 0, mode[part]);
        }
        jacobian.multiply(mode[0], real);
        jacobian.multiply(mode[1], imaginary);
        for (int i = 0; i < real.length; i++) {
            real[i] -= modes.real[j] * mode[0][i] - modes.imaginary[j] * mode[1][i];
            imaginary[i] -= modes.real[j] * mode[1][i] + modes.imaginary[j] * mode[0][i];
        }
        return !solver.solveFirst(real, imaginary) ? 0 : Math.sqrt((dot(real, real) + dot(imaginary, imaginary))
                / (dot(mode[0], mode[0]) + dot(mode[1], mode[1])));
    }
}
