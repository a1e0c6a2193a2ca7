package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.events.EventFilter;
import org.apache.commons.math3.ode.events.EventHandler;
import org.apache.commons.math3.ode.events.FilterType;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.events.Action;
import org.junit.Test;
import org.koopman.ask.support.Detector;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Ode;
import org.koopman.ask.support.Solvers;

/** Seeded random detectors, plain and filtered, with and without resets, fire the events that they do under DP853. */
public class RandomEventsTest {
    private static final int TRIALS = Integer.getInteger("trials", 150);
    private static final double SPAN = 30;
    private static final double CONVERGENCE = 1e-11;

    /** A wave in time that the state shifts a little. Its zeros are simple, and its interval resolves them. */
    private static final class Wave {
        final List<Double> events = new ArrayList<>();
        final double frequency;
        final double phase;
        final double interval;
        /** The direction that passes the filter, or 0 for no filter. */
        final int passed;
        final double kick;

        Wave(Random random) {
            frequency = 1 + 4 * random.nextDouble();
            phase = 0.3 + 2.5 * random.nextDouble();
            interval = (0.2 + random.nextDouble()) / frequency;
            passed = random.nextInt(3) - 1;
            kick = random.nextBoolean() ? 0 : 0.1 * random.nextDouble();
        }

        double at(double t, double[] y) {
            return Math.sin(frequency * t + phase) + 0.1 * Math.tanh(y[0]);
        }

        /** A falling event is listed with a minus. */
        void record(double t, boolean rising) {
            events.add(rising ? t : -t);
        }
    }

    private static final class CommonsHandler implements EventHandler {
        private final Wave wave;

        CommonsHandler(Wave wave) {
            this.wave = wave;
        }

        @Override
        public void init(double t0, double[] y0, double t) { }

        @Override
        public double g(double t, double[] y) {
            return wave.at(t, y);
        }

        @Override
        public Action eventOccurred(double t, double[] y, boolean increasing) {
            wave.record(t, Math.cos(wave.frequency * t + wave.phase) > 0);
            return wave.kick == 0 ? Action.CONTINUE : Action.RESET_STATE;
        }

        @Override
        public void resetState(double t, double[] y) {
            y[1] += wave.kick;
        }
    }

    private static void underCommonsMath(Ivp problem, List<Wave> waves, boolean ours, double tolerance) {
        FirstOrderIntegrator integrator = ours ? Solvers.ask(tolerance) : Solvers.dp853(tolerance);
        for (Wave wave : waves) {
            EventHandler plain = new CommonsHandler(wave);
            integrator.addEventHandler(wave.passed == 0 ? plain : new EventFilter(plain, wave.passed > 0
                    ? FilterType.TRIGGER_ONLY_INCREASING_EVENTS : FilterType.TRIGGER_ONLY_DECREASING_EVENTS),
                    wave.interval, CONVERGENCE, 1000);
        }
        problem.solve(integrator);
    }

    private static void underHipparchus(Ivp problem, List<Wave> waves, boolean ours, double tolerance) {
        org.hipparchus.ode.ODEIntegrator integrator = ours
                ? new org.koopman.ask.hipparchus.AskIntegrator(0, SPAN, tolerance, tolerance)
                : new org.hipparchus.ode.nonstiff.DormandPrince853Integrator(0, SPAN, tolerance, tolerance);
        for (Wave wave : waves) {
            Detector plain = new Detector(state -> wave.at(state.getTime(), state.getPrimaryState()),
                    wave.kick == 0 ? Action.CONTINUE : Action.RESET_STATE, state -> new ODEState(state.getTime(),
                    vector(state.getPrimaryState()[0], state.getPrimaryState()[1] + wave.kick)));
            plain.interval = wave.interval;
            plain.listener = t -> wave.record(t, Math.cos(wave.frequency * t + wave.phase) > 0);
            integrator.addEventDetector(wave.passed == 0 ? plain : plain.only(wave.passed > 0));
        }
        Ode.solve(problem, integrator);
    }

    private static List<Wave> run(int seed, boolean ours, double tolerance) {
        Random random = new Random(31L * seed + 5);
        List<Wave> waves = Stream.generate(() -> new Wave(random)).limit(1 + seed % 3).collect(Collectors.toList());
        double slowness = Math.pow(10, -2 * random.nextDouble());
        double stiffness = random.nextInt(3) == 0 ? 200 : 0.3;
        Ivp problem = Ivp.of(SPAN, vector(1, 0.2), (t, y, v) -> {
            v[0] = slowness * y[1];
            v[1] = -slowness * Math.sin(y[0]) - stiffness * y[1];
        });
        if (seed % 2 == 0) {
            underCommonsMath(problem, waves, ours, tolerance);
        } else {
            underHipparchus(problem, waves, ours, tolerance);
        }
        return waves;
    }

    private static double[] events(Wave wave) {
        return wave.events.stream().mapToDouble(t -> t).toArray();
    }

    @Test(timeout = 120_000)
    public void bothHostsListTheEventsOfDp853() {
        for (int seed = 0; seed < TRIALS; seed++) {
            double tolerance = Math.pow(10, -5 - seed % 5);
            List<Wave> right = run(seed, false, 1e-11);
            List<Wave> found = run(seed, true, tolerance);
            for (int k = 0; k < right.size(); k++) {
                assertThat(right.get(k).events.size(), greaterThan(3));
                assertThat("seed " + seed, events(found.get(k)), closeToVector(events(right.get(k)), 10 * tolerance));
            }
        }
    }
}
