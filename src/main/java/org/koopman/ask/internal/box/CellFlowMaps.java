package org.koopman.ask.internal.box;

import java.util.HashMap;
import java.util.Map;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.step.Limits;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;

/** Divides a patch into equal cells, and gives a {@link CellFlowMap} to each where confirmed steps often start. */
final class CellFlowMaps {
    /** A map is built after about as many steps as it has nodes, so that at worst it doubles their cost. */
    private static final int VISITS_PER_DIMENSION = 20;
    /** A cell is at most this share of a step's motion wide. */
    private static final double WIDTH_SHARE = 0.5;
    /** Cells per axis of the box are at most 2^20, so that three cell numbers fit one key. */
    private static final int BITS = 20;
    /** When this many more maps have failed than succeeded, the cells are halved. */
    private static final int PATIENCE = 2;
    /** A cell's entry in the table, in bytes. */
    private static final int ENTRY_BYTES = 96;

    private final Cuboid box;
    private final Map<Long, Cell> cells = new HashMap<>();
    /** Cells per radius of the patch; 0 before the first visit. */
    private double density;
    private int failures;
    private long bytes;

    /** What is known of one cell. */
    private static final class Cell {
        int visits;
        CellFlowMap map;
    }

    CellFlowMaps(Cuboid box) {
        this.box = box;
    }

    /** The map of the cell that holds a state, or null. */
    CellFlowMap at(double[] state) {
        Cell cell = cells.isEmpty() ? null : cells.get(key(state));
        return cell == null || cell.map == null || !cell.map.holds(state) ? null : cell.map;
    }

    /** Counts a confirmed step, and builds its cell's map if the time has come. */
    void visit(Patch patch, Position start, Limits limits, Trial trial, PatchChecks checks, int order) {
        if (density == 0) {
            double motion = box.distance(start.state, trial.state);
            density = Math.scalb(1.0, Math.min(BITS - 1, -Math.getExponent(WIDTH_SHARE * motion)));
        }
        Cell cell = cells.computeIfAbsent(key(start.state), key -> new Cell());
        bytes += cell.visits == 0 ? ENTRY_BYTES : 0;
        int due = VISITS_PER_DIMENSION * start.state.length;
        if (cell.visits > due || ++cell.visits <= due) {
            return;
        }
        CellFlowMap map = new CellFlowMap(cellAround(start.state), limits, trial, checks, order);
        if (map.collocate(patch, limits)) {
            cell.map = map;
            bytes += Patch.OVERHEAD + map.bytes();
            failures--;
        } else if (++failures > PATIENCE && density < 1 << BITS - 1) {
            density *= 2;
            failures = 0;
            cells.clear();
            bytes = 0;
        }
    }

    /** The most that one visit adds to {@link #bytes()}. */
    static long growth() {
        return ENTRY_BYTES + Patch.OVERHEAD + 6L * Double.BYTES * CellFlowMap.MAX_TERMS;
    }

    long bytes() {
        return bytes;
    }

    private long number(double[] state, int axis) {
        return (long) Math.floor((box.toUnit(axis, state[axis]) + 1) * density);
    }

    private long key(double[] state) {
        long key = 0;
        for (int i = 0; i < state.length; i++) {
            key = (key << BITS) + number(state, i);
        }
        // An odd multiplier is one to one, and spreads the keys over the table.
        return key * ConfirmedOrbit.HASH_MULTIPLIER;
    }

    private Cuboid cellAround(double[] state) {
        double[] center = new double[state.length];
        double[] radius = new double[state.length];
        for (int i = 0; i < state.length; i++) {
            center[i] = box.fromUnit(i, (number(state, i) + 0.5) / density - 1);
            radius[i] = box.radius[i] / (2 * density);
        }
        return new Cuboid(center, radius);
    }
}
