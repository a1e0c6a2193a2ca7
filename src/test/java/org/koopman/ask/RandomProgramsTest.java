package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Random;
import java.util.function.DoubleFunction;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Solvers;

/**
 * Seeded random programs: a model, a fast part, an input, a way of calling, and events. Each input and each pause
 * between events is only as long as the manual promises to be enough.
 */
public class RandomProgramsTest {
    private static final int TRIALS = Integer.getInteger("trials", 400);
    private static final double SPAN = 8;

    @Rule
    public final Timeout timeout = Timeout.seconds(Math.max(120, TRIALS));

    /** The state is the model's, then a follower of its first component, the amount that was given, and a clock. */
    private static final class Program {
        private final Random random;
        private final int size;
        private final double[] start;
        private final double[] ends;
        private final Ivp.Rhs model;
        private final double fastRate;
        private final double fastUntil;
        private final boolean clocked;
        private final boolean renewed;
        private final double bolus;
        private final double eventPause;
        private double from;
        private double width;

        Program(long seed) {
            random = new Random(seed * 7919 + 13);
            size = 1 + random.nextInt(4);
            start = Ivp.tabulate(size + 3, i -> i < size ? random.nextDouble() : 0);
            model = random.nextBoolean() ? network() : oscillators();
            double[] cuts = random.doubles(random.nextInt(3) * random.nextInt(6), 0, SPAN).sorted().toArray();
            ends = Ivp.tabulate(cuts.length + 2, k -> k == 0 ? 0 : k <= cuts.length ? cuts[k - 1] : SPAN);
            fastRate = random.nextBoolean() ? 1 : Math.pow(10, 2.7 + random.nextDouble());
            fastUntil = random.nextInt(4) == 0 ? SPAN * random.nextDouble() : SPAN;
            clocked = random.nextInt(3) == 0;
            renewed = random.nextInt(4) == 0;
            bolus = random.nextInt(4) == 0 ? 0.05 : 0;
            eventPause = random.nextBoolean() ? 0 : SPAN * (isStiffUpTo(SPAN) ? 0.03 : 0.6) * (1 + random.nextDouble());
            drawInput();
        }

        private boolean isStiffUpTo(double time) {
            return fastRate > 1 && time <= fastUntil;
        }

        /** Saturating exchanges around a ring, with a leak. */
        private Ivp.Rhs network() {
            double[] rates = random.doubles(size, 0.1, 2).toArray();
            return (t, y, v) -> {
                for (int i = 0; i < size; i++) {
                    int source = (i + 1) % size;
                    v[i] = rates[source] * Math.tanh(y[source]) - rates[i] * Math.tanh(y[i]) - 0.1 * y[i];
                }
            };
        }

        private Ivp.Rhs oscillators() {
            double frequency = 0.3 + 2 * random.nextDouble();
            return (t, y, v) -> {
                for (int i = 0; i < size; i++) {
                    double partner = (i ^ 1) < size ? y[i ^ 1] : 1;
                    v[i] = (i % 2 == 0 ? frequency : -frequency) * partner - 0.2 * y[i] * (1 + y[i] * y[i]);
                }
            };
        }

        private void drawInput() {
            int call = 1 + random.nextInt(ends.length - 1);
            double length = ends[call] - ends[call - 1];
            double lag = length * (0.06 + 0.6 * Math.pow(random.nextDouble(), 2));
            from = ends[call - 1] + lag;
            width = 1.01 * Math.min(lag, 0.27 * length);
            if (isStiffUpTo(ends[call])) {
                width = Math.min(width, 1.01 * Math.max(length / 100, 2 / fastRate));
            }
        }

        private void derive(double t, double[] y, double[] v) {
            model.apply(t, y, v);
            double now = clocked ? y[size + 2] : t;
            v[size] = (t < fastUntil ? fastRate : 1) * (y[0] - y[size]);
            v[size + 1] = now >= from && now < from + width ? 0.3 / width : 0;
            v[size + 2] = 1;
            v[0] += v[size + 1];
        }

        /** The method is told the longest step that is sure to see the input. */
        double[] run(DoubleFunction<FirstOrderIntegrator> method) {
            double[] y = start.clone();
            FirstOrderIntegrator integrator = null;
            for (int k = 1; k < ends.length; k++) {
                if (integrator == null || renewed) {
                    integrator = method.apply(Math.min(width, 0.1));
                    if (eventPause > 0) {
                        new Event((t, x) -> Math.cos(Math.PI * t / eventPause), Action.RESET_STATE, x -> x[0] += 0.02)
                                .watch(integrator);
                    }
                }
                integrator.integrate(Ivp.of(0, y, this::derive).equations(), ends[k - 1], y, ends[k], y);
                y[0] += bolus;
            }
            return y;
        }
    }

    @Test
    public void everyProgramComesOutRight() {
        for (int seed = 0; seed < TRIALS; seed++) {
            Program program = new Program(seed);
            double tolerance = Math.pow(10, -4 - seed % 6);
            double[] right = program.run(step -> new DormandPrince853Integrator(0, step, 1e-12, 1e-12));
            assertThat("seed " + seed, program.run(step -> Solvers.ask(tolerance)),
                    closeToVector(right, 50 * tolerance));
        }
    }
}
