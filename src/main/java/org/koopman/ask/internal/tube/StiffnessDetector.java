package org.koopman.ask.internal.tube;

import org.koopman.ask.internal.control.Counters.Count;
import org.koopman.ask.internal.control.Pace;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.stiff.Differences;
import org.koopman.ask.internal.stiff.Jacobian;

/** Decides, by counting calls, when a tube gets a Jacobian, when that is renewed and when it is dropped. */
final class StiffnessDetector {
    /** The most equations for which a Jacobian is decomposed. It takes some 60 MB and a few seconds. */
    static final int MAX_DIMENSION = 1000;

    /** Without a Jacobian, a step is held back by stiffness when h L is above this ... */
    private static final double STRAINED = 0.5;
    /** ... and the field's rate L is this many times the solution's own. */
    private static final double SEPARATION = 8;
    /** Calls that must go into such steps before a Jacobian is tried, besides half a call per equation. */
    private static final double EVIDENCE = 20;
    /** About the calls that a stiff system costs without a Jacobian, per unit of L t. */
    private static final double CALLS_PER_RATE = 6;
    /** A Jacobian must be expected to save its own calls this many times over ... */
    private static final double RETURN = 10;
    /** ... and d^2 / 25 more, because the decomposition of a large one outweighs many cheap calls. */
    private static final double ENTRY_PER_SQUARE = 1.0 / 25;
    /** The same charge for renewing one. It is lower, since calls with a Jacobian cost d^2 each anyway. */
    private static final double RENEWAL_PER_SQUARE = 1.0 / 200;
    /** With a good Jacobian, a step takes no more sweeps than this. */
    private static final int GOOD_SWEEPS = 2;
    /** Below this h |lambda| a Jacobian buys nothing ... */
    private static final double IDLE = 2;
    /** ... and it is dropped after this many such steps in a row. */
    private static final int IDLE_STEPS = 5;
    /** A step that has left the domain this often has shrunk a hundredfold. */
    private static final int PERSISTENT_EXITS = 6;
    /** Stints with a Jacobian that are shorter than this double the evidence asked for the next. */
    private static final int SHORT_STINT = 12;

    private final RunState run;
    private final Nodes nodes;
    private final int size;
    private Differences differences;
    private ModalSection section;
    private Jacobian jacobian;
    private double[] earlier;
    private boolean wanted;
    private double sampledAt = Double.NaN;
    private double preparedAt = Double.NaN;
    private double evidence;
    private double patience = 1;
    private double waste;
    private int idleSteps;
    private int exits;
    private int stint;

    StiffnessDetector(RunState run, Nodes nodes) {
        this.run = run;
        this.nodes = nodes;
        size = run.dimension();
    }

    /** Whether the coming step is to have a Jacobian. */
    boolean isOn() {
        return wanted;
    }

    /** Whether the system has looked stiff and is too large for a Jacobian. */
    boolean isBeyondLimit() {
        return size > MAX_DIMENSION && isStrained();
    }

    /** Asks for a Jacobian at the current state, and tells whether that is anything new. */
    boolean demand() {
        if (size > MAX_DIMENSION || sampledAt == run.time()) {
            return false;
        }
        wanted = true;
        jacobian = null;
        return true;
    }

    /** Whether the Jacobian has cost more in extra sweeps than a new one would. */
    boolean isDue() {
        return jacobian != null && waste >= size + RENEWAL_PER_SQUARE * size * size && sampledAt != run.time();
    }

    /** The equations may have changed, so the Jacobian has to be sampled again. */
    void forget() {
        jacobian = null;
        sampledAt = Double.NaN;
        preparedAt = Double.NaN;
    }

    /** The section with a Jacobian for a step of about this length, or null to go without. */
    ModalSection section(double length) {
        if (!wanted) {
            return null;
        }
        if (section == null) {
            section = new ModalSection(nodes, size);
            differences = new Differences(run);
            earlier = run.state().clone();
        }
        if (preparedAt != run.time()) {
            preparedAt = run.time();
            exits = 0;
            differences.prepare(earlier);
            System.arraycopy(run.state(), 0, earlier, 0, size);
        }
        if (jacobian == null || isDue()) {
            renew(length);
        }
        if (jacobian == null) {
            drop();
            return null;
        }
        section.use(jacobian);
        return section;
    }

    private void renew(double length) {
        sampledAt = run.time();
        waste = 0;
        run.counters().add(Count.JACOBIAN);
        jacobian = Jacobian.of(differences.jacobian(), run.budget().relativeTolerance(), 1 / length);
        if (jacobian != null && differences.exposes(jacobian, length, run.time(), run.state(), run.rate())) {
            jacobian = null;
        }
    }

    /** Tells whether the Jacobian still holds at the end of the step whose sweeps have just settled. */
    boolean audit() {
        int last = nodes.last();
        if (differences.exposes(jacobian, nodes.length, nodes.times[last], nodes.states[last], nodes.rates[last])) {
            waste = Double.POSITIVE_INFINITY;
            return false;
        }
        return true;
    }

    /**
     * Records an attempt with a Jacobian that left the domain. If shorter steps do not help, it is the round-off of
     * the modes that carries a vanishing component over the edge, and the step is tried without them.
     */
    void leftDomain() {
        if (++exits == PERSISTENT_EXITS) {
            drop();
        }
    }

    /** Whether stiffness seems to be what holds the steps without a Jacobian back. */
    boolean isStrained() {
        return evidence > 0;
    }

    private void drop() {
        patience = stint < SHORT_STINT ? 2 * patience : 1;
        wanted = false;
        jacobian = null;
        evidence = 0;
        idleSteps = 0;
        stint = 0;
    }

    /** The fastest growth of any mode, or 0 without a Jacobian. */
    double growth() {
        return jacobian == null ? 0 : jacobian.growth(run.direction());
    }

    /** The largest magnitude of an eigenvalue, or 0 without a Jacobian. */
    double radius() {
        return jacobian == null ? 0 : jacobian.radius;
    }

    /** Records an attempt with a Jacobian. */
    void observeModal(int sweeps, boolean accepted) {
        waste += (nodes.rule.points - 1) * Math.max(0, accepted ? sweeps - GOOD_SWEEPS : sweeps);
        if (accepted) {
            stint++;
            idleSteps = jacobian.radius * Math.abs(nodes.length) < IDLE ? idleSteps + 1 : 0;
            if (idleSteps == IDLE_STEPS) {
                drop();
            }
        }
    }

    /**
     * Records an attempt without one.
     *
     * @param rate the field's rate L
     * @param terms the norms of the solution's Taylor terms over the step, or null if the sweeps did not converge
     */
    void observePlain(int sweeps, double rate, double[] terms) {
        double strain = rate * Math.abs(nodes.length);
        double own = terms == null ? 0 : Pace.ownRate(terms[1], terms[3], run.budget());
        if (strain > STRAINED && strain > SEPARATION * own) {
            evidence += (nodes.rule.points - 1) * sweeps;
            if (evidence >= patience * (EVIDENCE + size / 2.0) && size <= MAX_DIMENSION
                    && CALLS_PER_RATE * rate * run.remaining()
                        > RETURN * (size + EVIDENCE) + ENTRY_PER_SQUARE * size * size) {
                wanted = true;
            }
        } else {
            evidence = Math.floor(evidence / 2);
        }
    }
}
