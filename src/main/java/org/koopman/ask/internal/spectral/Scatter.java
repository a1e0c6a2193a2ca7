package org.koopman.ask.internal.spectral;

import org.koopman.ask.internal.linear.Vectors;

/**
 * Scattered points of the cube [-1, 1]^d that lie on no grid, for testing interpolants between their nodes. Like the
 * nodes they crowd towards the faces, where errors are largest.
 */
public final class Scatter {
    private Scatter() {
    }

    /** The first points of the sequence. Each axis advances by the square root of its own prime, modulo 1. */
    public static double[][] points(int count, int dimension) {
        double[][] points = Vectors.matrix(count, dimension);
        double[] advances = advances(dimension);
        for (int axis = 0; axis < dimension; axis++) {
            for (int k = 0; k < count; k++) {
                double turns = (k + 1) * advances[axis];
                double even = 2 * (turns - Math.floor(turns)) - 1;
                points[k][axis] = even * (3 - even * even) / 2;
            }
        }
        return points;
    }

    /** The square roots of the first primes. Their multiples, modulo 1, fill the unit cube evenly. */
    public static double[] advances(int dimension) {
        double[] advances = new double[dimension];
        int prime = 1;
        for (int axis = 0; axis < dimension; axis++) {
            prime = primeAfter(prime);
            advances[axis] = Math.sqrt(prime);
        }
        return advances;
    }

    private static int primeAfter(int number) {
        int candidate = number + 1;
        int divisor = 2;
        while (divisor * divisor <= candidate) {
            if (candidate % divisor++ == 0) {
                candidate++;
                divisor = 2;
            }
        }
        return candidate;
    }
}
