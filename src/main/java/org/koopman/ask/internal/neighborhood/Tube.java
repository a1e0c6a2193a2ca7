package org.koopman.ask.internal.neighborhood;

import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.neighborhood.Relaxation.Outcome;
import org.koopman.ask.internal.spectral.SegmentRule;

/**
 * The flow-aligned neighborhood: full order along the path and at most first order across it. It takes any dimension,
 * dependence on time, and stiffness. This class chooses each step's length and number of nodes.
 */
final class Tube implements Neighborhood {
    /** The fewest nodes whose widest gap is within {@link Pace#GAP} of a step. */
    private static final int FEWEST_POINTS = 7;
    /** More nodes pay below this relative accuracy. Past nine they are no cheaper, since the gaps are bounded. */
    private static final double FINE = 1e-6;
    private static final int FINE_POINTS = 9;
    /** A step that something keeps below this share of the pace needs only the fewest. */
    private static final double CRAMPED = 0.7;
    /** The error, in tolerances, that a step aims at before the safety factor. */
    private static final double AIM = 0.5;
    /** With a Jacobian a step may be this many paces of the slow solution. */
    private static final double STIFF_PACES = 5;
    /** A growing mode may grow by this exponent in one step; the error estimate does not allow for more. */
    private static final double GROWTH_EXPONENT = 2;
    /** A step that would cover more than this share of what remains, and leave a sliver, covers the next share. */
    private static final double NEARLY_ALL = 0.8;
    private static final double BEFORE_LAST = 0.6;
    /** The share of a step that is tried after its sweeps have failed. */
    private static final double RETREAT = 0.4;
    /** Stiff steps without a Jacobian stay below this share of one that diverged; it rises by the next factor. */
    private static final double CEILING = 0.55;
    private static final double CEILING_RISE = 1.05;
    /** A failed step is cut to at most this share, whatever the safety factor. */
    private static final double LEAST_CUT = 0.85;
    /** From this many sweeps on a step does not grow, and with more it shrinks. */
    private static final int MANY_SWEEPS = 4;
    /** A falling trend of the step is continued, down to this ratio. */
    private static final double STEEPEST_TREND = 0.6;
    /** One sweep leaves about this share of h L of its correction as error, and at least the next share. */
    private static final double CONTRACTION_PER_STRAIN = 0.3;
    private static final double LEAST_CONTRACTION = 0.01;
    /** The field's rate L is seen along one direction at a time, so old readings fade by this factor per step. */
    private static final double FADING = 0.7;
    /** A derivative that moves the state by this many tolerances more than before has jumped between two steps. */
    private static final double JUMP = 100;

    private final Course course;
    private final Nodes nodes;
    private final PlainSection plain;
    private final Relaxation relaxation;
    private final Stiffness stiffness;
    private final Impasse impasse;
    private final double[] terms = new double[Pace.DEGREE + 1];
    private Section section;
    /** Whether the nodes hold the step that ended at the current state. */
    private boolean continuing;
    private double fieldRate = Double.NaN;
    private double ceiling = Double.POSITIVE_INFINITY;
    private double proposal;
    private double allowedBefore;
    private int points;

    Tube(Course course) {
        this.course = course;
        nodes = new Nodes(course.state.length);
        plain = new PlainSection(course, nodes);
        relaxation = new Relaxation(course, nodes);
        stiffness = new Stiffness(course, nodes);
        impasse = new Impasse(course);
        resume();
    }

    /** Takes over at the start of a run, or from a box. */
    void resume() {
        continuing = false;
        nodes.forgetHistory();
        allowedBefore = 0;
        points = FEWEST_POINTS;
        proposal = course.tally.boxSteps == 0 ? course.reach : course.safePace();
    }

    boolean isStiff() {
        return stiffness.isOn();
    }

    /** A box has found the system stiff. */
    void expectStiffness() {
        stiffness.demand();
    }

    @Override
    public boolean advance() {
        if (continuing) {
            link();
        }
        double length = proposal;
        boolean retried = false;
        while (true) {
            Outcome outcome = attempt(length);
            if (outcome == Outcome.SETTLED) {
                planNext(retried);
                return true;
            }
            course.tally.rejections++;
            length = retreat(outcome);
            retried = true;
        }
    }

    /** Makes the latest step the history of the next. The derivative at its corrected end shows the field's rate. */
    private void link() {
        double[] rate = course.rate();
        double jump = Math.abs(nodes.length) * Tolerance.distance(rate, nodes.rates[nodes.last()], course.weights);
        if (section == plain && jump > JUMP) {
            nodes.forgetHistory();
        } else {
            noteRate(relaxation.rateBetween(course.state, rate));
            nodes.shift();
        }
    }

    private void noteRate(double rate) {
        if (rate >= 0) {
            fieldRate = fieldRate >= 0 ? Math.max(rate, FADING * fieldRate) : rate;
        }
    }

