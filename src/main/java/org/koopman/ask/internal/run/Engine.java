package org.koopman.ask.internal.run;

import java.util.concurrent.Executor;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.box.Atlas;
import org.koopman.ask.internal.field.Equations;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.options.Settings;

/**
 * What one integrator keeps from call to call: its options, and its latest run. A call that starts at the time where
 * that run ended carries it on. Any other starts a new run, which owes nothing to the earlier ones but an atlas that
 * the user has asked to keep.
 */
public final class Engine {
    /** The name that the integrators go by. */
    public static final String NAME = "Adaptive Spectral Koopman";
    /** The order that is reported before the first step, and that the first step is sized for. */
    public static final int STARTING_ORDER = 8;

    private final Settings settings = new Settings();
    private final Handlers handlers = new Handlers();
    private boolean wantsBoxes = true;
    private boolean wantsTubes = true;
    private Executor executor;
    private long atlasLimit = Atlas.DEFAULT_BYTES;
    /** The run that may be carried on, or null. */
    private Run ended;
    /** The run in progress, or null. */
    private Run current;
    private boolean cleared;
    /** The atlas that the user has asked to keep, and the equations object that it was sampled from. */
    private Atlas keptAtlas;
    private Object keptFor;
    private RunSummary summary = RunSummary.NONE;
    private int order = STARTING_ORDER;

    /** The options that steer a run. */
    public Settings settings() {
        return settings;
    }

    /** What the host has said of its handlers. */
    public Handlers handlers() {
        return handlers;
    }

    /** Sets the threads, or null for none. */
    public void setExecutor(Executor executor) {
        this.executor = executor;
    }

    /** Chooses the kinds of neighborhood, from the next call on. */
    public void setNeighborhoods(boolean boxes, boolean tubes) {
        if (boxes != wantsBoxes || tubes != wantsTubes) {
            wantsBoxes = boxes;
            wantsTubes = tubes;
            ended = null;
            cleared = true;
        }
    }

    /** Sets whether the atlas outlives a run. */
    public void setKeepAtlas(boolean keep) {
        if (settings.keepAtlas && !keep) {
            clear();
        }
        settings.keepAtlas = keep;
    }

    /** Caps the atlas's memory, and drops all that is kept. */
    public void setAtlasLimit(long bytes) {
        Message.require(bytes >= 0, "the atlas's memory limit", "at least 0", bytes);
        atlasLimit = bytes;
        clear();
    }

    /** Drops all that is kept. */
    public void clear() {
        ended = null;
        cleared = true;
        keptAtlas = null;
        keptFor = null;
    }

    /**
     * Begins a call, without calling the equations. The settings must hold the tolerances.
     *
     * @param identity the user's equations object
     */
    public Run start(Equations equations, Object identity, double time, double[] state, double end) {
        Run run = ended;
        ended = null;
        settings.boxes = wantsBoxes;
        settings.tubes = wantsTubes;
        settings.tolerance().requireFeasible(state, time);
        boolean promised = settings.keepAtlas && identity == keptFor;
        if (run != null && run.endedAt(equations, time, end)) {
            run.carryOn(equations, executor, state, end, promised);
        } else {
            run = new Run(new Field(equations, executor), settings, promised ? keptAtlas : new Atlas(atlasLimit),
                    time, state, end);
        }
        if (settings.keepAtlas) {
            keptAtlas = run.atlas();
            keptFor = identity;
        }
        cleared = false;
        current = run;
        return run;
    }

    /** Ends a call. Only one that has ended normally can be carried on. */
    public void finish(Run run, boolean normally) {
        order = order();
        summary = run.pause();
        ended = normally && !cleared ? run : null;
        current = null;
    }

    /** The run in progress, or null. */
    public Run current() {
        return current;
    }

    /** The degree of the latest step. */
    public int order() {
        return current == null || current.order() == 0 ? order : current.order();
    }

    /** The signed length of the step that is being tried, or the given one if none is. */
    public double attemptedStep(double otherwise) {
        double attempted = current == null ? 0 : current.attempted();
        return attempted == 0 ? otherwise : attempted;
    }

    /** The counts of the latest call that has ended. */
    public RunSummary summary() {
        return summary;
    }
}
