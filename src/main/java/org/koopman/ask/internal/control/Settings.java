package org.koopman.ask.internal.control;

/** What the user has asked of a run. Step lengths are magnitudes. */
public final class Settings {
    /** The safety factor that the tuning constants were measured with, and Commons Math's default. */
    public static final double USUAL_SAFETY = 0.9;

    /** The error allowed in a step. */
    public Tolerance tolerance;
    /** The shortest step, but for the last. */
    public double minStep;
    /** The longest step. */
    public double maxStep = Double.POSITIVE_INFINITY;
    /** The first step, or a value that is not positive to have it estimated. */
    public double initialStep;
    /** The share of the estimated longest step that is tried. */
    public double safety = USUAL_SAFETY;
    /** The least share of a step that is tried after it. */
    public double minReduction = 0.2;
    /** The greatest multiple of a step that is tried after it. */
    public double maxGrowth = 10;
    /** Whether boxes may be used. */
    public boolean boxes = true;
    /** Whether tubes may be used. */
    public boolean tubes = true;
    /** Whether the equations are promised to depend on the state alone. */
    public boolean autonomous;
    /** Whether the atlas outlives the run. */
    public boolean keepAtlas;
    /** How many runs like this one are sure to share the atlas. */
    public int runs = 1;
    /** Whether event functions are watched, which see only the ends of steps unless told otherwise. */
    public boolean events;
}
