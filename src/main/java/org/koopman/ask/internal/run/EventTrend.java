package org.koopman.ask.internal.run;

/**
 * Extrapolates one event function to zero, along the secant through its values at the ends of the latest two slices.
 * It goes by what the host has read, since a function may remember each read.
 */
public final class EventTrend {
    private double resolution;
    private double direction;
    /** The farthest read so far, and the one that ended the slice before. A value of NaN stands for none. */
    private double time;
    private double value = Double.NaN;
    private double timeBefore;
    private double valueBefore = Double.NaN;
    private boolean fired;

    /** Begins a call that goes from one time to another. */
    public void begin(double start, double end) {
        direction = end < start ? -1 : 1;
        forget();
    }

    /** Keeps the slices longer than a time below which the host would not search them. */
    public void setResolution(double shortest) {
        resolution = shortest;
    }

    /** Takes in a value that the host has read. */
    public void read(double at, double g) {
        if (Double.isNaN(value) || direction * (at - time) >= 0) {
            time = at;
            value = g;
        }
    }

    /** Records that the function's handler has been called. */
    public void fire() {
        fired = true;
    }

    /** Whether it has been called in this slice. */
    boolean hasFired() {
        return fired;
    }

    /** The time in which the secant reaches zero, or infinity if it leads away. */
    double timeToZero() {
        double share = value / valueBefore;
        // The rest of a step is split evenly, which can halve a slice.
        return share > 0 && share < 1 ? Math.max(Math.abs(time - timeBefore) * share / (1 - share), 2 * resolution)
                : Double.POSITIVE_INFINITY;
    }

    /** Goes on to the next slice. */
    void endSlice() {
        timeBefore = time;
        valueBefore = value;
        value = Double.NaN;
        fired = false;
    }

    /** Drops the values, since a reset has left them behind. */
    void forget() {
        value = Double.NaN;
        valueBefore = Double.NaN;
    }
}
