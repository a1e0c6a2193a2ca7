package org.koopman.ask.internal.neighborhood;

import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;

/**
 * The stretches of orbit in a patch that real calls have confirmed, as a set of small cells. A cell's size is a power
 * of two that follows the distance between checks, so the trail is as fine as the checks that it stands for.
 */
final class Trail {
    /** Cells are between a third and a sixth of the distance between checks. */
    private static final double CELLS_PER_GAP = 3;
    /** A key is a 63-bit hash of the level and the cell numbers; this shift folds its high bits into its low ones. */
    private static final int FOLD = 29;
    private static final int FINEST_LEVEL = -48;
    static final long HASH_MULTIPLIER = 0x9E3779B97F4A7C15L;
    private static final int FIRST_CAPACITY = 256;

    private final Cuboid box;
    /** An open hash table of keys, none of which is zero. */
    private long[] slots = new long[0];
    private int size;

    Trail(Cuboid box) {
        this.box = box;
    }

    /** The exponent of the cell size for checks at these two states. */
    int level(double[] from, double[] to) {
        return Math.max(FINEST_LEVEL, Math.getExponent(box.distance(from, to) / CELLS_PER_GAP));
    }

    /** Whether a state lies on the trail. The level wavers from one passage to the next, so its neighbors count. */
    boolean covers(double[] state, int level) {
        return size > 0 && (has(key(state, state, 0, level)) || has(key(state, state, 0, level - 1))
                || has(key(state, state, 0, level + 1)));
    }

    /** Adds the straight stretch between two confirmed states. */
    void extend(double[] from, double[] to, int level) {
        if (4 * size >= slots.length) {
            long[] old = slots;
            slots = new long[Math.max(FIRST_CAPACITY, 2 * old.length)];
            for (long key : old) {
                if (key != 0) {
                    slots[slotOf(key)] = key;
                }
            }
        }
        int marks = (int) (4 * CELLS_PER_GAP);
        for (int k = 0; k <= marks; k++) {
            long key = key(from, to, (double) k / marks, level);
            int slot = slotOf(key);
            size += slots[slot] == 0 ? 1 : 0;
            slots[slot] = key;
        }
    }

    /** The memory that the next {@link #extend} adds. */
    long growth() {
        return 4 * size >= slots.length ? (long) Long.BYTES * Math.max(FIRST_CAPACITY, slots.length) : 0;
    }

    long bytes() {
        return (long) Long.BYTES * slots.length;
    }

    private boolean has(long key) {
        return slots[slotOf(key)] != 0;
    }

    private long key(double[] from, double[] to, double share, int level) {
        double cells = Vectors.powerOfTwo(-level);
        long key = level;
        for (int i = 0; i < from.length; i++) {
            double x = from[i] + share * (to[i] - from[i]);
            key = (key ^ key >>> FOLD) * HASH_MULTIPLIER + (long) (((x - box.center[i]) / box.radius[i] + 2) * cells);
        }
        return key * HASH_MULTIPLIER | 1;
    }

    private int slotOf(long key) {
        int mask = slots.length - 1;
        int slot = (int) (key >>> Long.numberOfLeadingZeros(mask));
        while (slots[slot] != 0 && slots[slot] != key) {
            slot = slot + 1 & mask;
        }
        return slot;
    }
}
