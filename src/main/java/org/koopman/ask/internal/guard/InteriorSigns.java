package org.koopman.ask.internal.guard;

import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.step.Position;
import org.koopman.ask.internal.step.Trial;

/**
 * Does for the inside of a step what {@link ZeroCrossings} does for its end. A path that is accurate to the tolerance
 * can dip below zero where the solution only comes close, and a reset at such a point would keep the wrong sign. So a
 * value that is across zero by less than its tolerance is put back, unless the equations point across there.
 */
public final class InteriorSigns {
    private final Field field;
    private final Position start;
    private final Trial trial;
    /** For each component and side, whether it truly leaves that side in this step, or null while that is open. */
    private Boolean[] crosses;

    /** The guard of a run's steps. */
    public InteriorSigns(Field field, Position start, Trial trial) {
        this.field = field;
        this.start = start;
        this.trial = trial;
    }

    /** Forgets the answers for the step before. */
    public void beginStep() {
        crosses = null;
    }

    /** Corrects the primary components of a state on a step's path. */
    public void keep(Expansion path, double time, double[] state) {
        for (int i = 0; i < trial.norm.weights.length; i++) {
            if (start.mayMove(i, start.state[i], state[i])) {
                continue;
            }
            crosses = crosses == null ? new Boolean[2 * trial.norm.weights.length] : crosses;
            if (!isNearZero(i, state[i])) {
                crosses[side(i)] = true;
            } else if (crosses[side(i)] == null) {
                ask(path, time, i);
                if (!crosses[side(i)] && isNearZero(i, start.state[i])) {
                    // It may have crossed at once and be on its way back, like a ball after a bounce.
                    ask(path, start.time(), i);
                }
            }
            state[i] = crosses[side(i)] ? state[i] : Position.shortOfZero(start.state[i], state[i]);
        }
    }

    private int side(int i) {
        return 2 * i + (start.state[i] < 0 ? 1 : 0);
    }

    private boolean isNearZero(int i, double value) {
        return Math.abs(value) * trial.norm.weights[i] * trial.norm.rootPerComponent <= 1;
    }

    /** Calls the equations with all doubtful components at zero. */
    private void ask(Expansion path, double time, int asked) {
        double[] point = new double[start.state.length];
        double[] rate = new double[point.length];
        boolean[] zeroed = new boolean[trial.norm.weights.length];
        path.evaluate(time, point, rate);
        for (int i = 0; i < zeroed.length; i++) {
            zeroed[i] = i == asked || !start.mayMove(i, start.state[i], point[i]) && isNearZero(i, point[i])
                    && !Boolean.TRUE.equals(crosses[side(i)]);
            point[i] = zeroed[i] ? 0 : point[i];
        }
        boolean answered = field.trial(Purpose.CHECK, time, point, rate);
        for (int i = 0; i < zeroed.length; i++) {
            if (zeroed[i]) {
                crosses[side(i)] = answered && start.direction * (start.state[i] < 0 ? rate[i] : -rate[i]) > 0;
            }
        }
    }
}
