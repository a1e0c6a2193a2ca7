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
import org.koopman.ask.internal.options.Tolerance;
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
        Cuboid region = request.inputs.whole().box;
        forSteps(new Tolerances(request), 1).requireFeasible(request.inputs.at(IntStream.range(0, region.center.length)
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

    private Tolerance forSteps(Tolerances tolerances, double factor) {
        return tolerances.forSteps(factor, request.inputs.dimension, request.start);
    }

    /** Tightens the steps' tolerances until their errors, after all the flow's stretching, are small in the map's. */
    @Override
    public double[] prepare(Sampler sampler, Tolerances tolerances, IntToDoubleFunction allowed) {
        while (true) {
            nodes.setTolerance(forSteps(tolerances, share));
            tests.setTolerance(forSteps(tolerances, FIRST_SHARE * share));
            central = sampler.atCenter(false);
            second = sampler.atCenter(true);
            double size = Vectors.normMax(central);
            double loosest = IntStream.range(0, request.absolute.length).mapToDouble(i -> tolerances.of(i, size, size))
                    .max().getAsDouble();
            double least = ROUND_OFF * Math.max(FIRST_SHARE, size / loosest);
            exhausted = share <= least * (1 + TIGHTENING);
            // Before a fit, the largest component stands in for a deviation that a tolerance may come to rest on.
            double disagreement = disagreement(allowed != null ? allowed
                    : i -> tolerances.of(i, tolerances.mayUseDeviation(i) ? size : Math.abs(central[i]), size));
            if (disagreement <= (exhausted ? LAST_AGREEMENT : AGREEMENT) || exhausted && request.bestEffort) {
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
    private double disagreement(IntToDoubleFunction allowed) {
        double worst = 0;
        for (int i = 0; i < central.length; i++) {
            worst = Math.max(worst, Math.abs(central[i] - second[i]) / allowed.applyAsDouble(i));
        }
        return worst;
    }

    @Override
    public boolean isAccurateFor(IntToDoubleFunction allowed) {
        return exhausted && request.bestEffort || disagreement(allowed) <= LAST_AGREEMENT;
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
