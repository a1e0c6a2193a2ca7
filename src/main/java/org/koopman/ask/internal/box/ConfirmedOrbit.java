package org.koopman.ask.internal.box;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.spectral.Cuboid;

/**
 * The stretches of orbit in a patch that real calls have confirmed, as a set of small cells. A cell's size is a power
 * of two that follows the distance between checks, so the record is as fine as the checks that it stands for.
 */
final class ConfirmedOrbit {
    /** Cells are between a third and a sixth of the distance between checks. */
    private static final double CELLS_PER_GAP = 3;
    /** A key is a 63-bit hash of the level and the cell numbers; this shift folds its high bits into its low ones. */
    private static final int FOLD = 29;
    private static final int FINEST_LEVEL = -48;
    static final long HASH_MULTIPLIER = 0x9E3779B97F4A7C15L;
    private static final int FIRST_CAPACITY = 256;

    private final Cuboid box;
    private final double[] inverseRadius;
    private final double[] start;
    private final double[] end;
    /** An open hash table of keys, none of which is zero. */
    private long[] slots = new long[0];
    private int size;

    ConfirmedOrbit(Cuboid box) {
        this.box = box;
        start = new double[box.radius.length];
        end = new double[start.length];
        inverseRadius = new double[start.length];
        Arrays.setAll(inverseRadius, i -> 1 / box.radius[i]);
    }

    /** The exponent of the cell size for checks at these two states. */
    int level(double[] from, double[] to) {
        return Math.max(FINEST_LEVEL, Math.getExponent(box.distance(from, to) / CELLS_PER_GAP));
    }

    /** Whether a state is confirmed. The level wavers from one passage to the next, so its neighbors count. */
    boolean covers(double[] state, int level) {
        return size > 0 && (has(state, level) || has(state, level - 1) || has(state, level + 1));
    }

    /** Adds the straight stretch between two confirmed states. */
    void extend(double[] from, double[] to, int level) {
        if (2 * size >= slots.length) {
            long[] old = slots;
            slots = new long[Math.max(FIRST_CAPACITY, 2 * old.length)];
            for (long key : old) {
                if (key != 0) {
                    slots[slotOf(key)] = key;
                }
            }
        }
        place(from, level, start);
        place(to, level, end);
        double cells = 0;
        for (int i = 0; i < start.length; i++) {
            cells = Math.max(cells, Math.abs(end[i] - start[i]));
        }
        // Two marks to a cell leave none out but for clipped corners.
        int marks = 1 + (int) (2 * cells);
        for (int k = 0; k <= marks; k++) {
            long key = key(level, (double) k / marks);
            int slot = slotOf(key);
            size += slots[slot] == 0 ? 1 : 0;
            slots[slot] = key;
        }
    }

    /** The memory that the next {@link #extend} adds. */
    long growth() {
        return 2 * size >= slots.length ? (long) Long.BYTES * Math.max(FIRST_CAPACITY, slots.length) : 0;
    }

    long bytes() {
        return (long) Long.BYTES * slots.length;
    }

    private boolean has(double[] state, int level) {
        place(state, level, start);
        return slots[slotOf(key(level, 0))] != 0;
    }

    /** Writes a state's position in cells. */
    private void place(double[] state, int level, double[] position) {
        double cells = Vectors.powerOfTwo(-level);
        for (int i = 0; i < state.length; i++) {
            position[i] = (state[i] - box.center[i]) * inverseRadius[i] * cells;
        }
    }

    /** The key of the cell at a share of the way from {@link #start} to {@link #end}. */
    private long key(int level, double share) {
        long key = level;
        for (int i = 0; i < start.length; i++) {
            key = (key ^ key >>> FOLD) * HASH_MULTIPLIER + (long) Math.floor(start[i] + share * (end[i] - start[i]));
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
