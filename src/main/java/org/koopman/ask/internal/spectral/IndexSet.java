package org.koopman.ask.internal.spectral;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A growing set of multi-indices that holds, with each member, all below it. A member names both a node, through
 * {@link NestedNodes}, and the product of Newton polynomials that belongs to it. Members follow those below them.
 */
final class IndexSet {
    private static final int FIRST_CAPACITY = 32;

    private final int dimension;
    private byte[][] members = new byte[FIRST_CAPACITY][];
    /** For each member and axis, the number of the member just below and of the one just above, plus one. */
    private int[] links;
    private int size = 1;

    /** The set that holds only the zero index. */
    IndexSet(int dimension) {
        this.dimension = dimension;
        members[0] = new byte[dimension];
        links = new int[2 * dimension * FIRST_CAPACITY];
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

    /** The last axis along which a member other than the first has a degree. */
    int lastAxis(int member) {
        int axis = dimension - 1;
        while (members[member][axis] == 0) {
            axis--;
        }
        return axis;
    }

    /** The highest degree along an axis. */
    int degree(int axis) {
        int degree = 0;
        for (int member = neighbor(0, axis, 1); member >= 0; member = neighbor(member, axis, 1)) {
            degree++;
        }
        return degree;
    }

    /** The member whose degree along an axis differs from this one's by a change of 1 or -1, or -1 if there is none. */
    int neighbor(int member, int axis, int change) {
        return links[link(member, axis, change)] - 1;
    }

    private int link(int member, int axis, int change) {
        return 2 * (member * dimension + axis) + (change > 0 ? 1 : 0);
    }

    /** Adds the member just above one along an axis, after all below it that are missing, and returns its number. */
    int raise(int member, int axis) {
        if (neighbor(member, axis, 1) >= 0) {
            return neighbor(member, axis, 1);
        }
        for (int other = 0; other < dimension; other++) {
            if (other != axis && members[member][other] > 0) {
                raise(neighbor(member, other, -1), axis);
            }
        }
        if (size == members.length) {
            members = Arrays.copyOf(members, 2 * size);
            links = Arrays.copyOf(links, 2 * links.length);
        }
        members[size] = members[member].clone();
        members[size][axis]++;
        for (int other = 0; other < dimension; other++) {
            if (members[size][other] > 0) {
                int below = other == axis ? member : neighbor(neighbor(member, other, -1), axis, 1);
                links[link(size, other, -1)] = below + 1;
                links[link(below, other, 1)] = size + 1;
            }
        }
        return size++;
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
