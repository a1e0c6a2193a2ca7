package org.koopman.ask.internal.run;

import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.Require;
import org.koopman.ask.internal.box.Atlas;
import org.koopman.ask.internal.box.Box;
import org.koopman.ask.internal.control.Counters;
import org.koopman.ask.internal.control.InitialStep;
import org.koopman.ask.internal.control.Neighborhood;
import org.koopman.ask.internal.control.RunState;
import org.koopman.ask.internal.control.Settings;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.PolynomialGenerator;
import org.koopman.ask.internal.tube.Tube;

/**
 * One run under error control. At each check point it offers the step to the box, which takes it where samples of the
 * field exist or will be repaid, and otherwise to the tube. Only counts of calls decide, so runs repeat exactly.
 */
public final class Run {
    /** The most equations that a box takes. Past it the samples of a patch are seldom repaid. */
    private static final int MAX_BOX_DIMENSION = PolynomialGenerator.LANES;

    /** Where the run stands. */
    public final RunState run;

    private final Atlas atlas;
    private Box box;
    private Tube tube;
    private Neighborhood latest;
    private boolean departed;

    /** Prepares a run, without calling the equations. */
    public Run(Field field, Settings settings, Atlas atlas, Counters counters, double start, double[] state,
                     double end) {
        run = new RunState(field, settings, counters, start, state, end);
        this.atlas = atlas;
        if (!settings.tubes && !isBoxable()) {
            throw Message.NO_BOX.badInput(start, "a box takes at most " + MAX_BOX_DIMENSION
                    + " equations and no secondary ones");
        }
    }

    private boolean isBoxable() {
        int dimension = run.state.length;
        return dimension <= MAX_BOX_DIMENSION && dimension == run.settings.tolerance.dimension();
    }

    /** Finds a neighborhood and advances in it to the next check point, which the course then holds. */
    public void advance() {
        firstStep();
        if (!run.budget.tolerance().isSameAs(run.settings.tolerance)) {
            run.budget.setTolerance(run.settings.tolerance);
            run.budget.weigh(run.state, new double[run.state.length]);
        }
        run.allot();
        Neighborhood before = latest;
        if (run.remaining() == 0) {
            latest = new ZeroStep(run);
            latest.advance();
        } else if (box != null && (tube == null || !tube.isStiff()) && box.advance()) {
            latest = box;
            run.refuge = null;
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
            double[] acceleration = InitialStep.plan(run);
            if (run.settings.boxes && isBoxable()) {
                box = new Box(run, atlas, acceleration);
            }
        }
        return run.reach;
    }

    /** Replaces that length. */
    public void setFirstStep(double length) {
        firstStep();
        run.reach = length;
    }

    /** The derivative at the current state. */
    public double[] rate() {
        return run.rate().clone();
    }

    private void advanceInTube(boolean continued) {
        if (!run.settings.tubes) {
            throw box.refusal();
        }
        if (tube == null) {
            tube = new Tube(run);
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

    /** Moves on to the end of the step, or to an event within it, with the state in {@link RunState#next}. */
    public void accept(double reached, boolean reset) {
        run.accept(reached);
        if (reset) {
            Require.finiteVector("state after the event", run.state, reached);
            run.observeReset();
            if (box != null) {
                box.forget();
            }
            if (tube != null) {
                tube.forget();
            }
        }
    }
}
