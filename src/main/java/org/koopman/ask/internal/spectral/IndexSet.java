package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A growing set of multi-indices that holds, with each member, all below it. A member names both a node, through
 * {@link NestedNodes}, and the product of Newton polynomials that belongs to it. Members follow those below them.
 */
final class IndexSet {
    /** A multiplier that spreads small integers over all bits (the golden ratio times 2^32). */
    private static final int HASH_MULTIPLIER = 0x9E3779B1;
    private static final int FIRST_CAPACITY = 32;

    private final int dimension;
    private byte[][] members = new byte[FIRST_CAPACITY][];
    private int size;
    /** An open hash table of member numbers plus one. */
    private int[] slots = new int[4 * FIRST_CAPACITY];

    /** The set that holds only the zero index. */
    IndexSet(int dimension) {
        this.dimension = dimension;
        add(new byte[dimension]);
    }

    int size() {
        return size;
    }

    int dimension() {
        return dimension;
    }

    /** The degrees of a member. Not a copy. */
    byte[] get(int member) {
        return members[member];
    }

    /** The member whose degree along an axis differs from this one's by {@code change}, or -1. */
    int neighbor(int member, int axis, int change) {
        byte[] index = members[member].clone();
        index[axis] += (byte) change;
        return index[axis] < 0 ? -1 : slots[slotOf(index)] - 1;
    }

    /** Adds a copy of an index, after all below it that are missing, and returns its number. */
    int add(byte[] index) {
        int known = slots[slotOf(index)];
        if (known > 0) {
            return known - 1;
        }
        byte[] own = index.clone();
        for (int axis = 0; axis < dimension; axis++) {
            if (own[axis] > 0) {
                own[axis]--;
                add(own);
                own[axis]++;
            }
        }
        if (size == members.length) {
            members = Arrays.copyOf(members, 2 * size);
            slots = new int[2 * slots.length];
            for (int member = 0; member < size; member++) {
                slots[slotOf(members[member])] = member + 1;
            }
        }
        members[size] = own;
        slots[slotOf(own)] = ++size;
        return size - 1;
    }

    private int slotOf(byte[] index) {
        int hash = 0;
        for (byte degree : index) {
            hash = (hash + degree) * HASH_MULTIPLIER;
        }
        int mask = slots.length - 1;
        int slot = hash >>> Integer.numberOfLeadingZeros(mask);
        while (slots[slot] > 0 && !Arrays.equals(members[slots[slot] - 1], index)) {
            slot = slot + 1 & mask;
        }
        return slot;
    }

    /** For each member, those whose degrees are all at least its own, itself included. */
    int[][] above() {
        IntStream.Builder[] lists = new IntStream.Builder[size];
        Arrays.setAll(lists, member -> IntStream.builder());
        for (int member = 0; member < size; member++) {
            enlist(member, member, 0, lists);
        }
        return Arrays.stream(lists).map(list -> list.build().toArray()).toArray(int[][]::new);
    }

    /** Lowers the axes in order, so that each member below is reached once. */
    private void enlist(int member, int below, int firstAxis, IntStream.Builder[] lists) {
        lists[below].add(member);
        for (int axis = firstAxis; axis < dimension; axis++) {
            if (members[below][axis] > 0) {
                enlist(member, neighbor(below, axis, -1), axis, lists);
            }
        }
    }

    /** The runs of two or more members that differ only along an axis, each in order of degree. */
    int[][] lines(int axis) {
        int[][] lines = new int[size][];
        int count = 0;
        int[] line = new int[NestedNodes.MAX_DEGREE + 1];
        for (int member = 0; member < size; member++) {
            if (members[member][axis] == 1) {
                line[0] = neighbor(member, axis, -1);
                int length = 1;
                for (int next = member; next >= 0; next = neighbor(next, axis, 1)) {
                    line[length++] = next;
                }
                lines[count++] = Arrays.copyOf(line, length);
            }
        }
        return Arrays.copyOf(lines, count);
    }

    /** Multiplies the values on each line, in place, by the leading block of an upper triangular matrix. */
    static void transformLines(int[][] lines, double[][] upper, double[] values) {
        for (int[] line : lines) {
            for (int j = 0; j < line.length; j++) {
                double sum = 0;
                for (int k = j; k < line.length; k++) {
                    sum += upper[j][k] * values[line[k]];
                }
                values[line[j]] = sum;
            }
        }
    }
}
