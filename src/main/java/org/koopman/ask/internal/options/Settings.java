package org.koopman.ask.internal.options;

import static org.koopman.ask.internal.linear.Scalars.max;

import java.util.function.Consumer;
import org.koopman.ask.internal.Message;
import org.koopman.ask.trace.Attempt;

/** What the user has asked of a run. Step lengths are magnitudes. Setters refuse senseless values. */
public final class Settings {
    /** The safety factor that the tuning constants were measured with, and both hosts' default. */
    private static final double USUAL_SAFETY = 0.9;

    /** The kinds of neighborhood that the latest run has started with. */
    public boolean boxes = true;
    public boolean tubes = true;
    /** The first step, or a value that is not positive to have it estimated. */
    public double initialStep;
    /** Whether the user has said that the equations depend on the state alone, and that they are costly. */
    public boolean autonomous;
    public boolean costly;
    /** Whether the atlas outlives the run, and how many runs like this one are sure to share it. */
    public boolean keepAtlas;
    public int runs = 1;
    /** Whether event functions are watched, which see only the ends of steps unless told otherwise. */
    public boolean events;

    /** Who is told of each attempt, or null. */
    public Consumer<? super Attempt> listener;

    private double minStep;
    private double maxStep = Double.POSITIVE_INFINITY;
    private Tolerance tolerance;
    private double safety = USUAL_SAFETY;
    private double safetyShare = 1;
    private double minReduction = 0.2;
    private double maxGrowth = 10;

    /** The settings for the parts of one shortest step: the same accuracy, in tubes, with no minimal step. */
    public Settings forParts() {
        Settings parts = new Settings();
        parts.autonomous = autonomous;
        parts.events = events;
        parts.listener = listener;
        parts.maxStep = maxStep;
        parts.tolerance = tolerance;
        parts.setSafety(safety);
        parts.minReduction = minReduction;
        parts.maxGrowth = maxGrowth;
        return parts;
    }

    /** The shortest step that the arithmetic allows at a time: four to eight units in its last place. */
    public static double resolution(double time) {
        return 4 * Math.ulp(1.0) * Math.abs(time) + 4 * Double.MIN_VALUE;
    }

    /** The shortest step that the user and the arithmetic allow at a time. */
    public double shortestStep(double time) {
        return max(minStep, resolution(time));
    }

    /** The shortest step, but for the last. */
    public double minStep() {
        return minStep;
    }

    /** The longest step. */
    public double maxStep() {
        return maxStep;
    }

    /** Sets both. Where they conflict the longest wins, as it does in the hosts' own methods. */
    public void setStepRange(double shortest, double longest) {
        Message.require(longest > 0, "the maximal step", "positive", longest);
        Message.require(shortest >= 0, "the minimal step", "a number", shortest);
        minStep = shortest < longest ? shortest : longest;
        maxStep = longest;
    }

    /** The error allowed in a step. */
    public Tolerance tolerance() {
        return tolerance;
    }

    public void setTolerance(Tolerance value) {
        tolerance = value;
    }

    /** Sets the same tolerances for so many components, unless they hold already. The time is for a message. */
    public void setTolerance(int dimension, double absolute, double relative, double time) {
        if (tolerance == null || !tolerance.matches(dimension, absolute, relative)) {
            tolerance = Tolerance.uniform(dimension, absolute, relative, time);
        }
    }

    /** The same with tolerances for each component. */
    public void setTolerance(double[] absolute, double[] relative, double time) {
        if (tolerance == null || !tolerance.matches(absolute, relative)) {
            tolerance = new Tolerance(absolute, relative, time);
        }
    }

    /** The share of the estimated longest step that is tried. */
    public double safety() {
        return safety;
    }

    /** The same as a share of the usual one. */
    public double safetyShare() {
        return safetyShare;
    }

    public void setSafety(double value) {
        Message.require(value > 0 && value <= Double.MAX_VALUE, "the safety factor", "positive and finite", value);
        safety = value;
        safetyShare = value / USUAL_SAFETY;
    }

    /** The least share of a step that is tried after it. */
    public double minReduction() {
        return minReduction;
    }

    public void setMinReduction(double value) {
        Message.require(value >= 0 && value < 1, "the minimal reduction", "in [0, 1)", value);
        minReduction = value;
    }

    /** The greatest multiple of a step that is tried after it. */
    public double maxGrowth() {
        return maxGrowth;
    }

    public void setMaxGrowth(double value) {
        Message.require(value >= 1, "the maximal growth", "at least 1", value);
        maxGrowth = value;
    }

    /** Whether calls are what costs. A promise of autonomy says so too. */
    public boolean callsAreCostly() {
        return costly || autonomous;
    }
}
