package org.koopman.ask.internal.neighborhood;

import org.koopman.ask.internal.Complaint;
import org.koopman.ask.internal.Require;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.PolynomialGenerator;

/**
 * One run under error control. At each check point it offers the step to the box, which takes it where samples of the
 * field exist or will be repaid, and otherwise to the tube. Only counts of calls decide, so runs repeat exactly.
 */
public final class Navigator {
    /** The most equations that a box takes. Past it the samples of a patch are seldom repaid. */
    private static final int MAX_BOX_DIMENSION = PolynomialGenerator.LANES;

    /** Where the run stands. */
    public final Course course;

    private final Atlas atlas;
    private Box box;
    private Tube tube;
    private Neighborhood latest;
    private boolean departed;

    /** Prepares a run, without calling the equations. */
    public Navigator(Field field, Settings settings, Atlas atlas, Tally tally, double start, double[] state,
                     double end) {
        course = new Course(field, settings, tally, start, state, end);
        this.atlas = atlas;
        if (!settings.tubes && !isBoxable()) {
            throw Complaint.NO_BOX.badInput(start, "a box takes at most " + MAX_BOX_DIMENSION
                    + " equations and no secondary ones");
        }
    }

    private boolean isBoxable() {
        int dimension = course.state.length;
        return dimension <= MAX_BOX_DIMENSION && dimension == course.settings.tolerance.dimension();
    }

    /** Finds a neighborhood and advances in it to the next check point, which the course then holds. */
    public void advance() {
        firstStep();
        if (!course.budget.tolerance().isSameAs(course.settings.tolerance)) {
            course.budget.setTolerance(course.settings.tolerance);
            course.budget.weigh(course.state, new double[course.state.length]);
        }
        course.allot();
        Neighborhood before = latest;
        if (course.remaining() == 0) {
            latest = new Standstill(course);
            latest.advance();
        } else if (box != null && (tube == null || !tube.isStiff()) && box.advance()) {
            latest = box;
            course.refuge = null;
        } else {
            advanceInTube(before == tube);
        }
    }

    /** The solution over the step that has just been taken. */
    public Expansion expansion() {
        return latest.expansion();
    }

    /** The degree of that expansion. */
    public int order() {
        return latest.order();
    }

    /** The length of the first step, which is planned now if it has not been. */
    public double firstStep() {
        if (!departed) {
            departed = true;
            double[] acceleration = Departure.plan(course);
            if (course.settings.boxes && isBoxable()) {
                box = new Box(course, atlas, acceleration);
            }
        }
        return course.reach;
    }

    /** Replaces that length. */
    public void setFirstStep(double length) {
        firstStep();
        course.reach = length;
    }

    /** The derivative at the current state. */
    public double[] rate() {
        return course.rate().clone();
    }

    private void advanceInTube(boolean continued) {
        if (!course.settings.tubes) {
            throw box.refusal();
        }
        if (tube == null) {
            tube = new Tube(course);
        } else if (!continued) {
            tube.resume();
        }
        if (box != null && box.takeStiffness()) {
            tube.expectStiffness();
        }
        tube.advance();
        latest = tube;
        if (box != null) {
            box.observeTubeStep();
        }
    }

    /** Moves on to the end of the step, or to an event within it, with the state in {@link Course#next}. */
    public void accept(double reached, boolean reset) {
        course.accept(reached);
        if (reset) {
            Require.finiteVector("state after the event", course.state, reached);
            course.observeReset();
            if (box != null) {
                box.forget();
            }
            if (tube != null) {
                tube.forget();
            }
        }
    }
}
