package org.koopman.ask.internal.step;

import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.peer.Allowance;

/**
 * What a scheme has found in one attempt at a step. A run has one. The loop resets it between attempts, the scheme
 * fills it in, and all others only read it.
 */
public final class Trial {
    /** The times at its two ends, and the time between them without a sign. */
    public double start;
    public double end;
    public double length;
    /** The state at its end, and the derivative there if the equations have been called for it. */
    public final double[] state;
    public final double[] rate;
    public boolean hasRate;
    /** The tolerances of the primary equations over the step. */
    public final Norm norm;
    /** The error that they are allowed, and whether that follows from a pace that this attempt has measured. */
    public final Allowance allowance = new Allowance();
    public boolean paced;
    /** The longest time in the step that no call vouches for. */
    public double unseen;
    /** Whether it looks as if it had met a jump. */
    public boolean rough;
    /** Whether its primary equations are within the tolerances, which is all that is asked of the shortest step. */
    public boolean tolerable;
    /** The rate L at which the field changes with the state, or 0, and the solution's own rate per step. */
    public double fieldRate;
    public double ownRate;

    /** A trial for so many equations, and so many primary ones. */
    public Trial(int dimension, int primary) {
        state = new double[dimension];
        rate = new double[dimension];
        norm = new Norm(0, primary);
    }

    /** Forgets the attempt before, and takes the peer's allowance until this one has measured its own. */
    public void clear(Allowance expected) {
        allowance.copy(expected);
        length = 0;
        hasRate = false;
        paced = false;
        rough = false;
        tolerable = false;
        fieldRate = 0;
        ownRate = 0;
    }

    /** Sets the tolerances by the start alone, since the end of a failed step can be wild. Returns the size there. */
    public double discardEnd(Tolerance tolerance, double[] startState) {
        return norm.weighAt(tolerance, startState);
    }

    /** Sets the two times. */
    public void cover(double from, double to) {
        start = from;
        end = to;
        length = Math.abs(to - from);
    }

    /** Takes in the pace, the rate of the fastest mode, and the largest component that moves, in tolerances. */
    public void observe(double pace, double fastestRate, double size) {
        allowance.observe(pace, fastestRate, size);
        paced = true;
    }
}