    private Outcome attempt(double wanted) {
        double length = course.bounded(wanted);
        Section modal = stiffness.section(length);
        section = modal == null ? plain : modal;
        if (modal != null) {
            length = course.bounded(Math.min(length, GROWTH_EXPONENT / stiffness.growth()));
        }
        if (continuing && length < course.remaining() && length > NEARLY_ALL * course.remaining()) {
            length = course.bounded(BEFORE_LAST * course.remaining());
        }
        double rung = nodes.onRung(length);
        if (length < course.settings.maxStep && length < course.remaining() && rung >= course.shortest()
                && course.settings.maxGrowth > Nodes.RUNG) {
            length = rung;
        }
        double end = course.landing(length);
        nodes.lay(SegmentRule.of(points), course, end);
        course.nextTime = end;
        double contraction = Relaxation.UNKNOWN_CONTRACTION;
        if (modal == null && fieldRate >= 0) {
            contraction = Math.min(contraction,
                    LEAST_CONTRACTION + CONTRACTION_PER_STRAIN * fieldRate * Math.abs(nodes.length));
        }
        Outcome outcome = relaxation.run(section, contraction, modal != null);
        return outcome == Outcome.SETTLED && modal != null && !stiffness.audit() ? Outcome.DIVERGED : outcome;
    }

    /** The length to try after a failed step. */
    private double retreat(Outcome outcome) {
        double length = Math.abs(nodes.length);
        Settings settings = course.settings;
        observe(false);
        double cut = RETREAT;
        if (outcome == Outcome.UNRESOLVED) {
            cut = Math.min(LEAST_CUT, settings.safety * Math.pow(AIM / relaxation.error, 1.0 / points));
        } else if (outcome == Outcome.OUTSIDE_DOMAIN) {
            impasse.leftDomain(length);
        } else if (stiffness.isDue()) {
            cut = LEAST_CUT;
        } else if (section == plain) {
            ceiling = CEILING * length;
        }
        cut = cut > settings.minReduction ? cut : settings.minReduction;
        if (length > course.shortest() + Math.ulp(course.nextTime)
                && course.landing(course.bounded(cut * length)) != course.nextTime) {
            return cut * length;
        }
        // At the shortest step, a Jacobian and more nodes are all that is left to try.
        if (stiffness.demand()) {
            return length;
        }
        if (outcome == Outcome.OUTSIDE_DOMAIN) {
            throw course.field.fault();
        }
        if (points == SegmentRule.MAX_POINTS) {
            throw impasse.stepCollapsed(cut * length, stiffness.isBeyondLimit());
        }
        points = SegmentRule.MAX_POINTS;
        return length;
    }

    private void observe(boolean accepted) {
        if (section == plain) {
            noteRate(relaxation.fieldRate);
            stiffness.observePlain(relaxation.sweeps, fieldRate, accepted ? terms : null);
        } else {
            stiffness.observeModal(relaxation.sweeps, accepted);
        }
    }

    private void planNext(boolean retried) {
        double length = Math.abs(nodes.length);
        Settings settings = course.settings;
        course.tally.tubeSteps++;
        course.tally.stiffSteps += section == plain ? 0 : 1;
        section.measure(course.weights, terms);
        course.pace = length * Math.min(Pace.of(terms), Pace.FARTHEST);
        observe(true);
        continuing = true;
        plain.limitTerms(stiffness.isStrained() ? terms : null);
        impasse.advanced(stiffness.isBeyondLimit());

        double accurate = length * settings.safety * Math.pow(AIM / relaxation.error, 1.0 / points);
        choosePoints(length);
        double paces = Pace.GAP / SegmentRule.of(points).widestGap;
        if (section != plain && stiffness.isOn()) {
            paces *= Math.max(1, Math.min(STIFF_PACES / paces, stiffness.radius() * course.pace / Pace.STABLE));
        }
        double allowed = Math.min(accurate, course.safePace() * (settings.events ? 1 : paces));
        double trend = allowed < allowedBefore ? Math.max(STEEPEST_TREND, allowed / allowedBefore) : 1;
        allowedBefore = allowed < settings.maxGrowth * length ? allowed : 0;
        ceiling = stiffness.isOn() ? Double.POSITIVE_INFINITY : ceiling * CEILING_RISE;
        proposal = Math.min(allowed * trend, stiffness.isStrained() ? ceiling : Double.POSITIVE_INFINITY);
        int sweeps = relaxation.effort();
        if (retried || sweeps >= MANY_SWEEPS) {
            proposal = Math.min(proposal, sweeps > MANY_SWEEPS ? LEAST_CUT * length : length);
        }
        proposal = Math.max(proposal, settings.minReduction * length);
    }

    /** Tighter tolerances get more nodes, unless something other than accuracy keeps the steps short. */
    private void choosePoints(double length) {
        double room = Math.min(Math.min(course.settings.maxStep, course.settings.maxGrowth * length),
                Math.abs(course.end - course.nextTime));
        points = course.accuracy > FINE || room < CRAMPED * course.pace ? FEWEST_POINTS : FINE_POINTS;
    }

    @Override
    public Expansion expansion() {
        return section.expansion();
    }

    @Override
    public int order() {
        return nodes.rule.points;
    }

    @Override
    public void forget() {
        continuing = false;
        nodes.forgetHistory();
        fieldRate = Double.NaN;
        allowedBefore = 0;
        stiffness.forget();
    }
}
