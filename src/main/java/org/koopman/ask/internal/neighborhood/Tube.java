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
    private static final double P9 = Double.parseDouble(System.getProperty("p9", "1e-8"));
    private static final double P11 = Double.parseDouble(System.getProperty("p11", "1e-12"));
    private static final double M9 = Double.parseDouble(System.getProperty("m9", "1e-5"));
    private static final double M11 = Double.parseDouble(System.getProperty("m11", "1e-11"));
    /** The error, in tolerances, that a step aims at before the safety factor. */
    private static final double AIM = Double.parseDouble(System.getProperty("aim", "0.5"));
    /** With a Jacobian a step may be this many paces of the slow solution. */
    private static final double STIFF_PACES = Double.parseDouble(System.getProperty("sp", "5"));
    /** A growing mode may grow by this exponent in one step; the error estimate does not allow for more. */
    private static final double GROWTH_EXPONENT = 2;
    /** The share of a step that is tried after its sweeps have failed. */
    private static final double RETREAT = 0.4;
    /** A failed step is cut to at most this share, whatever the safety factor. */
    private static final double LEAST_CUT = 0.85;
    /** From this many sweeps on a step does not grow, and with more it shrinks. */
    private static final int MANY_SWEEPS = Integer.getInteger("many", 4);
    /** A falling trend of the step is continued, down to this ratio. */
    private static final double STEEPEST_TREND = 0.6;
    /** One sweep leaves about this share of h L of its correction as error, and at least the next share. */
    private static final double CONTRACTION_PER_STRAIN = Double.parseDouble(System.getProperty("cps", "0.3"));
    private static final double LEAST_CONTRACTION = 0.01;
    /** The field's rate L is seen along one direction at a time, so old readings fade by this factor per step. */
    private static final double FADING = 0.7;
    /** A derivative that moves the state by this many tolerances more than before has jumped between two steps. */
    private static final double JUMP = 100;

    private final Course course;
    private final Nodes nodes;
    private final Section plain;
    private final Relaxation relaxation;
    private final Stiffness stiffness;
    private final Impasse impasse;
    private final double[] terms = new double[Pace.DEGREE + 1];
    private Section section;
    /** Whether the nodes hold the step that ended at the current state. */
    private boolean continuing;
    private double fieldRate = Double.NaN;
    private double proposal;
    private double allowedBefore;
    private int points;

    Tube(Course course) {
        this.course = course;
        nodes = new Nodes(course.state.length);
        plain = new PlainSection(nodes, course.state.length);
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
        return relaxation.run(section, contraction, modal != null);
    }

    /** The length to try after a failed step. */
    private double retreat(Outcome outcome) {
        double length = Math.abs(nodes.length);
        Settings settings = course.settings;
        double cut = RETREAT;
        if (outcome == Outcome.UNRESOLVED) {
            cut = Math.min(LEAST_CUT, settings.safety * Math.pow(AIM / relaxation.error, 1.0 / points));
        } else if (outcome == Outcome.OUTSIDE_DOMAIN) {
            impasse.leftDomain(length);
        }
        cut = cut > settings.minReduction ? cut : settings.minReduction;
        observe(false);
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

        double accurate = length * settings.safety * Math.pow(AIM / relaxation.error, 1.0 / points);
        choosePoints(length);
        double paces = Pace.GAP / SegmentRule.of(points).widestGap;
        if (section != plain && stiffness.isOn()) {
            paces *= Math.max(1, Math.min(STIFF_PACES / paces, stiffness.radius() * course.pace / Pace.STABLE));
        }
        double allowed = Math.min(accurate, course.safePace() * (settings.events ? 1 : paces));
        double trend = allowed < allowedBefore ? Math.max(STEEPEST_TREND, allowed / allowedBefore) : 1;
        allowedBefore = allowed < settings.maxGrowth * length ? allowed : 0;
        proposal = allowed * trend;
        int sweeps = course.field.isVectorized() ? relaxation.sweeps / 2 : relaxation.sweeps;
        if (retried || sweeps >= MANY_SWEEPS) {
            proposal = Math.min(proposal, sweeps > MANY_SWEEPS ? LEAST_CUT * length : length);
        }
        proposal = Math.max(proposal, settings.minReduction * length);
    }

    /** Tighter tolerances get more nodes, unless something other than accuracy keeps the steps short. */
    private void choosePoints(double length) {
        double accuracy = course.settings.tolerance.relativeAccuracy(course.next);
        boolean stiff = stiffness.isOn();
        int usual = accuracy > (stiff ? M9 : P9) ? FEWEST_POINTS : accuracy > (stiff ? M11 : P11) ? 9 : 11;
        double room = Math.min(Math.min(course.settings.maxStep, course.settings.maxGrowth * length),
                Math.abs(course.end - course.nextTime));
        points = room < course.pace * 0.7 ? FEWEST_POINTS : usual;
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
