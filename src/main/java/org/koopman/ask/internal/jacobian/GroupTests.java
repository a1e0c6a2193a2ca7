package org.koopman.ask.internal.jacobian;

import java.util.Arrays;
import org.koopman.ask.internal.linear.Pattern;

/**
 * Narrows down where a Jacobian has entries, in far fewer calls than it has columns and whatever their order. Each
 * round raises the columns with each remainder modulo some number, and notes which rows answer. A column remains a
 * candidate for a row that has answered to it in every round. The moduli have no common factor, so few false ones do.
 */
final class GroupTests {
    /** At most 64, so that a row's answers in a round are the bits of one number. */
    private static final int[] MODULI = {7, 8, 9, 11, 13, 17, 19, 23, 25, 29, 31, 37, 41, 43, 47, 53, 59, 61};
    /** False candidates in a row that cost less to sort out by colors than by another round. */
    private static final double FEW_FALSE = 4;
    /** A row that has answered to every group of this many rounds is not going to be resolved. */
    private static final int SATURATED_ROUNDS = 5;

    private final Differences differences;
    private final int size;
    private final long[][] answers = new long[MODULI.length][];
    private final byte[][] remainders = new byte[MODULI.length][];
    /** For each row, the number of columns that would pass its tests by chance. */
    private final double[] chance;
    private int rounds;
    private int calls;

    GroupTests(Differences differences) {
        this.differences = differences;
        size = differences.size();
        chance = new double[size];
        Arrays.fill(chance, size);
    }

    /** A pattern that holds all entries and some more, or null if too many rows are too full to tell. */
    Pattern candidates() {
        int few = Math.min(Coloring.FEW_ROWS / 2, size / Coloring.DENSE_ROW);
        while (rounds < MODULI.length && rowsAbove(FEW_FALSE) > few) {
            if (calls + MODULI[rounds] > size
                    || rounds >= SATURATED_ROUNDS && rowsAbove(size / 2.0) > Coloring.FEW_ROWS) {
                return null;
            }
            test(MODULI[rounds]);
        }
        return rowsAbove(Coloring.DENSE_ROW) > Coloring.FEW_ROWS ? null : decode();
    }

    /**
     * Goes on while some of the given rows have many false candidates that the rounds are still removing, for at most
     * half the calls that the columns would take one by one. Returns the new candidates, or null if it made no round.
     */
    Pattern narrow(int[] rows) {
        int before = rounds;
        while (rounds < MODULI.length && 2 * (calls + MODULI[rounds]) < size
                && Arrays.stream(rows).anyMatch(i -> chance[i] > Coloring.DENSE_ROW / 2.0 && chance[i] <= size - 1)) {
            test(MODULI[rounds]);
        }
        return rounds > before ? decode() : null;
    }

    private int rowsAbove(double limit) {
        int count = 0;
        for (double expected : chance) {
            count += expected > limit ? 1 : 0;
        }
        return count;
    }

    private void test(int modulus) {
        long[] bits = new long[size];
        int[] color = new int[size];
        remainders[rounds] = new byte[size];
        for (int j = 0; j < size; j++) {
            color[j] = j == 0 || color[j - 1] == modulus - 1 ? 0 : color[j - 1] + 1;
            remainders[rounds][j] = (byte) color[j];
        }
        differences.probe(Coloring.group(color, modulus), (group, response) -> {
            for (int i = 0; i < size; i++) {
                bits[i] |= response[i] != 0 ? 1L << group : 0;
            }
        });
        answers[rounds] = bits;
        for (int i = 0; i < size; i++) {
            chance[i] *= (double) Long.bitCount(bits[i]) / modulus;
        }
        rounds++;
        calls += modulus;
    }

    private Pattern decode() {
        Pattern.Builder pattern = new Pattern.Builder(size);
        int[] found = new int[size + 1];
        int count = 0;
        for (int i = 0; i < size; i++) {
            count = i > 0 && isShifted(i) ? shift(i, found, count) : collect(i, rounds - 1, 0, 1, found, 0);
            for (int k = 0; k < count; k++) {
                pattern.add(found[k]);
            }
            pattern.endRow();
        }
        return pattern.build();
    }

    /** Whether a row's answers are those of the row before, moved on by one column, as they are in a stencil. */
    private boolean isShifted(int row) {
        for (int r = 0; r < rounds; r++) {
            long before = answers[r][row - 1];
            if (answers[r][row] != ((before << 1 | before >>> MODULI[r] - 1) & (1L << MODULI[r]) - 1)) {
                return false;
            }
        }
        return true;
    }

    private int shift(int row, int[] found, int count) {
        int kept = 0;
        for (int k = 0; k < count; k++) {
            if (found[k] + 1 < size) {
                found[kept++] = found[k] + 1;
            }
        }
        return collect(row, rounds - 1, 0, size, found, kept);
    }

    /**
     * Lists the columns {@code first + k stride} that pass a round and all before it. Those that pass one round are
     * classes of a longer stride, so most columns are never looked at.
     */
    private int collect(int row, int round, int first, int stride, int[] found, int count) {
        int filled = count;
        if (round < 0) {
            for (int j = first; j < size; j += stride) {
                found[filled++] = j;
            }
            return filled;
        }
        int longer = (int) Math.min(size, (long) stride * MODULI[round]);
        for (int j = first; j < longer; j += stride) {
            if ((answers[round][row] >>> remainders[round][j] & 1) != 0) {
                filled = collect(row, round - 1, j, longer, found, filled);
            }
        }
        return filled;
    }
}
