package org.koopman.ask.internal.spectral;

/** An axis-aligned box, and the map between it and the cube [-1, 1]^d. It keeps the arrays that it is given. */
public final class Cuboid {
    /** The midpoint. */
    public final double[] center;
    /** Half the width along each axis. */
    public final double[] radius;

    /** The box with the given midpoint and half-widths. */
    public Cuboid(double[] center, double[] radius) {
        this.center = center;
        this.radius = radius;
    }

    /** The box between two corners. */
    public static Cuboid between(double[] lower, double[] upper) {
        double[] center = new double[lower.length];
        double[] radius = new double[lower.length];
        for (int i = 0; i < center.length; i++) {
            radius[i] = upper[i] / 2 - lower[i] / 2;
            center[i] = lower[i] + radius[i];
        }
        return new Cuboid(center, radius);
    }

    /** The lower half along an axis for a side of -1, and the upper half for 1. */
    public Cuboid half(int axis, int side) {
        Cuboid half = new Cuboid(center.clone(), radius.clone());
        half.radius[axis] /= 2;
        half.center[axis] += side * half.radius[axis];
        return half;
    }

    /** Maps a point of the box to the cube. */
    public void toUnit(double[] x, double[] unit) {
        for (int i = 0; i < center.length; i++) {
            unit[i] = toUnit(i, x[i]);
        }
    }

    /** The same along one axis. */
    public double toUnit(int axis, double x) {
        return (x - center[axis]) / radius[axis];
    }

    /** Maps a point of the cube to the box. */
    public void fromUnit(double[] unit, double[] x) {
        for (int i = 0; i < center.length; i++) {
            x[i] = fromUnit(i, unit[i]);
        }
    }

    /** The same along one axis. */
    public double fromUnit(int axis, double unit) {
        return center[axis] + radius[axis] * unit;
    }

    /** The same for many points, into new arrays. */
    public double[][] fromUnit(double[][] units) {
        double[][] points = new double[units.length][];
        for (int k = 0; k < units.length; k++) {
            points[k] = new double[center.length];
            fromUnit(units[k], points[k]);
        }
        return points;
    }

    /** The largest magnitude that a coordinate takes in the box. */
    public double extent(int axis) {
        return Math.abs(center[axis]) + radius[axis];
    }

    /** The largest difference between two points along any axis, in radii. */
    public double distance(double[] a, double[] b) {
        double largest = 0;
        for (int i = 0; i < center.length; i++) {
            largest = Math.max(largest, Math.abs(a[i] - b[i]) / radius[i]);
        }
        return largest;
    }

    /** Whether x lies in the box, shrunk about its center to the given share. */
    public boolean holds(double[] x, double share) {
        for (int i = 0; i < center.length; i++) {
            if (!(Math.abs(x[i] - center[i]) <= share * radius[i])) {
                return false;
            }
        }
        return true;
    }
}
