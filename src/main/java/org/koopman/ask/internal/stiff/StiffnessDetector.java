package org.koopman.ask.internal.stiff;

import org.koopman.ask.internal.control.RunState;

/** Decides, by counting calls, when a tube gets a Jacobian and when it goes on without. */
public final class StiffnessDetector {
    /** Without a Jacobian, a step is held back by stiffness when h L is above this ... */
    private static final double STRAINED = 0.15;
    /** ... and the field's rate L is this many times the solution's own. */
    private static final double SEPARATION = 6;
    /** Calls that must go into such steps before a Jacobian is tried, besides half of what that may cost. */
    private static final double EVIDENCE = 20;
    /** About the most that a first Jacobian costs, in calls. */
    private static final int SEARCH_CALLS = 100;
    /** Below this h |lambda| a Jacobian buys nothing ... */
    private static final double IDLE = 0.7;
    /** ... and it is dropped after this many such attempts in a row. */
    private static final int IDLE_STEPS = 4;

    private final RunState run;
    private boolean on;
    private double evidence;
    private int idleSteps;

    /** A detector for a run, which starts with no Jacobian. */
    public StiffnessDetector(RunState run) {
        this.run = run;
    }

    /** Whether the coming step is to have a Jacobian. */
    public boolean isOn() {
        return on;
    }

    /** Whether stiffness seems to be what holds the steps without a Jacobian back. */
    public boolean isStrained() {
        return evidence > 0;
    }

    /** Asks for a Jacobian. */
    public void turnOn() {
        on = true;
    }

    /** Goes on without one. */
    public void turnOff() {
        on = false;
        evidence = 0;
        idleSteps = 0;
    }

    /** Records an attempt with a Jacobian, after which the next step will have this h |lambda|. */
    public void observeStiff(double strain) {
        idleSteps = strain < IDLE ? idleSteps + 1 : 0;
        if (idleSteps == IDLE_STEPS) {
            turnOff();
        }
    }

    /**
     * Records an attempt without one.
     *
     * @param rate the field's rate L
     * @param ownRate the solution's own rate per step, or 0 if the attempt has failed
     */
    public void observePlain(int calls, double rate, double length, double ownRate) {
        double strain = rate * length;
        if (strain > STRAINED && strain > SEPARATION * ownRate) {
            evidence += calls;
            double cost = EVIDENCE + Math.min(run.dimension(), SEARCH_CALLS) / 2.0;
            // Without a Jacobian, a unit of L t takes several calls, so this leaves room to repay one.
            on |= evidence >= cost && rate * run.horizon() > cost;
        } else if (evidence > 0) {
            evidence = Math.floor(evidence / 2);
        }
    }
}
