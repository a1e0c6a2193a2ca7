package org.koopman.ask.internal.lobatto;

import java.util.Arrays;

/**
 * The rows of the equations that are known exactly, K q = v: the derivative of a position q is another component, its
 * velocity v. They are found by value, in calls that are made anyway, and every later call tests them.
 */
final class Pairs {
    /** A derivative is a component if they differ by no more than this share, which is a few last places. */
    private static final double SAME = 8 * Math.ulp(1.0);
    private static final int GOLDEN = 0x9E3779B9;

    /** For each component its velocity, and the position that it is the velocity of, or -1. */
    final int[] velocities;
    final int[] moved;
    /** The first {@link #count} are the components that have a velocity. */
    int[] positions = {};
    int count;

    /** Whether a later search may find more, since some values were zero or equal, or a pair has been dropped. */
    private boolean open = true;
    private long attempts;

    Pairs(int dimension) {
        velocities = new int[dimension];
        Arrays.fill(velocities, -1);
        moved = velocities.clone();
    }

    /** Whether the coming attempt is one to search in. They grow ever rarer, so an open question costs nothing. */
    boolean beginAttempt() {
        attempts++;
        return open && (attempts & attempts - 1) == 0;
    }

    /** Gives up all pairs, until {@link #reopen}. */
    void suspend() {
        Arrays.fill(velocities, -1);
        Arrays.fill(moved, -1);
        count = 0;
        open = false;
    }

    /** Lets a search be made again. */
    void reopen() {
        open = true;
    }

    boolean isOpen() {
        return open;
    }

    /** Looks for more pairs in one call, in time linear in the dimension. */
    void search(double[] state, double[] rate) {
        // An open hash table of the components, each plus one. One whose value comes up twice is negated.
        int[] table = new int[Integer.highestOneBit(state.length) << 2];
        for (int v = 0; v < state.length; v++) {
            int slot = slot(table, state, state[v]);
            table[slot] = table[slot] == 0 ? v + 1 : -Math.abs(table[slot]);
        }
        open = false;
        for (int q = 0; q < state.length; q++) {
            int v = velocities[q] >= 0 || moved[q] >= 0 ? -1 : table[slot(table, state, rate[q])] - 1;
            if (v < -1 || v >= 0 && rate[q] == 0) {
                open = true;
            } else if (v >= 0 && v != q && velocities[v] < 0 && moved[v] < 0) {
                positions = count == positions.length ? Arrays.copyOf(positions, state.length) : positions;
                positions[count++] = q;
                velocities[q] = v;
                moved[v] = q;
            }
        }
    }

    /** The slot that holds a value, or else a free one. The last places do not count in the hash. */
    private static int slot(int[] table, double[] state, double value) {
        int mask = table.length - 1;
        long rounded = Double.doubleToRawLongBits(value + 0.0) + (1 << 9) >>> 10;
        int slot = Long.hashCode(rounded) * GOLDEN >>> Integer.numberOfLeadingZeros(mask);
        while (table[slot] != 0 && !isSame(value, state[Math.abs(table[slot]) - 1])) {
            slot = slot + 1 & mask;
        }
        return slot;
    }

    private static boolean isSame(double rate, double component) {
        return Math.abs(rate - component) <= SAME * Math.abs(component);
    }

    /** Tells whether all pairs hold in a call, and drops those that do not. */
    boolean holdIn(double[] state, double[] rate) {
        for (int k = 0; k < count; k++) {
            if (!isSame(rate[positions[k]], state[velocities[positions[k]]])) {
                drop(state, rate);
                return false;
            }
        }
        return true;
    }

    private void drop(double[] state, double[] rate) {
        for (int k = count - 1; k >= 0; k--) {
            int q = positions[k];
            if (!isSame(rate[q], state[velocities[q]])) {
                moved[velocities[q]] = -1;
                velocities[q] = -1;
                positions[k] = positions[--count];
            }
        }
        open = true;
    }
}
