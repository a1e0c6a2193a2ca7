package org.koopman.ask.internal.ensemble;

import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.koopman.ask.internal.Failure;
import org.koopman.ask.internal.Message;
import org.koopman.ask.internal.box.Atlas;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.run.Run;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.step.Position;

/**
 * Follows equations from many initial states with the integrators' own core. Test trajectories share neither steps nor
 * samples with the others. On one thread, the others all go through one atlas. With an executor each has its own, since
 * what a shared one holds would depend on their order.
 */
public final class Trajectories implements Subject {
    /** Even a nearly linear flow takes this many nodes per axis, which all share the samples. */
    private static final int FEW_NODES_PER_AXIS = 6;
    /** The nodes' tolerances start at this share of the map's, and fall by the next factor while they are too loose. */
    private static final double FIRST_SHARE = 0.1;
    private static final double TIGHTENING = 0.03;
    /** A safety factor that gives the tests other steps even when both tolerances are down at round-off. */
    private static final double TEST_SAFETY = 0.8;
    /** The two must agree to this share of the map's tolerances, so that the coefficients are no noise. */
    private static final double AGREEMENT = 0.0125;
    /** When the tolerances can fall no further, this much still lets the coefficients settle. */
    private static final double LAST_AGREEMENT = 0.075;
    /** Tolerances below this share of the state, or a tenth of it of the map's, gain nothing more. */
    private static final double ROUND_OFF = 1e-15;

    private final Supplier<Field> fields;
    private final Request request;
    private final Settings nodes = new Settings();
    private final Settings tests = new Settings();
    private final Atlas shared;
    private double share = FIRST_SHARE;
    /** The outputs at the center of the piece, those of a test there, and whether no better run can be had. */
    private double[] central;
    private double[] second;
    private boolean exhausted;

    /** Each trajectory gets a new field. */
    public Trajectories(Supplier<Field> fields, Request request) {
        this.fields = fields;
        this.request = request;
        Cuboid region = request.inputs.whole();
        request.tolerance(1).requireFeasible(request.inputs.at(IntStream.range(0, region.center.length)
                .mapToDouble(k -> region.fromUnit(k, 1)).toArray()), request.start);
        shared = request.executor == null ? new Atlas(Atlas.DEFAULT_BYTES) : null;
        nodes.autonomous = request.autonomous;
        if (shared != null) {
            nodes.keepAtlas = true;
            nodes.runs = 1 + FEW_NODES_PER_AXIS * request.inputs.axes.length;
        }
        tests.boxes = false;
        tests.setSafety(TEST_SAFETY);
    }

    /** Tightens the steps' tolerances until their errors, after all the flow's stretching, are small in the map's. */
    @Override
    public double[] prepare(Sampler sampler, IntToDoubleFunction sizes) {
        while (true) {
            nodes.setTolerance(request.tolerance(share));
            tests.setTolerance(request.tolerance(FIRST_SHARE * share));
            central = sampler.atCenter(false);
            second = sampler.atCenter(true);
            double size = Vectors.normMax(central);
            double least = ROUND_OFF * Math.max(FIRST_SHARE, size / request.scale(size));
            exhausted = share <= least * (1 + TIGHTENING);
            if (disagreement(sizes) <= (exhausted ? LAST_AGREEMENT : AGREEMENT) || exhausted && request.bestEffort) {
                return central;
            }
            if (exhausted) {
                throw refusal("in double precision, since it magnifies round-off past the tolerances");
            }
            share = Math.max(least, share * TIGHTENING);
            sampler.forget();
        }
    }

    /** The largest difference between a node and a test at the center, in the map's tolerances. */
    private double disagreement(IntToDoubleFunction sizes) {
        double worst = 0;
        for (int i = 0; i < central.length; i++) {
            double size = Math.min(Math.abs(central[i]), sizes.applyAsDouble(i));
            worst = Math.max(worst, Math.abs(central[i] - second[i]) / request.scale(size));
        }
        return worst;
    }

    @Override
    public boolean isAccurateFor(IntToDoubleFunction sizes) {
        return exhausted && request.bestEffort || disagreement(sizes) <= LAST_AGREEMENT;
    }

    @Override
    public boolean hasOwnTests() {
        return true;
    }

    /** The outputs are the states at all times, one after the other. */
    @Override
    public double[] run(double[] initial, boolean test) {
        int d = initial.length;
        double[] times = request.times;
        Run run = new Run(fields.get(), test ? tests : nodes, test || shared == null ? new Atlas(Atlas.DEFAULT_BYTES)
                : shared, request.start, initial, times[times.length - 1]);
        Position here = run.position();
        double[] states = new double[d * times.length];
        double[] between = new double[d];
        double[] rate = new double[d];
        int next = 0;
        while (true) {
            if (times[next] == here.time()) {
                System.arraycopy(here.state, 0, states, d * next++, d);
            }
            if (next == times.length) {
                return states;
            }
            if (Thread.currentThread().isInterrupted()) {
                throw Message.INTERRUPTED.failure(here.time());
            }
            double end = run.advance();
            while (here.direction * (end - times[next]) > 0) {
                run.get().evaluate(times[next], between, rate);
                System.arraycopy(between, 0, states, d * next++, d);
            }
            run.accept(end, run.endState(), false);
        }
    }

    @Override
    public Failure refusal(String how) {
        return Message.UNRESOLVED.failure(request.times[request.times.length - 1], how);
    }
}
