package org.koopman.ask.internal.spectral;

import java.util.Arrays;

/**
 * Weights that carry a polynomial onto the nodes of a segment while they are filled in, a block at a time, from
 * the latest values known: those of the blocks before, and those of the segment before.
 */
public final class Extrapolation {
    /** For each node, where its values start, counted from node 0; negative places lie in the segment before. */
    public final int[] first;
    /** For each node, the integral from 0 up to it. */
    public final double[][] integral;

    /**
     * Builds the weights.
     *
     * @param before the rule of the segment before, or null if there is none
     * @param ratio the length of this segment over the length of that one
     * @param block how many nodes are filled in at once
     * @param terms the most terms of the polynomial
     * @param depth the most values to fit it to. More values than terms damp their noise in {@link #integral}.
     */
    public Extrapolation(SegmentRule rule, SegmentRule before, double ratio, int block, int terms, int depth) {
        int past = before == null ? 0 : before.points - 1;
        double[] places = new double[past + rule.points];
        for (int k = 0; k < places.length; k++) {
            places[k] = k < past ? (before.nodes[k] - 1) / ratio : rule.nodes[k - past];
        }
        first = new int[rule.points];
        integral = new double[rule.points][];
        LeastSquares fit = new LeastSquares(terms, depth);
        for (int j = 1; j < rule.points; j++) {
            int known = 1 + (j - 1) / block * block;
            first[j] = Math.max(-past, known - depth);
            integral[j] = fit.integral(Arrays.copyOfRange(places, past + first[j], past + known), rule.nodes[j]);
        }
    }
}
