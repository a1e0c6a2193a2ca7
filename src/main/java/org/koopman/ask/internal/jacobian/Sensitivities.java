package org.koopman.ask.internal.jacobian;

import org.koopman.ask.internal.linear.Vectors;

/**
 * The layout of variational equations in both hosts: a square matrix by rows, then one vector for each parameter. Each
 * column of the matrix and each vector has the primary equations' Jacobian, so their factors serve block by block.
 */
final class Sensitivities {
    /** The equations' own Jacobian may be a poor finite difference, and differ from ours by this share. */
    private static final double MISMATCH = 0.1;

    private final int size;
    private final int blocks;

    private Sensitivities(int size, int blocks) {
        this.size = size;
        this.blocks = blocks;
    }

    /** Whether secondary equations have the dimension of variational ones. */
    static boolean fit(int primary, int total) {
        return total % primary == 0 && total / primary > primary;
    }

    /** The layout, if one call shows that the secondary equations have it, and otherwise null. */
    static Sensitivities recognize(Jacobian jacobian, Differences differences, int total, double length) {
        int size = jacobian.size();
        Sensitivities layout = new Sensitivities(size, total / size - 1);
        double[] direction = new double[total];
        double[] response = new double[total];
        double[] block = new double[size];
        double[] product = new double[size];
        double[] real = new double[size];
        for (int b = 0; b < layout.blocks; b++) {
            differences.randomDirection(block);
            layout.scatter(block, b, direction);
        }
        // The equations are linear in these components, so a long way serves, and is clear of round-off.
        if (!differences.respond(direction, 1 / Vectors.normMax(direction), response)) {
            return null;
        }
        double mismatch = 0;
        double whole = 0;
        for (int b = 0; b < layout.blocks; b++) {
            layout.gather(direction, b, block);
            layout.gather(response, b, real);
            jacobian.multiply(block, product);
            for (int i = 0; i < size; i++) {
                mismatch += Math.abs(real[i] - product[i]);
                whole += Math.abs(product[i]) + block[i] / length;
            }
        }
        return mismatch <= MISMATCH * whole ? layout : null;
    }

    int blocks() {
        return blocks;
    }

    private int place(int block, int component) {
        return size + (block < size ? component * size + block : block * size + component);
    }

    /** Copies a block out of a whole vector, which has one number for each component or several side by side. */
    void gather(double[] whole, int block, double[] part) {
        int width = part.length / size;
        for (int i = 0; i < size; i++) {
            for (int k = 0; k < width; k++) {
                part[i * width + k] = whole[place(block, i) * width + k];
            }
        }
    }

    /** Copies it back. */
    void scatter(double[] part, int block, double[] whole) {
        int width = part.length / size;
        for (int i = 0; i < size; i++) {
            for (int k = 0; k < width; k++) {
                whole[place(block, i) * width + k] = part[i * width + k];
            }
        }
    }
}
