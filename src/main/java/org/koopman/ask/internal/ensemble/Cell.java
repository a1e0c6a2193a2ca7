package org.koopman.ask.internal.ensemble;

import java.util.Arrays;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.NestedNodes;
import org.koopman.ask.internal.spectral.StandardNormal;

/**
 * A box in the coordinates of the uncertain axes, with the nodes that suit the density along each. A normal axis that
 * has not been cut has the center 0 and the radius 1, and covers the whole line. Immutable.
 */
final class Cell {
    /** A point on or past a face is moved in until this share of the members lies beyond it. */
    private static final double EDGE = 1e-3;

    final Cuboid box;
    final NestedNodes[] nodes;
    /** The probability that a member lies in it. */
    final double share;

    Cell(Cuboid box, NestedNodes[] nodes, double share) {
        this.box = box;
        this.nodes = nodes;
        this.share = share;
    }

    /** Whether it covers the whole line along a normal axis. */
    boolean isUnbounded(int axis) {
        return nodes[axis] == NestedNodes.NORMAL;
    }

    /** Its least coordinate along an axis. The whole line ends where a map refuses its inputs. */
    double lower(int axis) {
        return isUnbounded(axis) ? -NormalInputs.FARTHEST : box.fromUnit(axis, -1);
    }

    /** Its largest coordinate along an axis. */
    double upper(int axis) {
        return isUnbounded(axis) ? NormalInputs.FARTHEST : box.fromUnit(axis, 1);
    }

    /** Its first node, in its own unit coordinates. */
    double[] firstNode() {
        return Arrays.stream(nodes).mapToDouble(own -> own.node(0)).toArray();
    }

    /** For normal inputs: the point, in its own unit coordinates, at the same quantiles as standard normal values. */
    double[] place(double[] standard) {
        double[] point = new double[standard.length];
        Arrays.setAll(point, k -> isUnbounded(k) ? standard[k]
                : box.toUnit(k, StandardNormal.within(lower(k), upper(k), standard[k])));
        return point;
    }

    /** For normal inputs: the standard normal values that {@link #place} takes to some coordinates, or near to them. */
    double[] standardize(double[] coordinates) {
        double[] standard = new double[coordinates.length];
        Arrays.setAll(standard, k -> isUnbounded(k) ? coordinates[k] : StandardNormal.quantile(Math.max(EDGE,
                Math.min(1 - EDGE, StandardNormal.between(lower(k), coordinates[k])
                        / StandardNormal.between(lower(k), upper(k))))));
        return standard;
    }

    /** The same cell with another range along an axis, and so another share. */
    Cell narrowed(int axis, double center, double radius, NestedNodes own, double newShare) {
        Cell part = new Cell(new Cuboid(box.center.clone(), box.radius.clone()), nodes.clone(), newShare);
        part.box.center[axis] = center;
        part.box.radius[axis] = radius;
        part.nodes[axis] = own;
        return part;
    }
}
